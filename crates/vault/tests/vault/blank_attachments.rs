//! Files of the right length whose attachments are zeros, as a crash or a sync program leaves them.

use std::{fs, path::Path, sync::Arc};

use sparekey_vault::*;

use crate::fixture::*;

static SCAN: [u8; 300_000] = [7; 300_000];
const ALL: (usize, usize) = (SCAN.len() + 28, 0);
const HOLE: (usize, usize) = (250_000, 100_000);
const SPECK: (usize, usize) = (1_000, 900);

/// Zeroes between two distances from the end of the file, in place.
fn blank(path: &Path, (from, to): (usize, usize)) {
    let mut bytes = fs::read(path).unwrap();
    let length = bytes.len();
    bytes[length - from..length - to].fill(0);
    fs::write(path, bytes).unwrap();
}

/// With no backup to stand in.
fn is_whole(fixture: &Fixture, path: &Path, file: Id) -> bool {
    let alone = fixture.folder.path().join("alone.sparekey");
    fs::copy(path, &alone).unwrap();
    fixture.open_at(&alone).unwrap().read_attachment(file).is_ok_and(|read| *read == SCAN)
}

/// A vault whose only good attachment is in the returned copy.
fn damaged(zeros: (usize, usize)) -> (Fixture, Vault, Id, std::path::PathBuf) {
    let (fixture, mut vault) = Fixture::new();
    let (_, file) = add_document(&mut vault, &SCAN);
    let good = fixture.folder.path().join("good.sparekey");
    vault.save_copy(&good).unwrap();
    fs::remove_dir_all(vault.location().backups().folder()).unwrap();
    blank(&fixture.path(), zeros);
    let vault = fixture.open();
    (fixture, vault, file, good)
}

#[test]
fn a_restored_backup_is_mended_from_an_older_one_before_that_is_thinned_away() {
    for zeros in [ALL, HOLE] {
        let (fixture, mut vault) = Fixture::new();
        let (_, file) = add_document(&mut vault, &SCAN);
        add(&mut vault, "Newest");
        let newest = vault.location().backups().list().remove(0).path;
        assert!(!SealedVault::read(&newest).unwrap().has_blank_attachments());
        blank(&newest, zeros);
        assert!(SealedVault::read(&newest).unwrap().has_blank_attachments());
        fs::remove_file(fixture.path()).unwrap();
        vault.location().replace_with(&newest).unwrap();

        let mut vault = fixture.open();
        add(&mut vault, "Later");
        assert!(is_whole(&fixture, &fixture.path(), file) && vault.backup_problem().is_none());
        assert_eq!(titles(&vault), ["Later", "Newest", "Scan"]);
    }
}

#[test]
fn sync_mends_this_vault_from_a_folder_or_a_server_and_so_does_a_merge() {
    for zeros in [ALL, HOLE, SPECK] {
        for way in ["folder", "server", "merge", "restore"] {
            let (fixture, mut vault, file, good) = damaged(zeros);
            let mut sealed = SealedVault::read(&good).unwrap();
            if way == "server" {
                let rest = fs::read(&good).unwrap().split_off(sealed.start().len());
                let fetch = Arc::new(move |_: &[u8]| Ok(rest.clone()));
                sealed = SealedVault::from_start(sealed.start(), fetch).unwrap();
            }
            let copy = vault.open_copy(sealed, None).unwrap();
            match way {
                "merge" => drop(vault.merge(&copy).unwrap()),
                "restore" => drop(vault.restore(&copy, None).unwrap()),
                _ => drop(vault.take_in(&copy).unwrap()),
            }
            assert!(is_whole(&fixture, &fixture.path(), file), "{way} {zeros:?}");
            assert!(!vault.lacks_attachments());
        }
    }
}

#[test]
fn a_good_copy_stays_good_and_no_damaged_one_is_written() {
    for zeros in [ALL, SPECK] {
        let (fixture, mut vault, file, good) = damaged(zeros);
        add(&mut vault, "Later");
        assert!(vault.publish(&good, || true).unwrap() && is_whole(&fixture, &good, file));
        vault.save_copy(&good).unwrap();
        assert!(is_whole(&fixture, &good, file));

        let fresh = fixture.folder.path().join("fresh.sparekey");
        for outcome in [vault.save_copy(&fresh), vault.publish(&fresh, || true).map(drop)] {
            assert!(matches!(outcome, Err(Error::AttachmentLost(item)) if item == "Scan"));
        }
        assert!(!fresh.exists());
    }
}

#[test]
fn a_damaged_copy_is_reported_as_behind_and_spoils_nothing_here() {
    let (fixture, mut vault) = Fixture::new();
    let (_, file) = add_document(&mut vault, &SCAN);
    fs::remove_dir_all(vault.location().backups().folder()).unwrap();
    let folder = fixture.folder.path().join("folder.sparekey");
    vault.publish(&folder, || true).unwrap();
    blank(&folder, ALL);
    let intake = vault.take_in(&vault.read_copy(&folder, None).unwrap()).unwrap();
    assert_eq!(intake, Intake::Merged { changed: false, copy_is_behind: true });

    // The same file, put in this vault's own place while it is unlocked.
    fs::remove_dir_all(vault.location().backups().folder()).unwrap();
    fs::rename(&folder, fixture.path()).unwrap();
    vault.reload().unwrap();
    assert!(is_whole(&fixture, &fixture.path(), file));
}

#[test]
fn an_attachment_that_no_copy_has_is_named_from_the_unlock_until_it_is_erased() {
    let (fixture, mut vault, _, folder) = damaged(ALL);
    blank(&folder, ALL);
    assert!(vault.backup_problem().unwrap().to_string().contains("“Scan”"));
    let item = vault.items().next().unwrap().id();
    change(&mut vault, |t| t.modify(item, |content| content.attachments.clear()));
    assert!(vault.lacks_attachments());
    change(&mut vault, |t| t.forget_history(item));

    vault.take_in(&vault.read_copy(&folder, None).unwrap()).unwrap();
    assert!(vault.publish(&folder, || true).unwrap() && vault.backup_problem().is_none());
    assert_eq!(titles(&fixture.open_at(&folder).unwrap()), ["Scan"]);
}
