//! Security changes and recoveries on two computers.

use std::fs;

use serde_json::json;

use crate::{
    household::*,
    sandbox::{Sandbox, VAULT, finish, text},
};

const WITH_THIRD: &str = "--password-file third";
const RECOVER: &str = "recover --key-file key --new-password-file third";

fn give_third_password(computers: [&Sandbox; 2]) {
    computers.iter().for_each(|it| it.write("third", "pewter lantern orchid sleet"));
}

/// Runs the same steps through a folder and through the server.
fn either_way(steps: impl Fn(&Sandbox, &Sandbox)) {
    let (a, b) = sharing_a_folder();
    give_third_password([&a, &b]);
    steps(&a, &b);
    let (a, b, _server) = sharing_a_server();
    give_third_password([&a, &b]);
    steps(&a, &b);
}

#[test]
fn a_recovery_takes_the_newest_copy_whose_password_was_forgotten() {
    either_way(|a, b| {
        a.json(PASSWD);
        a.json(&format!("add --title Newest {WITH_NEW_PASSWORD}"));
        a.json(&format!("sync {WITH_NEW_PASSWORD}"));
        b.json(RECOVER);
        b.json(&format!("sync {WITH_THIRD}"));
        for computer in [b, a] {
            assert_eq!(computer.titles(WITH_THIRD), ["First", "Newest"]);
        }
    });
}

#[test]
fn a_kit_made_on_one_computer_recovers_the_other_and_the_old_kit_asks() {
    either_way(|a, b| {
        b.write("new-key", text(&a.json("recovery key")["recovery_key"]));
        b.json("add --title Unsynced");
        b.refuses(RECOVER, 2, "does not open the copy at");
        b.json("recover --key-file new-key --new-password-file third");
        assert_eq!(a.titles(WITH_THIRD), ["First", "Unsynced"]);
    });
}

#[test]
fn an_old_kit_goes_on_with_yes_and_leaves_the_newer_copy_alone() {
    let (a, b) = sharing_a_folder();
    give_third_password([&a, &b]);
    a.json("recovery key");
    let newer = a.read("folder/vault.sparekey");
    b.run(&format!("{RECOVER} --yes")).failed(0, "Keep your old kit and password");
    assert_eq!(b.titles(WITH_THIRD), ["First"]);
    assert!(a.read("folder/vault.sparekey") == newer);
}

#[test]
fn a_change_on_a_computer_that_has_not_synced_loses_nothing_and_is_taken_up_at_once() {
    either_way(|a, b| {
        b.write_each("share", &a.json("recovery trustees --shares 2 --threshold 2")["shares"]);
        a.json("add --title Newest");
        a.json("sync");
        assert_eq!(b.json(PASSWD), json!({}));
        assert_eq!(a.titles(WITH_NEW_PASSWORD), ["First", "Newest"]);
        a.refuses("list", 3, "not right");
        let shares = "--share-file share1 --share-file share2";
        assert_eq!(
            b.json(&format!("recovery rehearse {shares} {WITH_NEW_PASSWORD}"))["complete"],
            true
        );
        b.run(&format!("sync {WITH_NEW_PASSWORD}")).failed(0, "In step");
    });
}

#[test]
fn passwd_reaches_the_folder_before_any_sync() {
    let (a, _) = sharing_a_folder();
    a.json(PASSWD);
    let (stranger, copy) = (Sandbox::empty(), a.read("folder/vault.sparekey"));
    stranger.write(VAULT, copy);
    stranger.refuses("list", 3, "not right");
    assert_eq!(stranger.titles(WITH_NEW_PASSWORD), ["First"]);
}

#[test]
fn backups_stay_while_the_folder_lags() {
    let (a, _) = sharing_a_folder();
    let prune = format!("backups prune --yes {WITH_NEW_PASSWORD}");
    without_folder(&a, || {
        let changed = a.run(&format!("--json {PASSWD}"));
        assert!(text(&changed.json()["advice"][0]).contains("Keep your old kit and password"));
        assert!(changed.stderr.contains("Keep your old kit") && !changed.stderr.contains("prune"));
        let status = a.json(&format!("recovery status {WITH_NEW_PASSWORD}"));
        assert_eq!(status["lagging"][0]["kind"], "folder");
        a.refuses(&prune, 1, "old backups are kept");
    });
    assert!(a.json(&prune)["deleted"].as_u64().unwrap() > 0);
}

#[test]
fn a_computer_that_lags_is_named_until_it_is_given_up() {
    let (a, b) = sharing_a_folder();
    b.json("add --title Second");
    b.json("sync");
    a.run("recovery key").failed(0, "recovery stop-waiting");
    let synced = a.run("sync");
    synced.failed(0, "has not synced since");
    assert!(!synced.stderr.contains("In step"));
    let computer = text(&a.json("recovery status")["lagging"][0]["computer"]);
    a.refuses("recovery stop-waiting nobody", 2, "recovery status");
    a.json(&format!("recovery stop-waiting {computer}"));
    a.run("sync").failed(0, "In step");
}

#[test]
fn sync_mentions_conflicts_until_they_are_settled() {
    let (a, b) = sharing_a_folder();
    a.json("edit First --username here");
    b.json("edit First --username there");
    assert_eq!(a.json("sync").as_object().unwrap().len(), 2);
    let synced = b.run("--json sync");
    synced.failed(0, "left 1 conflict");
    assert_eq!(synced.json()["conflicts"], 1);
    b.json("resolve First field.username --keep 1");
    assert!(!b.run("sync").stderr.contains("conflict"));
}

#[test]
fn a_half_written_file_is_waited_for_and_at_last_set_aside() {
    let (a, b) = (Sandbox::with_vault(), Sandbox::with_vault());
    let file = "folder/vault.sparekey";
    a.json("add --title Second");
    let whole = a.read(VAULT);
    fs::create_dir(b.path("folder")).unwrap();
    let files = || b.path("folder").read_dir().unwrap().count();
    for length in [20, whole.len() / 2] {
        b.write(file, &whole[..length]);
        b.run("sync --folder folder").failed(1, "still arriving");
        assert_eq!(files(), 1);
    }
    b.write(file, &whole);
    b.run("sync").failed(0, "In step");
    assert_eq!(b.titles(""), ["First", "Second"]);

    b.write(file, &whole[..whole.len() / 2]);
    b.run("sync").failed(1, "still arriving");
    finish(later(&mut b.cli("sync"), "+11m")).failed(0, "In step");
    assert_eq!(b.titles(&format!("--vault {file}")), ["First", "Second"]);
}

/// A has `new-password` and the item Here. B has `third` and the item There. Both have `key`.
fn forked() -> (Sandbox, Sandbox) {
    let (a, b) = sharing_a_folder();
    give_third_password([&a, &b]);
    a.json("add --title Here");
    a.json(PASSWD);
    b.json("add --title There");
    without_folder(&a, || b.json("passwd --new-password-file third"));
    (a, b)
}

#[test]
fn a_fork_is_joined_with_either_side_staying() {
    for (side, stays, goes) in
        [("mine", WITH_THIRD, WITH_NEW_PASSWORD), ("theirs", WITH_NEW_PASSWORD, WITH_THIRD)]
    {
        let (a, b) = forked();
        let sync = format!("sync {WITH_THIRD}");
        b.run(&sync).failed(3, "--source-password-file");
        b.run(&format!("recovery key {WITH_THIRD}")).failed(3, "another master password");
        b.run(&format!("{sync} --source-password-file password")).failed(3, "not right");
        let sync = format!("{sync} --source-password-file new-password");
        b.run(&sync).failed(1, "sync --keep");
        assert!(b.json(&format!("{sync} --keep {side}"))["file"].is_string());
        a.json(&format!("sync {stays}"));
        for computer in [&a, &b] {
            assert_eq!(computer.titles(stays), ["First", "Here", "There"]);
            computer.refuses(&format!("list {goes}"), 3, "not right");
        }
        assert_eq!(b.json(&format!("recovery rehearse --key-file key {stays}"))["complete"], true);
    }
}

#[test]
fn a_held_copy_opens_by_its_own_kit() {
    let (a, b) = sharing_a_folder();
    give_third_password([&a, &b]);
    b.refuses(&format!("{RECOVER} --held-copy"), 2, "holds no copy");
    a.json("add --title Here");
    b.write("key", text(&a.json("recovery key")["recovery_key"]));
    a.json("passwd --new-password-file third");
    b.json("add --title There");
    without_folder(&a, || b.json(PASSWD));

    b.run(&format!("sync {WITH_NEW_PASSWORD}")).failed(3, "recover --held-copy");
    let recover = "recover --held-copy --key-file key --new-password-file password";
    b.write("key", text(&b.json(&format!("{recover} {WITH_NEW_PASSWORD}"))["recovery_key"]));
    assert_eq!(a.titles(""), ["First", "Here", "There"]);
    assert_eq!(b.json("recovery rehearse --key-file key")["complete"], true);
}

#[test]
fn changes_under_a_replaced_key_are_listed_and_then_merged_or_discarded() {
    for verdict in ["merge", "discard"] {
        let (a, b) = sharing_a_folder();
        without_folder(&a, || a.json(PASSWD));
        b.json("add --title Late");
        a.write_each("share", &b.json("recovery trustees --shares 2 --threshold 2")["shares"]);
        let sync = format!("sync {WITH_NEW_PASSWORD}");
        a.run(&sync).failed(1, "sync --review");
        let listed = a.json(&format!("{sync} --review"));
        assert_eq!([&listed[0]["title"], &listed[1]["kind"]], ["Late", "wayInAdded"]);
        let rehearse = "recovery rehearse --share-file share1 --share-file share2";
        let rehearse = format!("{rehearse} {WITH_NEW_PASSWORD}");
        if verdict == "merge" {
            a.refuses(&format!("{sync} --review merge"), 2, "--yes");
            a.json(&format!("{sync} --review merge --yes"));
            assert_eq!(a.titles(WITH_NEW_PASSWORD), ["First", "Late"]);
            assert_eq!(a.json(&rehearse)["complete"], true);
        } else {
            a.json(&format!("{sync} --review discard"));
            assert_eq!(a.titles(WITH_NEW_PASSWORD), ["First"]);
            a.refuses(&rehearse, 3, "share1");
        }
        assert_eq!(a.json(&format!("{sync} --review")), json!([]));
    }
}
