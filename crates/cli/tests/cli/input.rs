//! Options, secret files and limits.

use std::fs::File;

use crate::sandbox::{PASSWORD, PROGRAM, Sandbox, VAULT, finish};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn a_password_unlocks_however_it_was_composed_and_saved() {
    let sandbox = Sandbox::empty();
    let (composed, decomposed) =
        ("caf\u{e9} \u{c5} 🔑 \u{d55c}", "cafe\u{301} A\u{30a} 🔑 \u{1112}\u{1161}\u{11ab}");
    sandbox.write("password", decomposed);
    sandbox.json("init");
    let marked = format!("\u{feff}{composed}\r\n");
    for (form, bytes) in [
        ("composed", composed.into()),
        ("decomposed", format!("{decomposed}\n").into()),
        ("Notepad's UTF-8", marked.clone().into()),
        ("PowerShell's UTF-16", utf16(&marked, u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16", utf16(composed, u16::to_le_bytes)),
        ("unmarked big-endian UTF-16", utf16(composed, u16::to_be_bytes)),
    ] {
        sandbox.write("password", bytes);
        assert_eq!(sandbox.run("list").code, Some(0), "{form}");
    }
    for other in [format!("{composed}\n\n"), format!("{composed} \n")] {
        sandbox.write("password", other);
        sandbox.refuses("list", 3, "ends with a space or a blank line");
    }
    sandbox.write("password", b"caf\xe9");
    sandbox.refuses("list", 4, "Save it again as UTF-8");
}

#[test]
fn standard_input_supplies_one_secret() {
    let sandbox = Sandbox::with_vault();
    sandbox.run_with_input("list --password-file -", PASSWORD.as_bytes()).succeeded();
    sandbox.run_with_input("edit First --secret-file -", b"piped\r\n").succeeded();
    assert_eq!(sandbox.json("list --reveal")[0]["password"], "piped");
    let twice =
        sandbox.run_with_input("edit First --password-file - --secret-file -", PASSWORD.as_bytes());
    twice.failed(2, "only one secret");
}

#[test]
fn the_option_beats_the_variable_and_the_home_folder_has_the_default() {
    let sandbox = Sandbox::with_vault();
    finish(sandbox.cli("init").env_remove("SPAREKEY_VAULT")).succeeded();
    assert!(sandbox.titles("--vault home/Personal.sparekey").is_empty());
    let before_the_command = format!("--vault {VAULT} --json --password-file password list");
    let items = finish(sandbox.cli(&before_the_command).env("SPAREKEY_VAULT", "elsewhere")).json();
    assert_eq!(items[0]["title"], "First");
}

#[test]
fn misuse_is_exit_code_2() {
    let sandbox = Sandbox::with_vault();
    for (line, words) in [
        ("frobnicate", "unrecognized"),
        ("add", "--title"),
        ("add --title x --password hunter2", "unexpected"),
        ("add --title x --expires 2031-02-30", "not a real date"),
        ("edit First", "Say what to change"),
        ("otp First --at soon", "invalid value"),
        ("recover --key-file key", "--new-password-file"),
        ("recovery trustees --shares 3 --threshold 4", "at most all"),
        ("recovery trustees --shares 3 --threshold 1", "at least 2"),
        ("recovery trustees --shares 17 --threshold 2", "2 and 16"),
        ("init --vault other --profile custom", "go together"),
        ("init --vault other --profile custom --memory 1 --passes 2 --lanes 1", "19 to 4096"),
        ("init --vault other --password-file /dev/null", "is empty"),
    ] {
        sandbox.refuses(line, 2, words);
    }
    assert!(!sandbox.path("other").exists());
    finish(sandbox.command(PROGRAM).arg("list")).failed(2, "--password-file");
}

#[test]
fn a_missing_file_is_exit_code_1() {
    let sandbox = Sandbox::with_vault();
    sandbox.refuses("list --vault absent", 1, "no vault at");
    sandbox.refuses("add --title x --secret-file absent", 1, "Could not read absent");
}

#[test]
fn past_a_limit_is_exit_code_5() {
    let sandbox = Sandbox::with_vault();
    sandbox.write("long", "x".repeat((1 << 20) + 1));
    sandbox.refuses("edit First --secret-file long", 5, "1 MiB");
    sandbox.refuses("edit First --secret-file /dev/zero", 5, "1 MiB");
    File::create(sandbox.path("huge")).unwrap().set_len((100 << 20) + 1).unwrap();
    sandbox.refuses("attachments add First huge", 5, "100 MiB");
    sandbox.write("long", "x".repeat(1 << 20) + "\n");
    sandbox.json("edit First --secret-file long");
}
