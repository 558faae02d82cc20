//! Prompts, on a real pseudo-terminal.

use serde_json::json;

use crate::sandbox::{NEW_PASSWORD, Outcome, PASSWORD, PROGRAM, Sandbox, VAULT, finish};

/// Waits for each prompt and types its answer. `stdout` is everything that the terminal showed.
pub fn converse(sandbox: &Sandbox, line: &str, dialogue: &[(&str, &str)]) -> Outcome {
    let words: Vec<&str> = [PROGRAM].into_iter().chain(line.split(' ')).collect();
    converse_through(sandbox, &words, dialogue)
}

/// The same for any program and its arguments.
pub fn converse_through(sandbox: &Sandbox, words: &[&str], dialogue: &[(&str, &str)]) -> Outcome {
    let mut driver = sandbox.command("/usr/bin/python3");
    driver.args(["-c", include_str!("terminal.py"), &json!(dialogue).to_string()]);
    let outcome = finish(driver.args(words));
    assert_eq!(outcome.stderr, "", "{}", outcome.stdout);
    outcome
}

#[test]
fn secrets_are_asked_for_and_not_echoed() {
    let sandbox = Sandbox::empty();
    let differing = converse(&sandbox, "init", &[("password: ", PASSWORD), ("again: ", "other")]);
    assert!(differing.code == Some(1) && !sandbox.path(VAULT).exists());
    let init = converse(&sandbox, "init", &[("password: ", PASSWORD), ("again: ", PASSWORD)]);
    let add = converse(
        &sandbox,
        "add --title Typed",
        &[("password: ", PASSWORD), ("none): ", "quagga é")],
    );
    for shown in [init.succeeded(), add.succeeded()] {
        assert!(!shown.contains("gravy") && !shown.contains("quagga"), "{shown}");
    }
    assert_eq!(sandbox.json("list --reveal")[0]["password"], "quagga é");
    assert_eq!(converse(&sandbox, "list --json", &[]).code, Some(2));
}

#[test]
fn a_guided_recovery_forgives_a_mistake_and_waits_for_the_new_key_to_be_saved() {
    let sandbox = Sandbox::with_vault();
    let key = String::from_utf8(sandbox.read("key")).unwrap();
    let dialogue = |saved| {
        [
            ("to stop: ", "1"),
            ("go back): ", &key[..20]),
            ("go back): ", &key[..]),
            ("password: ", NEW_PASSWORD),
            ("again: ", NEW_PASSWORD),
            ("[y/N] ", saved),
        ]
    };
    let declined = converse(&sandbox, "recover", &dialogue(""));
    assert!(declined.code == Some(1) && declined.stdout.contains("not in effect"));
    assert!(declined.stdout.contains("old papers work, and so does the new master password"));
    assert_eq!(sandbox.titles("--password-file new-password"), ["First"]);
    assert!(converse(&sandbox, "recover", &dialogue("y")).succeeded().contains("Type the rest"));
    assert_eq!(sandbox.titles("--password-file new-password"), ["First"]);
}

#[test]
fn one_field_is_exact_in_a_pipe_and_escaped_on_a_terminal() {
    let sandbox = Sandbox::with_vault();
    sandbox.write("secret", "a\u{1b}[2Jb");
    sandbox.json("edit First --secret-file secret");
    let line = "show First --field password --password-file password";
    assert_eq!(sandbox.run(line).succeeded(), "a\u{1b}[2Jb\n");
    assert_eq!(converse(&sandbox, line, &[]).succeeded(), "a\\u{1b}[2Jb\r\n");
}
