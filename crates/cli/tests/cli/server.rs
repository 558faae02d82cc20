//! Commands against the real server.

use std::{
    fs,
    path::Path,
    time::{Duration, Instant},
};

use serde_json::json;

use crate::{
    household::*,
    sandbox::{PROGRAM, Sandbox, VAULT, finish, text},
    terminal::converse_through,
};

const WAITING: &str = "`sparekey-cli recovery cancel`";

#[test]
fn a_change_on_top_of_another_computers_reaches_the_server_or_says_that_it_has_not() {
    let (a, b, mut server) = sharing_a_server();
    a.json("recovery codes");
    let new_key = text(&b.json("recovery key")["recovery_key"]);
    assert_eq!(server.rescue_with(&a.read("key")).code, Some(3));
    a.json("recovery codes");
    b.json(PASSWD);
    Sandbox::empty().refuses(&server.sign_in(), 3, "");
    Sandbox::empty().json(&format!("{} {WITH_NEW_PASSWORD}", server.sign_in()));

    server.stop();
    let unsent = b.run(&format!("passwd --new-password-file password {WITH_NEW_PASSWORD}"));
    unsent.failed(0, "The server does not have this computer's latest security change");
    assert_eq!(b.json("recovery status")["lagging"][0]["kind"], "server");
    server.resume(None);
    let lagging = b.json("recovery status")["lagging"].clone();
    assert!(lagging.as_array().unwrap().iter().all(|lag| lag["kind"] != "server"), "{lagging}");
    Sandbox::empty().json(&server.sign_in());
    server.let_hours_pass(2);
    server.rescue_with(new_key.as_bytes()).failed(0, "The server waits");
}

#[test]
fn every_command_warns_of_a_freeze_and_cancelling_disables_the_key() {
    let (a, _b, mut server) = sharing_a_server();
    assert_eq!(a.json("recovery cancel"), json!({ "cancelled": false }));
    assert_eq!(a.run("list").stderr, "");
    server.rescue_with(&a.read("key")).succeeded();
    for line in ["list", "add --title Second", "recovery status", "server devices", "sync"] {
        let stderr = a.run(line).stderr;
        assert!(stderr.contains(WAITING) && !stderr.contains("In step"), "{line}: {stderr}");
    }
    a.refuses("recovery key", 1, "its security cannot change meanwhile");
    a.refuses("recovery cancel", 2, "even if they are your own");
    a.run("recovery cancel --yes").failed(0, "`sparekey-cli recovery key`");
    assert_eq!(a.run("list").stderr, "");

    let rehearsal = a.run("recovery rehearse --key-file key");
    let said = rehearsal.succeeded();
    assert!(said.contains("disabled") && said.contains("`sparekey-cli recovery key`"), "{said}");
    assert!(!said.contains("get you back in"), "{said}");
    let rehearsal = a.json("recovery rehearse --key-file key");
    assert_eq!(
        [&rehearsal["complete"], &rehearsal["disabled"]],
        [&json!(false), &json!(["recoveryKey"])]
    );

    a.write("key", text(&a.json("recovery replace-disabled")["recovery_key"]));
    assert_eq!(a.json("recovery rehearse --key-file key")["complete"], true);
    server.let_hours_pass(2);
    server.rescue_with(&a.read("key")).failed(0, "The server waits");
}

#[test]
fn a_freeze_is_withdrawn_by_the_password_or_by_the_key() {
    for proof in ["", "--key-file key --password-file missing"] {
        let (a, _b, server) = sharing_a_server();
        server.rescue_with(&a.read("key")).succeeded();
        assert_eq!(a.json(&format!("recovery withdraw {proof}")), json!({ "withdrawn": true }));
        a.run("sync").failed(0, "In step");
        assert_eq!(a.json("recovery rehearse --key-file key")["complete"], true);
    }
}

#[test]
fn a_freeze_is_cancelled_without_the_password() {
    let (a, _b, mut server) = sharing_a_server();
    server.rescue_with(&a.read("key")).succeeded();
    finish(a.command(PROGRAM).args(["recovery", "cancel", "--yes"])).failed(0, "was cancelled");
    server.let_hours_pass(2);
    server.rescue_with(&a.read("key")).failed(3, "was cancelled");
}

#[test]
fn a_server_that_hangs_or_is_down_costs_a_command_about_two_seconds() {
    let (a, _b, mut server) = sharing_a_server();
    a.json("server move-guardian server");
    let timed = |line| {
        let started = Instant::now();
        (a.run(line), started.elapsed())
    };
    let usual = timed("add --title Second").1;
    server.hang();
    for line in ["list", "add --title Third"] {
        let (outcome, took) = timed(line);
        outcome.failed(0, "Could not ask the server");
        // Waiting for the guardian's other work as well would take five seconds more.
        assert!(took < usual + Duration::from_millis(4500), "{line} took {took:?}");
    }
    server.stop();
    a.run("list").failed(0, "Could not ask the server");
}

#[test]
fn a_rescue_prints_the_commands_that_finish_it() {
    let (a, _b, mut server) = sharing_a_server();
    let new = Sandbox::empty();
    new.write("ann's key", a.read("key"));
    let printed_command = |stderr: &str| stderr.split('`').nth(1).unwrap().to_owned();
    let folder = Path::new(PROGRAM).parent().unwrap().display();
    let in_shell = |line: String| format!("PATH={folder}:$PATH; {line}");

    let mut first = new.cli(&format!("server rescue {} --key-file", server.place));
    let again = printed_command(&finish(first.arg("ann's key")).stderr);
    server.let_hours_pass(25);
    let released = finish(later(new.command("sh").args(["-c", &in_shell(again)]), "+25h"));
    released.failed(0, "The sealed vault is at");
    let recover = in_shell(printed_command(&released.stderr));
    let password = String::from_utf8(new.read("new-password")).unwrap();
    let dialogue = [("password: ", password.trim()), ("again: ", password.trim()), ("[y/N] ", "y")];
    server.stop();
    server.resume(None);
    converse_through(&new, &["/bin/sh", "-c", &recover], &dialogue).succeeded();
    let vault = "--vault home/Personal.sparekey";
    assert_eq!(new.titles(&format!("{vault} {WITH_NEW_PASSWORD}")), ["First"]);
}

#[test]
fn a_device_is_removed_by_the_start_of_its_id() {
    let (a, b, server) = sharing_a_server();
    b.refuses(&server.sign_in(), 1, "already a file");
    let devices = a.json("server devices");
    let [own, other] = [0, 1].map(|index| text(&devices[index]["id"]));
    a.refuses("server revoke nonsense", 2, "No device's id starts like that");
    a.refuses(&format!("server revoke {}", &own[..8]), 2, "That is this computer");
    a.json(&format!("server revoke {}", other[..8].to_uppercase()));
    assert_eq!(a.json("server devices").as_array().unwrap().len(), 1);
    b.run("sync").failed(1, "server connect");
}

#[test]
fn a_restored_server_is_put_right_and_accepted() {
    let (a, _b, mut server) = sharing_a_server();
    a.run("server accept").failed(0, "no sign of a restore");
    server.copy_data("data", "backup");
    a.json(PASSWD);
    server.copy_data("backup", "data");
    let sync = format!("sync {WITH_NEW_PASSWORD}");
    for _ in 0..2 {
        a.run(&sync).failed(4, "`sparekey-cli server accept`");
    }
    Sandbox::empty().refuses(&server.sign_in(), 3, "");
    a.run(&format!("server accept {WITH_NEW_PASSWORD}")).failed(0, "was accepted");
    a.run(&sync).failed(0, "In step");
}

#[test]
fn unlinking_keeps_the_servers_edits_and_tells_the_folder() {
    let (a, b, _server) = sharing_a_server();
    fs::create_dir(a.path("folder")).unwrap();
    a.json("sync --folder folder");
    b.json("add --title Second");
    b.json("sync");
    assert_eq!(a.json("server unlink --yes"), json!({ "account_deleted": true }));
    let stranger = Sandbox::empty();
    stranger.write(VAULT, a.read("folder/vault.sparekey"));
    stranger.refuses("server devices", 2, "not linked");
    assert_eq!(stranger.titles(""), ["First", "Second"]);
}
