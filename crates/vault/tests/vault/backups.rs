use std::fs;

use sparekey_vault::*;

use crate::fixture::*;

#[test]
fn restoring_brings_items_back_as_edits_and_keeps_the_new_key() {
    let (fixture, mut vault) = Fixture::new();
    let (changed, trashed) = (add(&mut vault, "Changed"), add(&mut vault, "Trashed"));
    let (deleted, file) = add_document(&mut vault, b"attached");
    let backup = vault.location().backups().list().remove(0);
    set_password(&mut vault, changed, "second");
    change(&mut vault, |t| t.trash(trashed).and_then(|()| t.delete(deleted)));
    add(&mut vault, "Added");
    let mut other_device = fixture.copy("other.sparekey");
    rotate(&mut vault);
    let generation = vault.key().generation;

    let copy = vault.read_copy(&backup.path, None).unwrap();
    assert_eq!(vault.restore(&copy, Some(&[trashed])).unwrap(), 1);
    assert_eq!(vault.restore(&copy, None).unwrap(), 2);
    assert_eq!(vault.restore(&copy, None).unwrap(), 0);

    let vault = fixture.open_by_password().unwrap();
    assert_eq!(vault.key().generation, generation);
    assert_eq!(titles(&vault), ["Added", "Changed", "Scan", "Trashed"]);
    assert!(vault.items().all(|item| !item.is_trashed()));
    assert_eq!(vault.item(changed).unwrap().password(), "first");
    assert_eq!(vault.item(changed).unwrap().history()[0].content.password(), "second");

    assert!(matches!(other_device.read_copy(vault.path(), None), Err(Error::CopyNeedsPassword)));
    let copy = other_device.read_copy(vault.path(), Some(&PASSWORD.into())).unwrap();
    other_device.merge(&copy).unwrap();
    assert_eq!(*other_device.read_attachment(file).unwrap(), b"attached");
}

#[test]
fn a_backup_takes_the_place_only_of_a_damaged_or_missing_vault() {
    let (fixture, mut vault) = Fixture::new();
    add(&mut vault, "The last thing saved");
    let (location, newest) = (vault.location(), vault.location().backups().list().remove(0));
    assert!(matches!(location.replace_with(&newest.path), Err(Error::VaultNotDamaged)));

    fs::File::options().write(true).open(fixture.path()).unwrap().set_len(12).unwrap();
    location.replace_with(&newest.path).unwrap();
    assert_eq!(titles(&fixture.open()), ["The last thing saved"]);
    fs::remove_file(fixture.path()).unwrap();
    fixture.locate(&fixture.path()).replace_with(&newest.path).unwrap();
    assert_eq!(titles(&fixture.open()), ["The last thing saved"]);
}

#[test]
fn backups_are_thinned_whatever_the_clock_does() {
    let (fixture, mut vault) = Fixture::new();
    for save in 0..15 {
        fixture.clock.set(1_800_000_000 - save);
        add(&mut vault, "Mail");
    }
    let backups = vault.location().backups().list();
    assert_eq!(backups.len(), 10);
    assert_eq!(fs::read(&backups[0].path).unwrap(), fs::read(fixture.path()).unwrap());
}

#[test]
fn only_backups_from_before_a_rotation_are_outdated() {
    let (_fixture, mut vault) = Fixture::new();
    add(&mut vault, "Mail");
    assert_eq!(vault.outdated_backups(), []);
    rotate(&mut vault);
    assert_eq!(vault.delete_outdated_backups().unwrap(), 2);
    assert_eq!(vault.location().backups().list().len(), 1);
}

#[test]
fn a_backup_that_cannot_be_written_is_reported_and_stops_no_save() {
    let (fixture, mut vault) = Fixture::new();
    let folder = vault.location().backups().folder().to_owned();
    fs::remove_dir_all(&folder).unwrap();
    fs::write(&folder, "in the way").unwrap();
    add(&mut vault, "Mail");
    assert!(matches!(vault.backup_problem(), Some(Error::BackupFailed { .. })));
    assert_eq!(titles(&fixture.open()), ["Mail"]);
}
