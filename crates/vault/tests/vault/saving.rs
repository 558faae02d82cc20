use std::{fs, thread};

use sparekey_crypto::Cipher;
use sparekey_vault::*;

use crate::fixture::*;

#[test]
fn every_save_has_its_own_salt_and_nonce_and_shows_nothing() {
    let (fixture, mut vault) = Fixture::new();
    let mut seen = std::collections::HashSet::new();
    for _ in 0..5 {
        add(&mut vault, "A telling title");
        let (header, _) = fixture.read_json();
        let file = fs::read(fixture.path()).unwrap();
        assert!(seen.insert(header["saveSalt"].to_string().into_bytes()));
        assert!(seen.insert(file[22 + header.to_string().len()..][..12].to_vec()));
        assert!(!String::from_utf8_lossy(&file).contains("telling"));
    }
}

#[test]
fn creating_never_overwrites() {
    let (fixture, _) = Fixture::new();
    let before = fs::read(fixture.path()).unwrap();
    let again = protection(VaultKey::for_new_vault(), Cipher::default());
    let outcome =
        Vault::create(fixture.locate(&fixture.path()), again, fixture.clock.clone(), |_| {});
    assert!(matches!(outcome, Err(Error::VaultExists(_))));
    assert_eq!(fs::read(fixture.path()).unwrap(), before);
}

#[test]
fn a_failed_change_or_save_leaves_file_and_memory_as_they_were() {
    let (fixture, mut vault) = Fixture::new();
    add(&mut vault, "Kept");
    let before = fs::read(fixture.path()).unwrap();
    let halfway = vault.update(|t| t.add(&login("Lost", "")).and_then(|_| t.trash(Id::random())));
    assert!(matches!(halfway, Err(Error::NoSuchItem)));

    let obstacle = fixture.folder.path().join(".test.sparekey.saving");
    fs::create_dir(&obstacle).unwrap();
    assert!(matches!(vault.update(|t| t.add(&login("Lost", ""))), Err(Error::Disk { .. })));
    assert_eq!(titles(&vault), ["Kept"]);
    assert_eq!(fs::read(fixture.path()).unwrap(), before);

    fs::remove_dir(obstacle).unwrap();
    add(&mut vault, "Later");
    assert_eq!(titles(&fixture.open()), ["Kept", "Later"]);
}

#[cfg(unix)]
#[test]
fn a_save_goes_through_a_link_and_stays_private() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (fixture, _) = Fixture::new();
    let link = fixture.folder.path().join("link.sparekey");
    symlink("test.sparekey", &link).unwrap();
    let mut vault = fixture.open_at(&link).unwrap();
    add(&mut vault, "Mail");
    assert!(link.is_symlink());
    assert_eq!(titles(&fixture.open()), ["Mail"]);
    for file in [fixture.path(), vault.location().backups().list()[0].path.clone()] {
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[test]
fn writers_at_once_lose_nothing() {
    let (fixture, _) = Fixture::new();
    let files: Vec<(Id, u8)> = thread::scope(|scope| {
        let write = |writer: u8| {
            let mut vault = fixture.open();
            scope.spawn(move || {
                (0..10).map(|_| (add_document(&mut vault, &[writer]).1, writer)).collect::<Vec<_>>()
            })
        };
        [1, 2, 3].map(write).into_iter().flat_map(|writer| writer.join().unwrap()).collect()
    });
    let vault = fixture.open();
    assert_eq!(vault.items().len(), 30);
    for (file, writer) in files {
        assert_eq!(*vault.read_attachment(file).unwrap(), [writer]);
    }
}

#[test]
fn an_old_copy_put_back_loses_no_item_and_revives_no_key() {
    let (fixture, mut vault) = Fixture::new();
    let mut stale = fixture.copy("stale.sparekey");
    add(&mut stale, "From the old copy");
    let (_, file) = add_document(&mut vault, b"attached");
    rotate(&mut vault);
    // In place, as `cp` does it: the open handle now sees the old copy's bytes.
    fs::write(fixture.path(), fs::read(stale.path()).unwrap()).unwrap();

    add(&mut vault, "New");
    assert!(matches!(fixture.open_at(&fixture.path()), Err(Error::Tampered)));
    fs::remove_dir_all(vault.location().backups().folder()).unwrap();
    let reopened = fixture.open_by_password().unwrap();
    assert_eq!(titles(&reopened), ["From the old copy", "New", "Scan"]);
    assert_eq!(*reopened.read_attachment(file).unwrap(), b"attached");
}

#[test]
fn an_old_copy_that_was_only_reloaded_is_still_repaired_by_the_next_save() {
    let (fixture, mut vault) = Fixture::new();
    let old = fs::read(fixture.path()).unwrap();
    add(&mut vault, "Mail");
    fs::write(fixture.path(), old).unwrap();
    assert!(vault.reload().unwrap());
    assert!(!vault.reload().unwrap());
    add(&mut vault, "Shop");
    assert_eq!(titles(&fixture.open()), ["Mail", "Shop"]);
}

#[test]
fn a_rotation_elsewhere_or_another_vault_is_never_overwritten() {
    let (fixture, mut vault) = Fixture::new();
    rotate(&mut fixture.open());
    assert!(matches!(vault.update(|t| t.add(&login("Mail", ""))), Err(Error::KeysChanged)));
    let (other, _) = Fixture::new();
    fs::copy(other.path(), fixture.path()).unwrap();
    assert!(matches!(vault.update(|t| t.add(&login("Mail", ""))), Err(Error::DifferentVault(_))));
    assert_eq!(fs::read(fixture.path()).unwrap(), fs::read(other.path()).unwrap());
}

#[test]
fn security_settings_changed_elsewhere_are_kept() {
    let (fixture, mut vault) = Fixture::new();
    let based_on = vault.security_revision();
    change(&mut fixture.open(), |t| {
        t.set_section("test", &7);
        Ok(())
    });
    let stale = vault.change_protection(
        based_on,
        protection(vault.key().rotated(), Cipher::default()),
        |_| {},
    );
    assert!(matches!(stale, Err(Error::SecurityChanged)));
    add(&mut vault, "Mail");
    assert_eq!(fixture.open().section("test").unwrap(), Some(7));
}

#[test]
fn a_file_lost_or_damaged_while_unlocked_is_written_again() {
    let (fixture, mut vault) = Fixture::new();
    let (_, file) = add_document(&mut vault, b"attached");
    fs::remove_file(fixture.path()).unwrap();
    add(&mut vault, "One");
    fs::write(fixture.path(), "half a download").unwrap();
    add(&mut vault, "Two");

    assert_eq!(titles(&fixture.open()), ["One", "Scan", "Two"]);
    assert_eq!(*fixture.open().read_attachment(file).unwrap(), b"attached");
    let mut files = fs::read_dir(fixture.folder.path()).unwrap().map(|entry| entry.unwrap().path());
    assert!(files.any(|path| fs::read(path).is_ok_and(|kept| kept == b"half a download")));
}

#[test]
fn a_draft_opens_after_a_rotation_and_in_no_other_vault() {
    let (_fixture, mut vault) = Fixture::new();
    let sealed = vault.seal_draft(b"half a thought");
    rotate(&mut vault);
    assert_eq!(*vault.open_draft(&sealed).unwrap(), b"half a thought");
    assert!(Fixture::new().1.open_draft(&sealed).is_none());
}

#[test]
fn a_vault_long_enough_to_be_encoded_on_two_threads_reads_back_whole() {
    let (fixture, mut vault) = Fixture::new();
    change(&mut vault, |t| {
        (0..2001).try_for_each(|number| t.add(&login(&number.to_string(), "")).map(drop))
    });
    assert!(fixture.open().items().eq(vault.items()));
}
