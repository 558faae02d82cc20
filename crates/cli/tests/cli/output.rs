//! What is printed, and what happens when it cannot be.

use std::{fs::File, io};

use crate::sandbox::{PROGRAM, Sandbox, VAULT, arguments, finish};

#[test]
fn vault_text_cannot_act_on_the_terminal() {
    let sandbox = Sandbox::with_vault();
    let hostile = "<script>\u{1b}]0;owned\u{7}\u{9b}2J\r\u{202e}\u{7f}end\nPassword  forged";
    sandbox.write("text", hostile);
    let mut edit = sandbox.cli("edit First --secret-file text --notes-file text");
    for option in ["--title", "--username", "--url", "--folder", "--tag"] {
        edit.args([option, hostile]);
    }
    let mut printed = vec![finish(edit.args(["--field", &format!("{hostile}={hostile}")]))];
    let item = &sandbox.json("list --reveal")[0];
    assert_eq!([&item["title"], &item["password"], &item["fields"][0]["value"]], [hostile; 3]);

    let id = item["id"].as_str().unwrap();
    printed.push(finish(sandbox.cli(&format!("attachments add {id} text --name")).arg(hostile)));
    printed.push(finish(sandbox.cli("list --vault").arg(hostile)));
    for line in ["list --reveal", "list --reveal --json", "show ID --reveal", "attachments list ID"]
    {
        printed.push(sandbox.run(&line.replace("ID", id)));
    }
    for outcome in printed {
        let all = outcome.stdout + &outcome.stderr;
        assert!(all.contains("<script>"), "{all}");
        assert!(!all.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202e}'), "{all:?}");
        assert!(!all.contains("\nPassword  forged"), "{all}");
    }
}

#[test]
fn a_reader_that_left_is_no_error_but_a_full_device_is() {
    let sandbox = Sandbox::with_vault();
    for line in ["list", "list --json", "show First --field password", "completions bash"] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let outcome = finish(sandbox.cli(line).stdout(writer));
        assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""), "{line}");
    }
    if cfg!(target_os = "linux") {
        finish(sandbox.cli("list").stdout(full_device())).failed(1, "Could not print");
        finish(sandbox.cli("rm First").stderr(full_device())).succeeded();
    }
}

fn full_device() -> File {
    File::options().write(true).open("/dev/full").unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn nothing_changes_if_new_secrets_cannot_be_printed() {
    let sandbox = Sandbox::with_vault();
    let before = sandbox.read(VAULT);
    for line in [
        "init --vault other",
        "recover --key-file key --new-password-file new-password --json",
        "recovery key",
        "recovery trustees --shares 3 --threshold 2 --json",
    ] {
        finish(sandbox.cli(line).stdout(full_device())).failed(1, "Nothing was changed");
        let mut closed = sandbox.command("sh");
        closed.args(["-c", "exec \"$@\" >&-", "sh", PROGRAM]).args(arguments(line));
        finish(&mut closed).failed(1, "standard output is closed");
        // A socket, because a pipe's other end may briefly live on in another test's fork.
        let (ours, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
        ours.shutdown(std::net::Shutdown::Both).unwrap();
        finish(sandbox.cli(line).stdout(std::os::fd::OwnedFd::from(theirs)))
            .failed(1, "Broken pipe");
        assert!(sandbox.read(VAULT) == before && !sandbox.path("other").exists(), "{line}");
    }
}

#[test]
fn completions_are_a_script_that_bash_accepts() {
    let sandbox = Sandbox::empty();
    sandbox.write("completions", sandbox.run("completions bash").succeeded());
    let script = "source ./completions; COMP_WORDS=(sparekey-cli recovery tr); COMP_CWORD=2; \
                  $(complete -p sparekey-cli | grep -o '_spare[^ ]*') sparekey-cli tr recovery; echo ${COMPREPLY[@]}";
    assert_eq!(finish(sandbox.command("bash").args(["-c", script])).succeeded(), "trustees\n");
}
