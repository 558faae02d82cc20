//! `recover` and `recovery`.

use serde_json::json;

use crate::sandbox::{Sandbox, VAULT, finish, text};

const RECOVER: &str = "recover --new-password-file new-password";

fn with_trustees() -> Sandbox {
    let sandbox = Sandbox::with_vault();
    let made = sandbox.json("recovery trustees --shares 4 --threshold 2 --name Ann --name Bo");
    assert_eq!(made.as_object().unwrap().len(), 1);
    sandbox.write_each("share", &made["shares"]);
    sandbox
}

#[test]
fn the_key_recovers_once_however_it_is_typed() {
    let sandbox = Sandbox::with_vault();
    let key = String::from_utf8(sandbox.read("key")).unwrap();
    let (without_check_group, _) = key.rsplit_once('-').unwrap();
    sandbox.write("typed", without_check_group.to_lowercase().replacen('-', " \u{2013}\r\n", 3));
    let made = sandbox.json(&format!("{RECOVER} --key-file typed"));
    assert_eq!(made.as_object().unwrap().len(), 1);
    assert_eq!(sandbox.titles("--password-file new-password"), ["First"]);
    sandbox.refuses("list", 3, "not right");
    sandbox.refuses(&format!("{RECOVER} --key-file key"), 3, "not this vault's recovery key");
    sandbox.write("key", text(&made["recovery_key"]));
    sandbox.json("recover --key-file key --new-password-file password");

    let trail = sandbox.json("recovery audit");
    let recoveries =
        trail.as_array().unwrap().iter().filter(|line| line["event"] == "recovery_completed");
    assert_eq!(recoveries.count(), 2);
}

#[test]
fn a_typo_is_located_and_no_factor_is_no_route() {
    let sandbox = Sandbox::with_vault();
    let mut key = sandbox.read("key");
    key[22] = if key[22] == b'A' { b'B' } else { b'A' };
    sandbox.write("key", key);
    sandbox.refuses(&format!("{RECOVER} --key-file key"), 3, "Group 4 has a typo");
    sandbox.refuses(RECOVER, 3, "recovery key");
}

#[test]
fn a_hex_key_and_two_halves_recover() {
    let sandbox = Sandbox::with_vault();
    let hex = text(&sandbox.json("recovery key --hex")["recovery_key"]);
    assert_eq!(hex.bytes().filter(u8::is_ascii_hexdigit).count(), 64);
    sandbox.write("hex", hex);
    sandbox.refuses(&format!("{RECOVER} --key-file key"), 3, "recovery key");
    sandbox.json("recover --key-file hex --new-password-file password");

    let made = sandbox.json("recovery key --halves");
    assert_eq!(made.as_object().unwrap().len(), 1);
    sandbox.write_each("half", &made["halves"]);
    sandbox.refuses(&format!("{RECOVER} --key-file half2"), 3, "other half");
    sandbox.json(&format!("{RECOVER} --key-file half2 --key-file half1"));
}

#[test]
fn enough_shares_recover_and_bad_ones_are_named() {
    let sandbox = with_trustees();
    sandbox.refuses(&format!("{RECOVER} --share-file share1"), 3, "not yet enough");
    sandbox.refuses(
        &format!("{RECOVER} --share-file share2 --share-file share2"),
        3,
        "Share 2 again",
    );
    let made = sandbox
        .json("recover --share-file share4 --share-file share2 --new-password-file password");
    assert_eq!(made, json!({ "recovery_key": null }));

    let three = "--share-file share1 --share-file share2 --share-file share3";
    let made =
        sandbox.json(&format!("recover {three} --replace-shares --new-password-file password"));
    sandbox.write_each("fresh", &made["shares"]);
    sandbox.refuses(&format!("{RECOVER} {three}"), 3, "share3: This Share 3 is from an older set");
    sandbox.write("two", [sandbox.read("fresh1"), sandbox.read("fresh4")].join(&b"\r\n\r\n"[..]));
    let outcome = sandbox.run(&format!("{RECOVER} --share-file share2 --share-file two"));
    outcome.succeeded();
    assert!(outcome.stderr.contains("older set") && outcome.stderr.contains("2 of 4: Ann, Bo"));
    assert_eq!(sandbox.titles("--password-file new-password"), ["First"]);
}

#[test]
fn a_further_factor_is_needed_once_required_and_a_code_is_spent() {
    let sandbox = Sandbox::with_vault();
    sandbox.refuses("recovery further-factor on", 1, "no way to recover");
    sandbox.write_each("code", &sandbox.json("recovery codes")["codes"]);
    sandbox.refuses(&format!("{RECOVER} --code-file code1"), 3, "recovery key");
    sandbox.write("key2", text(&sandbox.json("recovery further-factor on")["recovery_key"]));
    sandbox.refuses(&format!("{RECOVER} --key-file key --code-file code1"), 3, "not this vault's");
    sandbox.refuses(&format!("{RECOVER} --key-file key2"), 3, "one-time code");

    let made =
        sandbox.json("recover --key-file key2 --code-file code1 --new-password-file password");
    sandbox.write("key3", text(&made["recovery_key"]));
    sandbox.refuses(&format!("{RECOVER} --key-file key3 --code-file code1"), 3, "has been used");
    let status = sandbox.json("recovery status");
    assert_eq!(status["routes"], json!([["recoveryKey", "oneTimeCode"]]));
    assert_eq!(status["factors"][1]["left"], 9);
    sandbox.refuses("recovery remove codes --yes", 1, "no way to recover");
    sandbox.json("recovery further-factor off");
    sandbox.json(&format!("{RECOVER} --key-file key3"));
}

#[test]
fn a_removed_factor_opens_nothing_and_the_last_one_stays() {
    let sandbox = with_trustees();
    sandbox.refuses("recovery remove key", 2, "--yes");
    sandbox.json("recovery remove key --yes");
    sandbox.refuses(&format!("{RECOVER} --key-file key"), 3, "no recovery key");
    sandbox.refuses("recovery remove trustees --yes", 1, "no way to recover");
    sandbox.json(&format!("{RECOVER} --share-file share1 --share-file share3"));
}

#[test]
fn a_rehearsal_spends_nothing_and_is_remembered() {
    let sandbox = with_trustees();
    let one_share = sandbox.json("recovery rehearse --share-file share3");
    assert_eq!([&one_share["complete"], &one_share["shares"]], [&json!(false), &json!([3])]);
    sandbox.refuses("recovery rehearse --key-file key --share-file password", 3, "password: ");
    assert_eq!(sandbox.json("recovery rehearse --key-file key")["complete"], true);
    let factors = sandbox.json("recovery status")["factors"].clone();
    assert!(factors[0]["last_rehearsed"].is_i64() && factors[1]["last_rehearsed"].is_null());
    sandbox.json(&format!("{RECOVER} --key-file key"));
}

#[test]
fn a_backup_recovers_in_an_empty_home() {
    let (old, new) = (Sandbox::with_vault(), Sandbox::empty());
    old.json("add --title Second");
    new.write("found", old.read(old.json("backups list")[0]["path"].as_str().unwrap()));
    new.write("key", old.read("key"));
    new.json("backups restore found");
    new.json(&format!("{RECOVER} --key-file key"));
    assert_eq!(new.titles("--password-file new-password"), ["First", "Second"]);
    assert!(new.read("found") == old.read(VAULT));
}

#[test]
fn an_automatic_backup_is_recovered_as_a_copy() {
    let sandbox = Sandbox::with_vault();
    sandbox.json("add --title Second");
    let backup = text(&sandbox.json("backups list")[0]["path"]);
    let before = sandbox.read(&backup);
    let file = text(&sandbox.json(&format!("{RECOVER} --key-file key --vault {backup}"))["file"]);
    assert!(file.ends_with("home/Personal.sparekey") && sandbox.read(&backup) == before);
    let recovered = format!("--vault {file} --password-file new-password");
    assert_eq!(sandbox.titles(&recovered), ["First", "Second"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_computer_with_too_little_memory_is_offered_a_profile_that_fits() {
    use crate::sandbox::{PROGRAM, arguments};
    let first = Sandbox::with_vault();
    first.json("passwd --profile custom --memory 1024 --passes 2 --lanes 4");
    for choice in ["--yes", "--profile standard"] {
        let small = Sandbox::with_vault();
        small.write(VAULT, first.read(VAULT));
        let run = |line: &str| {
            let mut limited = small.command("sh");
            limited.args(["-c", "ulimit -v 900000; exec \"$@\"", "sh", PROGRAM]);
            finish(limited.args(arguments(line)))
        };
        let recover = format!("{RECOVER} --key-file key");
        let unasked = run(&recover);
        unasked.failed(2, "fits");
        assert!(unasked.stdout.is_empty() && small.read(VAULT) == first.read(VAULT));
        run(&format!("{recover} {choice}")).succeeded();
        assert!(run("list --password-file new-password").succeeded().contains("First"));
    }
}

/// A picture of the sheet's page, as a scanner would give it.
fn scan(sandbox: &Sandbox, sheet: &str, format: &str, name: &str) {
    let options = ["-r", "110", "-singlefile", format, sheet, name];
    finish(sandbox.command("pdftoppm").args(options)).succeeded();
}

#[test]
fn pictures_of_the_printed_sheets_recover() {
    let sandbox = Sandbox::with_vault();
    let kit = sandbox.json("recovery kit papers");
    let path = text(&kit["sheets"][0]);
    assert!(path.starts_with("papers/Sparekey recovery kit - vault - 2"), "{path}");
    scan(&sandbox, &path, "-png", "kit");
    let earlier_kit = sandbox.read(&path);
    let made =
        sandbox.json("recover --key-file kit.png --new-password-file password --sheets papers");
    assert_eq!(made["sheets"], json!([path.replace(".pdf", " (2).pdf")]));
    assert!(sandbox.read(&path) == earlier_kit);

    let made = sandbox
        .json("recovery trustees --name Ann --name Bo --name Cy --threshold 2 --sheets papers");
    scan(&sandbox, &text(&made["sheets"][2]), "-jpeg", "third");
    sandbox.write_each("share", &made["shares"]);
    sandbox.refuses(
        &format!("{RECOVER} --share-file third.jpg --share-file share3"),
        3,
        "Share 3 again",
    );
    sandbox.json(&format!("{RECOVER} --share-file third.jpg --share-file share1"));
    assert_eq!(sandbox.titles("--password-file new-password"), ["First"]);
}

#[test]
#[cfg(target_os = "linux")]
fn sheets_and_the_change_stand_or_fall_together() {
    let sandbox = Sandbox::with_vault();
    sandbox.refuses("recovery kit password/papers", 1, "Could not write");
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    finish(sandbox.cli("recovery kit papers --halves").stdout(full))
        .failed(1, "Nothing was changed");
    assert_eq!(sandbox.path("papers").read_dir().unwrap().count(), 0);
    let beside = sandbox.run("recovery kit . --halves");
    beside.failed(0, "in the vault's own folder");
    assert!(beside.stderr.contains("half 1 - vault") && beside.stderr.contains("half 2 - vault"));
}
