use std::fs;

use sparekey_engine::{
    items::{Edit, Part},
    vault::{Content, limits},
};

use crate::{add, engine_at, login, new_vault, unlock};

fn new_edit(content: Content) -> Edit {
    Edit { content, ..Edit::new("login") }
}

#[test]
fn a_change_that_arrives_while_an_editor_is_open_is_kept() {
    let (home, mut engine) = new_vault();
    let id = add(&mut engine, &login("Mail", "first"));
    let mut edit = engine.edit_item(id).unwrap();
    edit.content.notes = "mine".into();
    edit.content.set_field("password", "typed here");

    let mut other = engine_at(&home);
    unlock(&mut other);
    other.update(|vault| vault.modify(id, |item| *item = login("Post", "typed there"))).unwrap();
    engine.save_edit(edit).unwrap();

    let view = engine.item_view(id, None).unwrap();
    assert_eq!((view.title.as_str(), view.notes.as_str()), ("Post", "mine"));
    let conflict = &view.conflicts[0];
    assert!(conflict.values.iter().all(|value| value.text.is_none()));
    let parts = conflict
        .values
        .iter()
        .map(|value| Part::Conflict { cell: conflict.cell.clone(), edit: value.edit });
    let mut rivals: Vec<_> = parts
        .map(|part| engine.item_part(id, None, &part).unwrap().1.expose().to_owned())
        .collect();
    rivals.sort();
    assert_eq!(rivals, ["typed here", "typed there"]);
}

#[test]
fn blank_rows_go_and_values_stay_exactly_as_typed() {
    let (_home, mut engine) = new_vault();
    let mut edit = Edit::new("login");
    assert_eq!(engine.save_edit(edit.clone()).unwrap_err().code, "no_title");

    edit.content.set_field("username", "me");
    edit.content.set_field("password", "  spaced\t");
    edit.content.folder = " Work / Clients/".into();
    let id = engine.save_edit(edit).unwrap();
    let saved = engine.edit_item(id).unwrap().content;
    assert_eq!((saved.title.as_str(), saved.folder.as_str()), ("me", "Work/Clients"));
    assert_eq!(saved.password(), "  spaced\t");
    assert!(saved.urls.is_empty());
}

#[test]
fn a_one_time_password_is_checked_when_typed_but_not_when_left_alone() {
    let (_home, mut engine) = new_vault();
    let with_otp = |otp: &str| Content { otp: otp.into(), ..login("Mail", "") };
    let spaced =
        engine.save_edit(new_edit(with_otp("gezd gnbv gy3t qojq gezd gnbv gy3t qojq"))).unwrap();
    assert_eq!(engine.item_code(spaced, None).unwrap().code, "287082");
    let empty = engine.save_edit(new_edit(with_otp("  "))).unwrap();
    assert!(!engine.item_view(empty, None).unwrap().has_code);
    assert!(
        engine.save_edit(new_edit(with_otp("not a key!"))).unwrap_err().code.starts_with("otp_")
    );

    let imported = add(&mut engine, &with_otp("not a key!"));
    let mut edit = engine.edit_item(imported).unwrap();
    edit.content.title = "Post".into();
    engine.save_edit(edit).unwrap();
    assert_eq!(engine.edit_item(imported).unwrap().content.otp, "not a key!");
}

#[test]
fn files_that_cannot_be_attached_are_refused_with_the_cause() {
    let (home, mut engine) = new_vault();
    let edit = new_edit(login("Mail", ""));
    let (huge, gone) = (home.path().join("huge"), home.path().join("gone"));
    fs::File::create(&huge).unwrap().set_len(limits::ATTACHMENT_BYTES + 1).unwrap();
    assert_eq!(
        engine.attach_to_draft(edit.clone(), &huge).unwrap_err().code,
        "attachment_too_large"
    );
    assert_eq!(
        engine.attach_to_draft(edit.clone(), home.path()).unwrap_err().code,
        "not_attachable"
    );

    fs::write(&gone, "for now").unwrap();
    engine.attach_to_draft(edit, &gone).unwrap();
    fs::remove_file(&gone).unwrap();
    assert_eq!(engine.save_edit(engine.draft().unwrap()).unwrap_err().code, "file_unreadable");
    assert_eq!(engine.vault().unwrap().items().len(), 0);
    assert!(engine.draft().is_some());
}
