//! A private home folder, and the program run inside it.

use std::{
    fs,
    io::Write,
    path::PathBuf,
    process::{Command, Output, Stdio},
    sync::LazyLock,
};

use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_sparekey-cli");
pub const PASSWORD: &str = "unsworn gravy tiptoeing cobalt";
pub const NEW_PASSWORD: &str = "ladle sprawl monsoon quibble";
pub const VAULT: &str = "vault.sparekey";
/// The secret of RFC 4226 and RFC 6238.
pub const OTP_SECRET: &str = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";

/// A vault with one login, and its recovery key. It has the lightest profile that users can choose.
static TEMPLATE: LazyLock<(Vec<u8>, String)> = LazyLock::new(|| {
    let sandbox = Sandbox::empty();
    let key = text(
        &sandbox.json("init --profile custom --memory 19 --passes 2 --lanes 1")["recovery_key"],
    );
    sandbox.write("secret", "first secret\n");
    sandbox.json("add --title First --username me --secret-file secret");
    (sandbox.read(VAULT), key)
});

/// Holds the files `password` and `new-password`, and with a vault also `key`.
pub struct Sandbox(TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn empty() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("password", format!("{PASSWORD}\n"));
        sandbox.write("new-password", format!("{NEW_PASSWORD}\n"));
        sandbox
    }

    pub fn with_vault() -> Self {
        let sandbox = Self::empty();
        sandbox.write(VAULT, &TEMPLATE.0);
        sandbox.write("key", &TEMPLATE.1);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// `program`, in this sandbox and cut off from the user's desktop.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("SPAREKEY_HOME", self.path("home"))
            .env("SPAREKEY_VAULT", VAULT)
            .env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}", self.path("no-bus").display()))
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// The program with `line`'s words. It is given `password` unless the line names another file.
    pub fn cli(&self, line: &str) -> Command {
        let mut command = self.command(PROGRAM);
        command.args(arguments(line));
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        finish(&mut self.cli(line))
    }

    pub fn run_with_input(&self, line: &str, input: &[u8]) -> Outcome {
        let mut child = self.cli(line).stdin(Stdio::piped()).spawn().unwrap();
        // The program may refuse before it has read everything.
        let _ = child.stdin.take().unwrap().write_all(input);
        child.wait_with_output().unwrap().into()
    }

    /// Runs with `--json`, and expects success.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("--json {line}")).json()
    }

    /// Expects the exit code, a message with `words` in it, and an untouched vault.
    #[track_caller]
    pub fn refuses(&self, line: &str, code: i32, words: &str) {
        let before = fs::read(self.path(VAULT)).ok();
        let outcome = self.run(&format!("--json {line}"));
        outcome.failed(code, words);
        assert_eq!(outcome.stdout, "", "{line}");
        assert!(fs::read(self.path(VAULT)).ok() == before, "{line} changed the vault");
    }

    /// The titles that `list` gives with these further arguments.
    #[track_caller]
    pub fn titles(&self, more: &str) -> Vec<String> {
        let items = self.json(&format!("list {more}"));
        items.as_array().unwrap().iter().map(|item| text(&item["title"])).collect()
    }

    /// Writes each text of a JSON list to `stem1`, `stem2` and so on.
    pub fn write_each(&self, stem: &str, texts: &Value) {
        for (number, value) in (1..).zip(texts.as_array().unwrap()) {
            self.write(&format!("{stem}{number}"), text(value));
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeded(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        &self.stdout
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.succeeded()).unwrap()
    }

    #[track_caller]
    pub fn failed(&self, code: i32, words: &str) {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(words), "{words:?} is not in: {}", self.stderr);
    }
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

pub fn arguments(line: &str) -> Vec<&str> {
    let mut words: Vec<&str> = line.split_whitespace().collect();
    if !words.contains(&"--password-file") {
        words.splice(..0, ["--password-file", "password"]);
    }
    words
}

pub fn finish(command: &mut Command) -> Outcome {
    let program = command.get_program().to_owned();
    command.output().unwrap_or_else(|cause| panic!("could not run {program:?}: {cause}")).into()
}

#[track_caller]
pub fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text")).to_owned()
}
