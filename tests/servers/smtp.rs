//! Runs `smtp.py` for the Rust tests of any crate, which include this file by its path.

use std::{
    fs,
    io::{BufRead, BufReader},
    path::PathBuf,
    process::{Child, Command, Stdio},
};

use serde::Deserialize;
use sparekey_guardian::mail::{Security, SmtpAccount};
use tempfile::TempDir;

/// A message as Python's mail parser read it.
#[derive(Debug, Deserialize)]
#[allow(dead_code, reason = "each crate's tests read their own part")]
pub struct Received {
    pub recipients: Vec<String>,
    pub headers: Vec<String>,
    pub subject: String,
    pub body: String,
    pub encrypted: bool,
}

pub struct SmtpServer {
    process: Child,
    folder: TempDir,
    pub account: SmtpAccount,
}

impl SmtpServer {
    pub fn start(security: Security) -> Self {
        let folder = TempDir::new().expect("a temporary folder");
        let mode = serde_json::to_value(security).expect("a name");
        let mut process = Command::new("/usr/bin/python3")
            .args(["-c", include_str!("smtp.py")])
            .arg(folder.path())
            .args(mode.as_str())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("Python 3");
        let mut port = String::new();
        let output = process.stdout.take().expect("a pipe");
        BufReader::new(output).read_line(&mut port).expect("a line");
        let account = SmtpAccount {
            host: "localhost".into(),
            port: port.trim().parse().expect("python3-aiosmtpd and openssl are installed"),
            security,
            username: "sender".into(),
            password: "app password".into(),
            sender: "sender@example.com".parse().expect("an address"),
            private_ca: fs::read_to_string(folder.path().join("ca.pem")).ok(),
        };
        Self { process, folder, account }
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn received(&self) -> Vec<Received> {
        let lines = fs::read_to_string(self.file("mail.jsonl")).expect("the mailbox");
        let whole = lines.split_inclusive('\n').filter(|line| line.ends_with('\n'));
        whole.map(|line| serde_json::from_str(line).expect("a message")).collect()
    }
}

impl Drop for SmtpServer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The line of a message that is six digits.
pub fn code_in(body: &str) -> Option<String> {
    let is_code = |line: &&str| line.len() == 6 && line.bytes().all(|byte| byte.is_ascii_digit());
    body.lines().find(is_code).map(str::to_owned)
}
