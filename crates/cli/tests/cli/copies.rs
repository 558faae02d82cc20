//! `merge` and `backups`.

use std::fs;

use serde_json::json;

use crate::sandbox::{Sandbox, VAULT};

fn with_copy() -> Sandbox {
    let sandbox = Sandbox::with_vault();
    sandbox.write("copy", sandbox.read(VAULT));
    sandbox
}

#[test]
fn merging_keeps_both_sides_and_a_conflict_can_be_settled() {
    let sandbox = with_copy();
    sandbox.json("edit First --username here --folder Work");
    sandbox.json("edit First --username there --tag old --vault copy");
    sandbox.json("add --title Second --vault copy");
    let copy = sandbox.read("copy");
    assert_eq!(sandbox.json("merge copy"), json!({ "conflicts": 1 }));
    assert!(sandbox.read("copy") == copy);
    let items = sandbox.json("list");
    assert_eq!(
        [&items[0]["folder"], &items[0]["tags"][0], &items[1]["title"]],
        ["Work", "old", "Second"]
    );

    let values = sandbox.json("conflicts")[0]["values"].clone();
    let mut both = [0, 1].map(|index| values[index]["value"].as_str().unwrap());
    assert_eq!(sandbox.json("resolve First field.username --keep 2")["username"], both[1]);
    both.sort_unstable();
    assert_eq!(both, ["here", "there"]);
    assert_eq!(sandbox.json("merge copy"), json!({ "conflicts": 0 }));
}

#[test]
fn a_copy_under_a_retired_key_is_reviewed_and_brings_no_old_password() {
    let sandbox = with_copy();
    sandbox.json("add --title Planted --vault copy");
    sandbox.json("passwd --new-password-file new-password");
    sandbox.refuses("merge copy --password-file new-password", 2, "only there  Planted");
    sandbox.json("merge copy --password-file new-password --yes");
    assert_eq!(sandbox.titles("--password-file new-password"), ["First", "Planted"]);
    sandbox.refuses("list", 3, "not right");
}

#[test]
fn a_copy_with_another_password_needs_it_and_a_damaged_one_is_refused() {
    let sandbox = with_copy();
    sandbox.json("add --title Second --vault copy");
    sandbox.json("passwd --new-password-file new-password --vault copy");
    sandbox.refuses("merge copy", 3, "--source-password-file");
    sandbox.json("merge copy --source-password-file new-password");
    assert_eq!(sandbox.titles(""), ["First", "Second"]);
    sandbox.refuses("merge password", 4, "not a Sparekey vault");
}

#[test]
fn a_backup_brings_back_items_and_keeps_newer_ones() {
    let sandbox = Sandbox::with_vault();
    sandbox.json("add --title Second");
    sandbox.json("rm First Second --forever --yes");
    sandbox.json("add --title Third");
    assert_eq!(sandbox.json("backups list").as_array().unwrap().len(), 3);
    sandbox.refuses("backups restore", 2, "which backup");
    sandbox.refuses("backups restore 9", 1, "no such backup");
    assert_eq!(sandbox.json("backups restore 3 --item Second")["restored"], 1);
    assert_eq!(sandbox.titles(""), ["Second", "Third"]);
}

#[test]
fn the_newest_whole_backup_replaces_a_lost_or_damaged_vault() {
    let sandbox = Sandbox::with_vault();
    sandbox.json("add --title Second");
    sandbox.json("add --title Third");
    fs::remove_file(sandbox.path(VAULT)).unwrap();
    assert_eq!(sandbox.json("backups restore")["replaced"], true);
    assert_eq!(sandbox.titles(""), ["First", "Second", "Third"]);

    sandbox.write(VAULT, "garbage");
    sandbox.write(sandbox.json("backups list")[0]["path"].as_str().unwrap(), "garbage");
    sandbox.json("backups restore");
    assert_eq!(sandbox.titles(""), ["First", "Second"]);
}

#[test]
fn pruning_deletes_only_what_the_old_password_opens() {
    let sandbox = Sandbox::with_vault();
    sandbox.json("add --title Second");
    assert!(
        sandbox.run("passwd --new-password-file new-password").stderr.contains("backups prune")
    );
    assert_eq!(sandbox.json("backups prune --password-file new-password --yes")["deleted"], 1);
    let left = sandbox.json("backups list");
    assert_eq!(left.as_array().unwrap().len(), 1);
    assert!(sandbox.read(left[0]["path"].as_str().unwrap()) == sandbox.read(VAULT));
}

#[test]
fn a_saved_copy_opens_and_overwrites_nothing() {
    let sandbox = Sandbox::with_vault();
    sandbox.json("backups copy spare");
    assert_eq!(sandbox.titles("--vault spare"), ["First"]);
    sandbox.refuses("backups copy spare", 1, "already a file");
}
