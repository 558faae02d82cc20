//! `init`, `passwd` and damaged files.

use std::os::unix::fs::{PermissionsExt, symlink};

use crate::sandbox::{PASSWORD, Sandbox, VAULT, text};

/// The header is JSON in the clear.
fn header_has(sandbox: &Sandbox, words: &str) -> bool {
    String::from_utf8_lossy(&sandbox.read(VAULT)).contains(words)
}

#[test]
fn init_makes_a_private_file_and_never_overwrites() {
    let sandbox = Sandbox::empty();
    let made = sandbox.json("init");
    assert_eq!(made.as_object().unwrap().len(), 1);
    let groups: Vec<usize> = text(&made["recovery_key"]).split('-').map(str::len).collect();
    assert_eq!(groups, [6, 6, 6, 6, 6, 6, 6, 7]);
    assert_eq!(sandbox.path(VAULT).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert!(!header_has(&sandbox, PASSWORD) && !header_has(&sandbox, &text(&made["recovery_key"])));
    sandbox.refuses("init", 1, "already a file");
}

#[test]
fn init_warns_of_weak_choices() {
    let sandbox = Sandbox::empty();
    sandbox.write("password", "Password1");
    let outcome = sandbox.run("init --profile legacy --cipher xchacha20-poly1305");
    sandbox.write("key", outcome.succeeded());
    assert!(outcome.stderr.contains("very weak") && outcome.stderr.contains("Legacy"));
    assert!(header_has(&sandbox, "pbkdf2") && header_has(&sandbox, "xchacha20-poly1305"));
    assert!(sandbox.titles("").is_empty());
    // Without --json the output is the bare key, so it can be read back.
    assert_eq!(sandbox.json("recovery rehearse --key-file key")["complete"], true);
}

#[test]
fn the_password_profile_and_cipher_can_change_and_the_key_still_works() {
    let sandbox = Sandbox::with_vault();
    sandbox.json(
        "passwd --profile custom --memory 20 --passes 2 --lanes 1 --cipher xchacha20-poly1305",
    );
    assert!(header_has(&sandbox, "20480") && header_has(&sandbox, "xchacha20-poly1305"));
    sandbox.json("passwd --new-password-file new-password");
    assert!(header_has(&sandbox, "20480") && header_has(&sandbox, "xchacha20-poly1305"));
    sandbox.refuses("list", 3, "not right");
    assert_eq!(sandbox.titles("--password-file new-password"), ["First"]);
    sandbox.json("recover --key-file key --new-password-file password");
    assert_eq!(sandbox.titles(""), ["First"]);
}

#[test]
fn a_save_goes_through_a_link() {
    let sandbox = Sandbox::with_vault();
    symlink(VAULT, sandbox.path("link")).unwrap();
    sandbox.json("add --vault link --title Second");
    assert!(sandbox.path("link").is_symlink());
    assert_eq!(sandbox.titles(""), ["First", "Second"]);
}

#[test]
fn damage_is_exit_code_4_and_never_a_wrong_password() {
    let sandbox = Sandbox::with_vault();
    let whole = sandbox.read(VAULT);
    let mut damaged = vec![b"title,password\n".to_vec(), [&whole[..], b"\n"].concat()];
    for at in (0..12).chain((12..whole.len()).step_by(97)).chain([whole.len() - 1]) {
        damaged.push(whole[..at].to_vec());
        damaged.push([&whole[..at], &[whole[at] ^ 0x20], &whole[at + 1..]].concat());
    }
    for bytes in damaged {
        sandbox.write(VAULT, bytes);
        sandbox.refuses("list", 4, "error");
    }
    sandbox.refuses("add --title x", 4, "damaged");
    sandbox.refuses("recover --key-file key --new-password-file new-password", 4, "damaged");
}
