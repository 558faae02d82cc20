use std::{fs, path::PathBuf};

use sparekey_engine::{
    Change, Engine,
    recovery::{FactorKind::*, KeyForm, Policy},
    sync::{DifferenceKind, SyncQuestion},
    vault::{Content, SealedVault, kinds},
};

use crate::fixture::*;

/// The owner's computer and a second one, which share a folder.
struct Pair {
    owner: Owner,
    laptop: Engine,
    laptop_vault: PathBuf,
    file: PathBuf,
    _folders: [tempfile::TempDir; 2],
}

impl Pair {
    fn of(mut owner: Owner) -> Self {
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        owner.engine.start_folder_sync(folders[0].path()).unwrap();
        let file = owner.engine.folder_status().unwrap().unwrap().file;
        let mut laptop = engine_in(&folders[1]);
        let laptop_vault = laptop.join_sync_folder(&file).unwrap();
        laptop.unlock(&laptop_vault, &PASSWORD.into()).unwrap();
        Self { owner, laptop, laptop_vault, file, _folders: folders }
    }

    fn sync(&mut self) {
        self.owner.engine.sync_folder().unwrap();
        self.laptop.sync_folder().unwrap();
        self.owner.engine.sync_folder().unwrap();
    }

    fn change_on_laptop(&mut self, stage: impl FnOnce(&mut Change)) {
        let mut change = self.laptop.begin_change(&PASSWORD.into()).unwrap();
        stage(&mut change);
        change.issue_required().unwrap();
        self.laptop.commit(&mut change).unwrap();
    }

    fn source(&self) -> String {
        self.file.display().to_string()
    }

    fn assert_in_step(&mut self, expected: &[&str]) {
        self.sync();
        let resting = fs::read(&self.file).unwrap();
        self.sync();
        assert_eq!(fs::read(&self.file).unwrap(), resting, "two devices in step stop writing");
        for engine in [&self.owner.engine, &self.laptop] {
            assert_eq!(
                (titles(engine).as_slice(), engine.sync_question().unwrap()),
                (expected, None)
            );
        }
        assert_eq!(self.owner.engine.recovery_setup(), self.laptop.recovery_setup());
    }
}

fn add(engine: &mut Engine, title: &str) {
    engine
        .update(|t| {
            let attachments = vec![t.attach("title.txt", title.as_bytes())?];
            t.add(&Content { attachments, ..Content::new(kinds::NOTE, title) })
        })
        .unwrap();
}

/// Also checks that each attachment arrived.
fn titles(engine: &Engine) -> Vec<&str> {
    let vault = engine.vault().unwrap();
    for item in vault.items() {
        for file in item.content().attachments {
            assert_eq!(*vault.read_attachment(file.id).unwrap(), item.title().as_bytes());
        }
    }
    let mut titles: Vec<&str> = vault.items().map(|item| item.title()).collect();
    titles.sort_unstable();
    titles
}

#[test]
fn changes_merge_both_ways_and_from_conflicted_copies() {
    let mut pair = Pair::of(Owner::new());
    add(&mut pair.laptop, "Laptop");
    fs::copy(
        &pair.laptop_vault,
        pair.file.with_file_name("Personal (conflicted copy 2026-01-01).sparekey"),
    )
    .unwrap();
    fs::copy(Owner::new().path(), pair.file.with_file_name("Personal 2.sparekey")).unwrap();
    add(&mut pair.owner.engine, "Desktop");
    pair.owner.engine.poll_folder().unwrap();
    assert_eq!(titles(&pair.owner.engine), ["Desktop", "Laptop", "Mail"]);
    pair.assert_in_step(&["Desktop", "Laptop", "Mail"]);
}

#[test]
fn a_half_written_missing_older_or_foreign_file_harms_nothing() {
    let mut pair = Pair::of(Owner::new());
    let older = fs::read(&pair.file).unwrap();
    add(&mut pair.owner.engine, "Desktop");
    let local = fs::read(pair.owner.path()).unwrap();

    let foreign = fs::read(Owner::new().path()).unwrap();
    for (contents, problem) in
        [(&older[..older.len() / 2], "sync_file_incomplete"), (&foreign, "unrelated_copy")]
    {
        fs::write(&pair.file, contents).unwrap();
        assert_eq!(code(pair.owner.engine.sync_folder()), problem);
        assert_eq!(fs::read(&pair.file).unwrap(), contents);
    }
    let folder = pair.file.parent().unwrap().to_owned();
    fs::remove_dir_all(&folder).unwrap();
    assert_eq!(code(pair.owner.engine.sync_folder()), "sync_folder_unreachable");
    assert_eq!(fs::read(pair.owner.path()).unwrap(), local);

    fs::create_dir(&folder).unwrap();
    pair.assert_in_step(&["Desktop", "Mail"]);
    fs::write(&pair.file, older).unwrap();
    pair.assert_in_step(&["Desktop", "Mail"]);
    assert!(pair.owner.engine.folder_status().unwrap().unwrap().problem.is_none());
}

#[test]
fn keys_rotated_while_a_device_had_unsynced_edits_lose_none_of_them() {
    let mut pair = Pair::of(Owner::new());
    add(&mut pair.laptop, "Unsynced");
    pair.owner.change(|change| change.set_password(&"the second".into()).unwrap());
    pair.sync();
    let source = pair.source();
    assert_eq!(
        pair.laptop.sync_question().unwrap(),
        Some(SyncQuestion::Password { source: source.clone() })
    );
    assert_eq!(code(pair.laptop.open_held_copy(&source, &PASSWORD.into())), "wrong_password");
    pair.laptop.open_held_copy(&source, &"the second".into()).unwrap();
    pair.laptop.sync_folder().unwrap();
    pair.assert_in_step(&["Mail", "Unsynced"]);
    assert_eq!(code(pair.laptop.unlock(&pair.laptop_vault, &PASSWORD.into())), "wrong_password");
}

#[test]
fn the_new_password_unlocks_a_device_that_has_not_synced_and_an_old_one_does_not() {
    let mut pair = Pair::of(Owner::new());
    add(&mut pair.laptop, "Unsynced");
    pair.laptop.lock();
    pair.owner.change(|change| change.set_password(&"the second".into()).unwrap());
    assert_eq!(
        code(pair.owner.engine.unlock(&pair.owner.path(), &PASSWORD.into())),
        "wrong_password"
    );
    pair.owner.engine.sync_folder().unwrap();
    pair.laptop.unlock(&pair.laptop_vault, &"the second".into()).unwrap();
    pair.assert_in_step(&["Mail", "Unsynced"]);
}

#[test]
fn edits_under_a_retired_key_wait_for_review_and_bring_no_settings() {
    for accept in [true, false] {
        let mut pair = Pair::of(Owner::new());
        add(&mut pair.laptop, "Planted");
        pair.change_on_laptop(|change| {
            drop(change.issue_shares(&[String::new(), String::new()], 2))
        });
        pair.laptop.sync_folder().unwrap();
        pair.owner.change(|change| change.set_password(&"the second".into()).unwrap());

        let engine = &mut pair.owner.engine;
        engine.sync_folder().unwrap();
        assert_eq!(titles(engine), ["Mail"]);
        assert!(
            SealedVault::read(&pair.file).unwrap().is_authentic(&engine.vault().unwrap().key().key)
        );
        let Some(SyncQuestion::Review { name, differences, .. }) = engine.sync_question().unwrap()
        else {
            panic!()
        };
        assert_eq!(
            (differences[0].title.as_str(), differences[0].kind),
            ("Planted", DifferenceKind::Added)
        );
        engine.settle_review(&name, accept).unwrap();
        assert_eq!(titles(engine).contains(&"Planted"), accept);
        assert_eq!(engine.sync_question().unwrap(), None);
        assert!(!engine.recovery_setup().unwrap().has(Trustees));
    }
}

#[test]
fn a_factor_added_on_one_device_reaches_the_other_unasked() {
    let mut pair = Pair::of(Owner::new());
    pair.owner.change(|change| drop(change.issue_shares(&[String::new(), String::new()], 2)));
    pair.assert_in_step(&["Mail"]);
    assert!(pair.laptop.recovery_setup().unwrap().has(Trustees));
}

#[test]
fn a_fork_keeps_all_items_and_every_removal() {
    for (theirs_stays, password) in [(true, "the desktop's"), (false, "the laptop's")] {
        let mut pair = Pair::of(Owner::with_every_factor());
        let (first_key, source) = (pair.owner.key.clone(), pair.source());
        pair.owner.change(|change| {
            change.set_password(&"the desktop's".into()).unwrap();
            change.issue_key(KeyForm::Groups).unwrap();
            change.remove_kind(Passkey);
        });
        add(&mut pair.owner.engine, "Desktop");
        pair.change_on_laptop(|change| {
            change.set_password(&"the laptop's".into()).unwrap();
            change.remove_kind(OneTimeCode);
            change.set_policy(Policy::default());
        });
        add(&mut pair.laptop, "Laptop");

        pair.sync();
        pair.laptop.open_held_copy(&source, &"the desktop's".into()).unwrap();
        let kept = fs::read(&pair.file).unwrap();
        pair.laptop.sync_folder().unwrap();
        assert!(matches!(pair.laptop.sync_question().unwrap(), Some(SyncQuestion::Fork { .. })));
        assert_eq!(fs::read(&pair.file).unwrap(), kept);

        assert_eq!(
            code(pair.laptop.begin_joining_fork(&source, &PASSWORD.into(), theirs_stays)),
            "wrong_password"
        );
        let mut change =
            pair.laptop.begin_joining_fork(&source, &password.into(), theirs_stays).unwrap();
        assert!(change.setup().policy.further_factor);
        if let Some(key) = &change.issued().recovery_key {
            pair.owner.key = key.clone();
        }
        if !change.issued().shares.is_empty() {
            pair.owner.shares =
                change.issued().shares.iter().map(|share| share.text.clone()).collect();
        }
        assert!(pair.laptop.commit(&mut change).unwrap().rotated);
        pair.laptop.sync_folder().unwrap();
        pair.owner.engine.sync_folder().unwrap();
        pair.owner.engine.open_held_copy(&source, &password.into()).unwrap();

        pair.assert_in_step(&["Desktop", "Laptop", "Mail"]);
        pair.owner.unlock(password).unwrap();
        pair.owner.attempt([RecoveryKey, Trustees]).unwrap().verify().unwrap();
        assert_eq!(code(pair.owner.attempt([Passkey])), "wrong_factor");
        assert_eq!(code(pair.owner.attempt([OneTimeCode])), "not_set_up");
        assert_eq!(code(pair.owner.attempt([]).unwrap().factors.add_key(&first_key)), "wrong_key");
    }
}

#[test]
fn a_copy_older_than_one_seen_or_with_a_swapped_attachment_is_refused() {
    let mut pair = Pair::of(Owner::new());
    add(&mut pair.laptop, "One");
    let local = fs::read(pair.owner.path()).unwrap();
    let theirs = pair.laptop.vault().unwrap();
    let (start, number) = (theirs.sealed_start().unwrap(), theirs.save_number());
    let attachment = theirs.sealed_attachment(theirs.attachment_digests().next().unwrap()).unwrap();
    let serving = |bytes: Vec<u8>| {
        SealedVault::from_start(&start, std::sync::Arc::new(move |_| Ok(bytes.clone()))).unwrap()
    };

    let engine = &mut pair.owner.engine;
    assert_eq!(
        code(engine.receive("afar", serving(attachment.clone()), number + 1)),
        "rolled_back"
    );
    assert_eq!(
        code(engine.receive("afar", serving(vec![0; attachment.len()]), 0)),
        "attachment_not_fetched"
    );
    assert_eq!(fs::read(engine.vault().unwrap().path()).unwrap(), local);
    engine.receive("afar", serving(attachment), number).unwrap();
    assert_eq!(titles(engine), ["Mail", "One"]);
}
