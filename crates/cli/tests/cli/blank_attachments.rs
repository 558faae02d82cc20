//! Files of the right length whose attachment is zeros.

use std::fs;

use crate::sandbox::{Sandbox, VAULT, text};

const SCAN: &str = "a scanned page, long enough for its end to be lost";

fn with_attachment() -> Sandbox {
    let sandbox = Sandbox::with_vault();
    sandbox.write("scan", SCAN);
    sandbox.json("attachments add First scan");
    sandbox
}

fn blank(sandbox: &Sandbox, name: &str) {
    let mut bytes = sandbox.read(name);
    bytes.iter_mut().rev().take(SCAN.len()).for_each(|byte| *byte = 0);
    sandbox.write(name, bytes);
}

#[test]
fn such_a_backup_is_restored_with_a_warning_and_is_not_copied_on() {
    let sandbox = with_attachment();
    blank(&sandbox, &text(&sandbox.json("backups list")[0]["path"]));
    fs::remove_file(sandbox.path(VAULT)).unwrap();
    sandbox.run("backups restore").failed(0, "attachments in that backup are damaged");
    sandbox.run("add --title Second").failed(0, "An attachment of “First” is damaged");
    sandbox.refuses("backups copy spare", 4, "An attachment of “First” is damaged");
}

#[test]
fn sync_mends_whichever_side_is_damaged() {
    let (sandbox, synced) = (with_attachment(), "folder/vault.sparekey");
    fs::create_dir(sandbox.path("folder")).unwrap();
    sandbox.json("sync --folder folder");
    let forget_backups = || drop(fs::remove_dir_all(sandbox.path("home/backups")));
    for damaged in [VAULT, synced] {
        blank(&sandbox, damaged);
        forget_backups();
        sandbox.json("sync");
        forget_backups();
        for side in [VAULT, synced] {
            let read = sandbox.run(&format!("--vault {side} attachments save First scan -"));
            assert_eq!(read.succeeded(), SCAN, "{side} after damage to {damaged}");
        }
    }
}
