use std::{fs, path::Path};

use sparekey_engine::vault::{Content, kinds};

use crate::fixture::*;

fn items_in(owner: &Owner, copy: &Path) -> usize {
    owner.engine.vault().unwrap().read_copy(copy, None).unwrap().items().len()
}

#[test]
fn a_copy_is_of_what_is_unlocked_and_replaces_no_vault() {
    let (mut owner, other) = (Owner::new(), Owner::new());
    let (own, copy) = (owner.path(), owner.folder.path().join("copy.sparekey"));
    fs::copy(other.path(), &own).unwrap();
    owner.engine.save_copy(&copy).unwrap();
    assert_eq!(items_in(&owner, &copy), 1);

    let roundabout = owner.folder.path().join("backups/../Personal.sparekey");
    assert_eq!(code(owner.engine.save_copy(&roundabout)), "would_replace_vault");
    assert_eq!(code(owner.engine.save_copy(&other.path())), "would_replace_other_vault");
    other.unlock(PASSWORD).unwrap();
}

/// Runs itself again where it can mount a small disk.
#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_keeps_the_last_copy_and_counts_no_new_one() {
    use sparekey_engine::vault::private_file;
    const DISK: &str = "SMALL_DISK";
    const THIS_TEST: &str = "a_full_disk_keeps_the_last_copy_and_counts_no_new_one";

    let Some(disk) = std::env::var_os(DISK).map(std::path::PathBuf::from) else {
        let disk = tempfile::tempdir().unwrap();
        let with_disk = |line: &str| {
            let script = format!("mount -t tmpfs -o size=64k tmpfs \"${DISK}\" && {line}");
            let mut command = std::process::Command::new("unshare");
            command.args(["-rm", "sh", "-c", &script]).arg(std::env::current_exe().unwrap());
            command.env(DISK, disk.path()).output().unwrap()
        };
        if !with_disk("true").status.success() {
            return eprintln!("skipped: this system does not let a user mount a private disk");
        }
        let report = String::from_utf8(with_disk(&format!("\"$0\" {THIS_TEST}")).stdout).unwrap();
        return assert!(report.contains("ok. 1 passed"), "{report}");
    };
    let mut owner = Owner::new();
    let [copy, second, scan] =
        ["copy.sparekey", "second.sparekey", "scan"].map(|name| disk.join(name));
    owner.engine.save_copy(&copy).unwrap();
    fs::write(&scan, "a saved attachment").unwrap();
    let large = vec![7; 100 << 10];
    let added = owner.engine.update(|transaction| {
        let attachments = vec![transaction.attach("scan.pdf", &large)?];
        transaction.add(&Content { attachments, ..Content::new(kinds::DOCUMENT, "Scan") })
    });
    added.unwrap();

    assert_eq!(code(owner.engine.save_copy(&copy)), "disk_full");
    assert_eq!(code(owner.engine.save_copy(&second)), "disk_full");
    assert!(private_file::overwrite(&scan, &large[..]).is_err());
    assert_eq!(items_in(&owner, &copy), 1);
    assert_eq!(fs::read(&scan).unwrap(), b"a saved attachment");
    assert_eq!(fs::read_dir(&disk).unwrap().count(), 2);
    let counted = owner.engine.outlook().unwrap().copies;
    assert_eq!(counted.iter().map(|known| &known.path).collect::<Vec<_>>(), [&copy]);
}
