//! New papers on a terminal, where the user may stop at any moment.

use serde_json::json;

use crate::{
    sandbox::{PROGRAM, Sandbox, VAULT},
    terminal::{converse, converse_through},
};

const SAVED: &str = "stop working. [y/N] ";
const CONTROL_C: &str = "\u{3}";
const REPLACE_KEY: &str = "recovery key --password-file password";

/// Writes the key that the terminal showed to `shown`.
fn copy_key(sandbox: &Sandbox, screen: &str) {
    let key = screen.lines().find(|line| line.matches('-').count() == 7 && !line.contains(' '));
    sandbox.write("shown", key.unwrap_or_else(|| panic!("no key in {screen}")));
}

fn works(sandbox: &Sandbox, factors: &str) -> bool {
    let rehearsal = sandbox.run(&format!("--json recovery rehearse {factors}"));
    rehearsal.code != Some(3) && rehearsal.json()["complete"] == true
}

#[test]
fn after_control_c_both_keys_work_until_one_is_confirmed() {
    for (option, stays, goes) in [("key", "shown", "key"), ("--keep-old", "key", "shown")] {
        let sandbox = Sandbox::with_vault();
        let stopped = converse(&sandbox, REPLACE_KEY, &[(SAVED, CONTROL_C)]);
        assert!(stopped.code != Some(0) && stopped.stdout.contains("That works already"));
        copy_key(&sandbox, &stopped.stdout);
        assert!(works(&sandbox, "--key-file shown") && works(&sandbox, "--key-file key"));
        sandbox.run("list").failed(0, "`sparekey-cli recovery confirm key`");
        assert_eq!(sandbox.json("recovery status")["unconfirmed"], json!(["recoveryKey"]));
        sandbox.run("recovery confirm codes").failed(0, "nothing to confirm");

        sandbox.json(&format!("recovery confirm {option}"));
        assert!(works(&sandbox, &format!("--key-file {stays}")));
        assert!(!works(&sandbox, &format!("--key-file {goes}")));
        assert_eq!(sandbox.run("list").stderr, "");
    }
}

#[test]
fn redirected_shares_work_after_control_c_and_a_failed_print_changes_nothing() {
    let sandbox = Sandbox::with_vault();
    let make = "recovery trustees --shares 2 --threshold 2";
    sandbox.write("old", sandbox.run(make).succeeded());
    let redirected = |to: &str, dialogue: &[(&str, &str)]| {
        let line = format!("exec \"$0\" {make} --password-file password --sheets papers >{to}");
        converse_through(&sandbox, &["/bin/sh", "-c", &line, PROGRAM], dialogue)
    };
    let sheets = || sandbox.path("papers").read_dir().unwrap().count();
    let before = sandbox.read(VAULT);
    assert!(redirected("/dev/full", &[]).stdout.contains("Nothing was changed"));
    assert!(sandbox.read(VAULT) == before && sheets() == 0);

    assert!(redirected("new", &[(SAVED, CONTROL_C)]).stdout.contains("share 2"));
    assert!(works(&sandbox, "--share-file new") && works(&sandbox, "--share-file old"));
    assert_eq!(sheets(), 2);
}

#[test]
fn a_recovery_that_is_interrupted_has_its_password_and_keeps_its_backups() {
    let sandbox = Sandbox::with_vault();
    sandbox.json("add --title Second");
    let recover = "recover --key-file key --new-password-file new-password";
    copy_key(&sandbox, &converse(&sandbox, recover, &[(SAVED, CONTROL_C)]).stdout);
    sandbox.write("password", sandbox.read("new-password"));
    assert!(works(&sandbox, "--key-file shown") && works(&sandbox, "--key-file key"));
    sandbox.refuses("backups prune --yes", 1, "old backups are kept");
    let confirm = "recovery confirm --password-file password";
    converse(&sandbox, confirm, &[(SAVED, "y")]).succeeded();
    assert!(sandbox.json("backups prune --yes")["deleted"].as_u64().unwrap() > 0);
}

#[test]
fn papers_that_cannot_work_beside_the_old_say_so_and_no_changes_nothing() {
    let sandbox = Sandbox::with_vault();
    converse(&sandbox, REPLACE_KEY, &[(SAVED, CONTROL_C)]);
    let before = sandbox.read(VAULT);
    let declined = converse(&sandbox, REPLACE_KEY, &[(SAVED, "n")]);
    assert_eq!(declined.code, Some(1));
    for words in ["does not work yet", "not in effect", "Nothing was changed"] {
        assert!(declined.stdout.contains(words), "{}", declined.stdout);
    }
    assert!(sandbox.read(VAULT) == before);
}
