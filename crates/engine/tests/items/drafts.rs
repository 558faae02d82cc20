use std::fs;

use sparekey_engine::items::Edit;

use crate::{engine_at, login, new_vault, unlock};

fn unfinished() -> Edit {
    Edit { content: login("Half-written", "not saved yet"), ..Edit::new("login") }
}

#[test]
fn a_draft_and_its_file_survive_a_restart_sealed() {
    let (home, mut engine) = new_vault();
    let scan = home.path().join("scan.pdf");
    fs::write(&scan, "pages").unwrap();
    engine.attach_to_draft(unfinished(), &scan).unwrap();
    engine.lock();
    assert!(engine.draft().is_none());

    let file = fs::read_dir(home.path().join("drafts")).unwrap().next().unwrap().unwrap().path();
    let sealed = String::from_utf8_lossy(&fs::read(&file).unwrap()).into_owned();
    assert!(!sealed.contains("Half-written") && !sealed.contains("not saved yet"));

    let mut engine = engine_at(&home);
    unlock(&mut engine);
    let id = engine.save_edit(engine.draft().unwrap()).unwrap();
    let saved = engine.edit_item(id).unwrap().content;
    assert_eq!(saved.password(), "not saved yet");
    assert_eq!(
        *engine.vault().unwrap().read_attachment(saved.attachments[0].id).unwrap(),
        b"pages"
    );
    assert!(engine.draft().is_none() && !file.exists());
}

#[test]
fn a_draft_survives_a_lock_when_it_cannot_be_written() {
    let (home, mut engine) = new_vault();
    fs::write(home.path().join("drafts"), "in the way").unwrap();
    engine.keep_draft(unfinished()).unwrap();
    engine.lock();
    unlock(&mut engine);
    assert_eq!(engine.draft(), Some(unfinished()));
}
