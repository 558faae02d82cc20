//! Two computers with one vault, and the folder or the real server between them.

use std::{
    fs,
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command},
};

use crate::sandbox::{Outcome, PROGRAM, Sandbox, VAULT, finish, text};

pub const WITH_NEW_PASSWORD: &str = "--password-file new-password";
pub const PASSWD: &str = "passwd --new-password-file new-password";

/// The sync folder is `folder` on the first.
pub fn sharing_a_folder() -> (Sandbox, Sandbox) {
    let (a, b) = (Sandbox::with_vault(), Sandbox::with_vault());
    fs::create_dir(a.path("folder")).unwrap();
    a.json("sync --folder folder");
    b.json(&format!("sync --folder {}", a.path("folder").display()));
    a.json("sync");
    (a, b)
}

/// Runs `work` while the folder of [`sharing_a_folder`] is out of reach.
pub fn without_folder<T>(a: &Sandbox, work: impl FnOnce() -> T) -> T {
    fs::rename(a.path("folder"), a.path("away")).unwrap();
    let outcome = work();
    fs::rename(a.path("away"), a.path("folder")).unwrap();
    outcome
}

/// Both have the linked vault's recovery key in `key`.
pub fn sharing_a_server() -> (Sandbox, Sandbox, Server) {
    let (a, b, server) = (Sandbox::with_vault(), Sandbox::empty(), Server::start());
    a.json("passwd --profile standard");
    a.write("invitation", &server.invitation);
    let link = format!("server link {} --username ann --invitation-file invitation", server.place);
    a.write("key", text(&a.json(&link)["recovery_key"]));
    b.write("key", a.read("key"));
    b.json(&server.sign_in());
    assert!(b.path(VAULT).exists() && !b.path("home/Personal.sparekey").exists());
    (a, b, server)
}

/// No program has a switch for its clock, so libfaketime moves the one that it reads.
pub fn later<'a>(command: &'a mut Command, offset: &str) -> &'a mut Command {
    command
        .env("LD_PRELOAD", "/usr/$LIB/faketime/libfaketimeMT.so.1")
        .env("FAKETIME", offset)
        .envs([("DONT_FAKE_MONOTONIC", "1"), ("NO_FAKE_STAT", "1")])
}

pub struct Server {
    host: Sandbox,
    process: Option<Child>,
    listening: String,
    invitation: String,
    /// The address and the fingerprint, as arguments.
    pub place: String,
}

impl Server {
    fn start() -> Self {
        let (listening, (invitation, place)) = ("127.0.0.1:0".to_owned(), Default::default());
        let mut server =
            Self { host: Sandbox::empty(), process: None, listening, invitation, place };
        server.resume(None);
        server
    }

    /// On the same port as before.
    pub fn resume(&mut self, clock_offset: Option<&str>) {
        let program = Path::new(PROGRAM).with_file_name("sparekey-server");
        assert!(program.exists(), "build the server first: cargo build --workspace");
        let mut command = self.host.command(program.to_str().unwrap());
        command.args(["--data", "data", "--listen", &self.listening]);
        if let Some(offset) = clock_offset {
            later(&mut command, offset);
        }
        let process = self.process.insert(command.spawn().unwrap());
        for line in BufReader::new(process.stdout.take().unwrap()).lines().map(Result::unwrap) {
            let last = line.rsplit(' ').next().unwrap().to_owned();
            match line.split(' ').next().unwrap() {
                "Address:" => self.place = last,
                "Fingerprint:" => self.place += &format!(" --fingerprint {last}"),
                "Invitation:" => self.invitation = last,
                "Listening" => return self.listening = last.trim_end_matches('.').to_owned(),
                _ => {}
            }
        }
        panic!("the server did not start");
    }

    pub fn stop(&mut self) {
        if let Some(mut process) = self.process.take() {
            process.kill().unwrap();
            process.wait().unwrap();
        }
    }

    /// Connections are still taken, and never answered.
    pub fn hang(&self) {
        let id = self.process.as_ref().unwrap().id().to_string();
        finish(self.host.command("kill").args(["-STOP", &id])).succeeded();
    }

    /// Stops it to copy one folder of data over another.
    pub fn copy_data(&mut self, from: &str, to: &str) {
        self.stop();
        let to = self.host.path(to);
        let _ = fs::remove_dir_all(&to);
        finish(self.host.command("cp").args(["-a", from]).arg(to)).succeeded();
        self.resume(None);
    }

    /// A network may start only one recovery an hour.
    pub fn let_hours_pass(&mut self, hours: u8) {
        self.stop();
        self.resume(Some(&format!("+{hours}h")));
    }

    pub fn sign_in(&self) -> String {
        format!("server sign-in {} --username ann", self.place)
    }

    /// From a computer that has nothing but this key.
    pub fn rescue_with(&self, key: &[u8]) -> Outcome {
        let stranger = Sandbox::empty();
        stranger.write("key", key);
        stranger.run(&format!("server rescue {} --key-file key", self.place))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop();
    }
}
