//! Kills, full disks and rival writers lose nothing that was acknowledged.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::Write,
    path::{Path, PathBuf},
    process::Child,
};

use crate::{
    sandbox::{Outcome, PROGRAM, Sandbox, VAULT, finish},
    strace::{self, Call},
};

const ADD: &str = "add --title Second";
const RECOVER: &str = "recover --key-file key --new-password-file new-password";
const ATTACHMENT: &str = "a scanned page";

/// A vault with an attachment and a backup, which can be put back as it was for each trial.
struct Trials {
    sandbox: Sandbox,
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl Trials {
    fn new() -> Self {
        let sandbox = Sandbox::with_vault();
        sandbox.write("scan", ATTACHMENT);
        sandbox.json("attachments add First scan");
        Self { files: files_in(&sandbox.path("")), sandbox }
    }

    fn reset(&self) -> &Sandbox {
        let present = files_in(&self.sandbox.path(""));
        present.keys().for_each(|path| fs::remove_file(path).unwrap());
        self.files.iter().for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
        &self.sandbox
    }

    /// The calls of `line`, from the first that `is_start`.
    fn calls(&self, line: &str, is_start: impl Fn(&Call) -> bool) -> Vec<Call> {
        let calls = strace::calls(self.reset(), line).into_iter();
        calls.skip_while(|call| !is_start(call)).collect()
    }

    fn vault_is_untouched(&self) -> bool {
        self.sandbox.read(VAULT) == self.files[&self.sandbox.path(VAULT)]
    }

    /// The earlier backup is still there, and any new one is the new vault, whole.
    fn assert_backups_are_whole(&self, call: &Call) {
        let mut backups = files_in(&self.sandbox.path("home/backups"));
        backups.retain(|path, _| path.extension().is_some_and(|ending| ending == "sparekey"));
        let earlier = backups.extract_if(.., |path, bytes| self.files.get(path) == Some(bytes));
        assert_eq!(earlier.count(), 1, "{call:?}");
        assert!(backups.values().all(|bytes| *bytes == self.sandbox.read(VAULT)), "{call:?}");
    }
}

fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let contents = |path: PathBuf| {
        if path.is_dir() {
            files_in(&path)
        } else {
            [(path.clone(), fs::read(path).unwrap())].into()
        }
    };
    paths.flat_map(contents).collect()
}

fn takes_the_lock(call: &Call) -> bool {
    call.name == "flock"
}

fn prints(call: &Call) -> bool {
    call.line.starts_with("write(1,")
}

fn changes_the_disk(call: &Call) -> bool {
    let names = ["write", "copy_file_range", "fsync", "rename", "mkdir", "unlink"];
    let is_message = prints(call) || call.line.starts_with("write(2,");
    !is_message
        && (names.iter().any(|name| call.name.starts_with(name)) || call.line.contains("O_CREAT"))
}

#[test]
fn a_save_is_on_the_disk_before_it_is_acknowledged() {
    let calls = Trials::new().calls(ADD, takes_the_lock);
    let steps = calls.iter().filter_map(|call| match &*call.name {
        _ if prints(call) => Some("acknowledge"),
        "fsync" | "fdatasync" => Some("sync"),
        name => name.starts_with("rename").then_some("rename"),
    });
    let steps: Vec<&str> = steps.collect();
    assert_eq!(steps[..3], ["sync", "rename", "sync"]);
    assert_eq!(steps.last(), Some(&"acknowledge"));
}

#[test]
fn a_save_killed_at_any_call_leaves_the_old_vault_or_the_new() {
    let trials = Trials::new();
    let (mut old, mut new) = (0, 0);
    for call in trials.calls(ADD, takes_the_lock) {
        let sandbox = trials.reset();
        let acknowledged = !call.kill(sandbox, ADD).stdout.is_empty();
        trials.assert_backups_are_whole(&call);
        let saved = !trials.vault_is_untouched();
        assert!(saved || !acknowledged, "{call:?}");
        *if saved { &mut new } else { &mut old } += 1;

        // Whatever the kill left lying around is no obstacle.
        sandbox.json("add --title Third");
        let expected = if saved { &["First", "Second", "Third"][..] } else { &["First", "Third"] };
        assert_eq!(sandbox.titles(""), expected, "{call:?}");
        // Without the backups, which would stand in for a damaged attachment.
        files_in(&sandbox.path("home/backups"))
            .keys()
            .for_each(|path| fs::remove_file(path).unwrap());
        assert_eq!(
            sandbox.run("attachments save First scan -").succeeded(),
            ATTACHMENT,
            "{call:?}"
        );
    }
    println!("killed at {old} calls before the switch and {new} after it");
    assert!(old >= 10 && new >= 10);
}

#[test]
fn a_recovery_killed_at_any_step_leaves_a_way_in() {
    // Dying at a call that only reads is the same as dying at the next that writes.
    kill_recoveries(|call| prints(call) || changes_the_disk(call));
}

#[test]
#[ignore = "takes minutes: each of some 200 recoveries stretches keys at full strength"]
fn a_recovery_killed_at_any_call_leaves_a_way_in() {
    kill_recoveries(|_| true);
}

fn kill_recoveries(is_tried: impl Fn(&Call) -> bool) {
    let trials = Trials::new();
    let (mut old, mut new) = (0, 0);
    // Until it prints the new key, a recovery only reads.
    for call in trials.calls(RECOVER, prints).into_iter().filter(is_tried) {
        let sandbox = trials.reset();
        let printed = call.kill(sandbox, RECOVER).stdout;
        trials.assert_backups_are_whole(&call);
        if trials.vault_is_untouched() {
            old += 1;
            if call.name.starts_with("rename") {
                sandbox.run(RECOVER).succeeded();
            }
            continue;
        }
        new += 1;
        sandbox.write("printed", printed);
        let rehearsal =
            sandbox.json("recovery rehearse --key-file printed --password-file new-password");
        assert_eq!(rehearsal["complete"], true, "{call:?}");
        assert_eq!(sandbox.titles("--password-file new-password"), ["First"], "{call:?}");
    }
    println!("killed at {old} calls before the switch and {new} after it");
    assert!(old >= 5 && new >= 4);
}

#[test]
fn a_disk_that_fills_at_any_call_of_a_save_is_reported_truly() {
    let trials = Trials::new();
    let needs_space = |call: &Call| changes_the_disk(call) && !call.name.starts_with("unlink");
    let mut refusals = 0;
    for call in trials.calls(ADD, takes_the_lock).into_iter().filter(needs_space) {
        let sandbox = trials.reset();
        let outcome = call.fail("ENOSPC", sandbox, ADD);
        trials.assert_backups_are_whole(&call);
        if trials.vault_is_untouched() {
            outcome.failed(1, "is full. Nothing was changed");
            refusals += 1;
            continue;
        }
        assert_eq!(sandbox.titles(""), ["First", "Second"], "{call:?}");
        match &*call.name {
            "fsync" => outcome.failed(1, "did not confirm"),
            // The folder is there already, so failing to make it changes nothing.
            name if name.starts_with("mkdir") => drop(outcome.succeeded()),
            _ => outcome.failed(0, "its backup could not be written"),
        }
    }
    assert!(refusals >= 4);
}

#[test]
fn a_refused_rename_changes_nothing_and_disowns_the_printed_key() {
    let trials = Trials::new();
    for (line, words) in [(ADD, "Permission denied"), (RECOVER, "not in effect")] {
        let rename = &trials.calls(line, |call| call.name.starts_with("rename"))[0];
        rename.fail("EACCES", trials.reset(), line).failed(1, words);
        assert!(trials.vault_is_untouched());
        trials.assert_backups_are_whole(rename);
        assert!(!trials.sandbox.path(".vault.sparekey.saving").exists());
    }
}

#[test]
fn a_really_full_disk_keeps_the_vault_and_takes_the_change_once_there_is_room() {
    let sandbox = Sandbox::with_vault();
    fs::create_dir(sandbox.path("disk")).unwrap();
    let on_a_small_disk = |script: &str| {
        let script = format!("set -e; mount -t tmpfs -o size=64k tmpfs disk; {script}");
        finish(sandbox.command("unshare").args(["-rm", "sh", "-c", &script, PROGRAM]))
    };
    if on_a_small_disk("true").code != Some(0) {
        return eprintln!("skipped: this system does not let a user mount a private disk");
    }
    let outcome = on_a_small_disk(&format!(
        "cp {VAULT} disk/v; cat /dev/zero >disk/filler || true
         cli() {{ \"$0\" --vault disk/v --password-file password \"$@\"; }}
         if cli add --title Refused; then exit 9; fi
         cmp {VAULT} disk/v; rm disk/filler; cli add --title Second; cp disk/v {VAULT}"
    ));
    outcome.failed(0, "is full. Nothing was changed");
    assert_eq!(sandbox.titles(""), ["First", "Second"]);
}

#[test]
fn writers_at_once_all_get_their_way() {
    let sandbox = Sandbox::with_vault();
    let adds = (0..8).map(|number| format!("add --title New{number}"));
    let edits = (0..4).map(|number| format!("edit First --field f{number}=v"));
    let writers: Vec<Child> =
        adds.chain(edits).map(|line| sandbox.cli(&line).spawn().unwrap()).collect();
    for writer in writers {
        Outcome::from(writer.wait_with_output().unwrap()).succeeded();
    }
    assert_eq!(sandbox.titles("new").len(), 8);
    assert_eq!(sandbox.json("show First --reveal")["fields"].as_array().unwrap().len(), 4);
}

/// Runs `meanwhile` after `line` has unlocked the vault and before it saves.
fn overtaken(sandbox: &Sandbox, line: &str, meanwhile: &str) -> Outcome {
    // Opening the pipe waits until the program asks for its secret.
    finish(sandbox.command("mkfifo").arg("pipe")).succeeded();
    let slow = sandbox.cli(&format!("{line} --secret-file pipe")).spawn().unwrap();
    let mut pipe = File::options().write(true).open(sandbox.path("pipe")).unwrap();
    sandbox.json(meanwhile);
    pipe.write_all(b"slow secret").unwrap();
    drop(pipe);
    slow.wait_with_output().unwrap().into()
}

#[test]
fn an_overtaken_edit_keeps_both_values() {
    let sandbox = Sandbox::with_vault();
    sandbox.write("secret", "quick secret");
    overtaken(&sandbox, "edit First", "edit First --secret-file secret --username quick")
        .succeeded();
    assert_eq!(sandbox.json("list")[0]["username"], "quick");
    let conflicts = sandbox.run("conflicts --reveal").stdout;
    assert!(conflicts.contains("slow secret") && conflicts.contains("quick secret"), "{conflicts}");
}

#[test]
fn a_writer_overtaken_by_a_password_change_does_not_undo_it() {
    let sandbox = Sandbox::with_vault();
    let outcome = overtaken(&sandbox, ADD, "passwd --new-password-file new-password");
    outcome.failed(1, "not saved");
    assert_eq!(sandbox.titles("--password-file new-password"), ["First"]);
}
