use serde_json::json;
use sparekey_engine::{
    Class,
    transfer::{Options, UndoOutcome, read_file},
};

use crate::{Desk, NOW};

const TABLE: &str =
    "name,url,username,password\nMill,https://mill.example,u,first secret\nShed,,u,p\n";

#[test]
fn a_preview_shows_no_secret_and_changes_nothing() {
    let mut desk = Desk::new();
    desk.counts("name,url,username,password\nShed,,u,p\n");
    let before = desk.vault_file();
    std::fs::write(desk.path("table"), TABLE).unwrap();
    let source = read_file(&desk.path("table"), &Options::default(), NOW).unwrap();
    let preview = desk.engine.preview_import(source).unwrap();
    assert_eq!((preview.format, preview.new, preview.duplicates), ("Chrome CSV", 1, 1));
    assert_eq!((&*preview.items[0].title, &preview.items[0].holds), ("Mill", &vec!["Password"]));
    assert!(!json!(preview).to_string().contains("first secret"));
    assert_eq!(desk.vault_file(), before);

    let mut steps = Vec::new();
    desk.engine.import_previewed(|done, total| steps.push((done, total))).unwrap();
    assert_eq!((steps, desk.item("Mill").password()), (vec![(1, 1)], "first secret"));
}

#[test]
fn importing_twice_makes_no_duplicates_even_after_edits() {
    let mut desk = Desk::new();
    assert_eq!([desk.counts(TABLE), desk.counts(TABLE)], [(2, 0), (0, 2)]);
    desk.edit("Mill", |mill| {
        mill.title = "Old mill".into();
        mill.set_field("password", "newer");
    });
    desk.edit("Shed", |shed| shed.folder = "Garden".into());
    assert_eq!(desk.counts(TABLE), (0, 2));
    assert_eq!(desk.counts(TABLE.replace("u,p", "u,P")), (1, 1));
}

#[test]
fn an_attachment_of_the_same_name_and_size_is_not_taken_for_a_duplicate() {
    let export = |data| json!({ "items": [{ "category": "note", "title": "Deed", "attachments": [{ "name": "a", "data": data }] }] });
    let mut desk = Desk::new();
    assert_eq!(
        ["aGk=", "aGk=", "aG8="].map(|data| desk.counts(export(data).to_string())),
        [(1, 0), (0, 1), (1, 0)]
    );
}

#[test]
fn a_failure_midway_leaves_the_vault_unchanged_and_names_the_item() {
    let mut desk = Desk::new();
    let before = desk.vault_file();
    let error =
        desk.import(format!("{TABLE}Bloated,,u,{}\nLast,,u,p\n", "x".repeat(2 << 20))).unwrap_err();
    assert!(error.message.contains("“Bloated”") && error.class == Class::Limit, "{error}");
    assert_eq!(desk.import("a,b\nc,d\n").unwrap_err().code, "file_unclear_columns");
    assert_eq!((desk.vault_file(), desk.titles().len()), (before, 0));
}

#[test]
fn undo_removes_what_was_imported_and_spares_later_work() {
    let mut desk = Desk::new();
    desk.counts("name,password\nEarlier,p\n");
    desk.counts(TABLE);
    desk.edit("Shed", |shed| shed.notes = "mine".into());
    assert_eq!(desk.engine.undo_import().unwrap(), UndoOutcome { removed: 1, kept: 1 });
    assert_eq!(desk.titles(), ["Earlier", "Shed"]);
    assert_eq!(desk.engine.undo_import().unwrap_err().code, "transfer_nothing_to_undo");
    assert_eq!(desk.counts(TABLE), (1, 1));
}

#[test]
fn deleting_the_plain_text_file_ends_the_chance_to_undo() {
    let mut desk = Desk::new();
    desk.counts(TABLE);
    assert_eq!(desk.engine.exposed_import_file(), Some(&*desk.path("import")));
    desk.engine.delete_exposed_import_file().unwrap();
    assert!(!desk.path("import").exists() && desk.engine.undo_import().is_err());
    assert_eq!(desk.titles(), ["Mill", "Shed"]);
}

#[test]
fn a_picture_of_a_qr_code_gives_its_one_time_password() {
    let picture = |text| {
        let drawn =
            std::process::Command::new("qrencode").args(["-s", "4", "-o", "-", text]).output();
        drawn.expect("qrencode is missing: run scripts/setup").stdout
    };
    let mut desk = Desk::new();
    desk.counts(picture("otpauth://totp/Mill:u?secret=GEZDGNBVGY3TQOJQ"));
    assert!(desk.item("Mill").otp().contains("secret=GEZDGNBVGY3TQOJQ&"));
    assert_eq!(
        desk.import(picture("WIFI:S:mill;P:p;;")).unwrap_err().code,
        "transfer_other_qr_code"
    );
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sparse");
    std::fs::File::create(&path).unwrap().set_len((1 << 30) + 1).unwrap();
    assert_eq!(read_file(&path, &Options::default(), NOW).err().unwrap().class, Class::Limit);
}
