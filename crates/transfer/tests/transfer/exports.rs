//! What each export holds, and what it says that it cannot.

use std::process::Command;

use serde_json::Value;
use sparekey_transfer::{Error, Export, ExportFormat};
use sparekey_vault::{Attachment, Content, CustomField, FieldType, Id, Item, Website, kinds};

use crate::support::*;

pub const FILE: &[u8] = b"\0\xff\r\nbinary";
const FORMULA: &str = "=1+1 \"é\",\t ";

/// A login with everything, a card, a Steam login, and an item in the trash.
pub fn sample() -> (Vec<Item>, Vec<(Id, Vec<u8>)>) {
    let file = Attachment { id: Id::random(), name: "deed.bin".into(), size: FILE.len() as u64 };
    let files = vec![(file.id, FILE.to_vec())];
    let mut mill = Content {
        urls: vec![Website::new("https://a.example"), Website::new("b.example")],
        custom: vec![
            CustomField::new("Password", "clash", FieldType::Secret),
            CustomField::new("Motto", "a & <b>", FieldType::Text),
        ],
        otp: format!(
            "otpauth://totp/Mill:u?secret={SECRET}&issuer=Mill&algorithm=SHA256&digits=8&period=45"
        ),
        notes: "one\n  two".into(),
        folder: "Work/Old".into(),
        tags: vec!["grain".into()],
        expires: "2031-04-30".into(),
        attachments: vec![file],
        favourite: true,
        ..Content::new(kinds::LOGIN, "Mill")
    };
    mill.set_field(kinds::USERNAME, " zoë");
    mill.set_field(kinds::PASSWORD, "first");
    let mut login = Item::new(&mill, NOW - 300).unwrap();
    for (password, at) in [("second", NOW - 200), (FORMULA, NOW - 100)] {
        mill.set_field(kinds::PASSWORD, password);
        login.revise(&mill, at).unwrap();
    }
    let mut card = Content::new(kinds::CARD, "Card");
    [("cardNumber", "4111"), ("cardExpiry", "03/2031"), ("pin", "0042")]
        .into_iter()
        .for_each(|(name, value)| card.set_field(name, value));
    let otp = format!(
        "otpauth://totp/Games:u?secret={SECRET}&issuer=Games&algorithm=SHA1&digits=5&period=30&encoder=steam"
    );
    let games = Content { otp, ..Content::new(kinds::LOGIN, "Games") };
    let [card, games, mut gone] =
        [card, games, Content::new(kinds::NOTE, "Gone")].map(|c| Item::new(&c, NOW).unwrap());
    gone.trash(NOW);
    (vec![login, card, games, gone], files)
}

/// The rows as Python's reader sees them.
fn rows(format: ExportFormat) -> Vec<Value> {
    let script = "import csv,io,json,sys; print(json.dumps(list(csv.DictReader(io.TextIOWrapper(sys.stdin.buffer,'utf-8-sig',newline='')))))";
    let output = run(
        Command::new("/usr/bin/python3").args(["-c", script]),
        &export(format, &sample().0, &[]),
    );
    serde_json::from_slice(&output).unwrap()
}

fn warnings(format: ExportFormat) -> Vec<String> {
    Export::new(format, &sample().0).warnings()
}

#[test]
fn csv_keeps_values_exact_and_warns_of_formulas() {
    let rows = rows(ExportFormat::Csv);
    assert_eq!(rows.len(), 3);
    assert_eq!(
        ["name", "username", "password", "note"].map(|key| &rows[2][key]),
        ["Mill", " zoë", FORMULA, "one\n  two"]
    );
    for words in [
        "would run cells",
        "Attachments are left out (“Mill”)",
        "Earlier versions",
        "trash is left out (1",
    ] {
        assert_warns(&warnings(ExportFormat::Csv), words);
    }
}

#[test]
fn the_spreadsheet_form_disarms_formulas_and_says_so() {
    let rows = rows(ExportFormat::Spreadsheet);
    assert_eq!(
        (&rows[2]["password"], &rows[2]["name"]),
        (&format!("'{FORMULA}").into(), &"Mill".into())
    );
    assert_warns(&warnings(ExportFormat::Spreadsheet), "get an apostrophe in front, passwords too");
}

#[test]
fn our_csv_comes_back_with_kinds_and_fields() {
    let (items, _) = sample();
    let import = read(export(ExportFormat::Csv, &items, &[]));
    let (back, mill) = (item(&import, "Mill").content(), items[0].content());
    assert_eq!(custom(&back), custom(&mill));
    assert_eq!(
        Content { custom: vec![], ..back },
        Content { custom: vec![], attachments: vec![], ..mill }
    );
    assert_eq!(item(&import, "Card").content(), items[1].content());
}

#[test]
fn bitwarden_json_uses_bitwardens_own_places() {
    let (items, _) = sample();
    let bytes = export(ExportFormat::Bitwarden, &items, &[]);
    let file: Value = serde_json::from_slice(&bytes).unwrap();
    let [card, games, mill] = &file["items"].as_array().unwrap()[..] else { panic!("three items") };
    assert_eq!(
        (&mill["type"], &mill["login"]["password"], &mill["folderId"]),
        (&1.into(), &FORMULA.into(), &file["folders"][0]["id"])
    );
    assert_eq!(mill["login"]["uris"][1]["uri"], "b.example");
    assert_eq!(mill["passwordHistory"][0]["password"], "second");
    assert_eq!(games["login"]["totp"], format!("steam://{SECRET}"));
    assert_eq!(
        ["number", "expMonth", "expYear"].map(|key| &card["card"][key]),
        ["4111", "3", "2031"]
    );

    let import = read(bytes);
    assert_eq!(item(&import, "Card").content(), items[1].content());
    assert_eq!(old_passwords(item(&import, "Mill")), ["second", "first"]);
    assert_warns(&warnings(ExportFormat::Bitwarden), "Attachments are left out");
}

#[test]
fn our_own_formats_have_nothing_to_warn_of() {
    assert_eq!([warnings(ExportFormat::Json), warnings(ExportFormat::Sealed)].concat(), [""; 0]);
}

#[test]
fn a_sealed_export_is_the_json_under_its_password() {
    let (items, files) = sample();
    let sealed = export(ExportFormat::Sealed, &items, &files);
    let import = open(&sealed, PASSWORD).unwrap();
    assert_eq!(substance(&import), substance(&read(export(ExportFormat::Json, &items, &files))));
    assert!(!import.is_plain_text);
    assert!(matches!(refusal(open(&sealed, "other")), Error::WrongPasswordOrUnrecognised));
}

#[test]
fn an_encrypted_format_needs_a_password() {
    for (format, password) in [(ExportFormat::Kdbx, None), (ExportFormat::Sealed, Some("".into()))]
    {
        let outcome = Export::new(format, []).write(password.as_ref(), &|_| unreachable!());
        assert!(matches!(outcome, Err(Error::NeedsTargetPassword)));
    }
}
