//! `sparekey-server` itself, as real processes.

use std::{
    collections::BTreeSet,
    fs,
    io::{BufRead, BufReader, Lines},
    process::{Child, ChildStdout, Command, Stdio},
    sync::Mutex,
    thread,
    time::{Duration, Instant},
};

use sparekey_crypto::{SecretText, random};
use sparekey_guardian::mail::Security;
use sparekey_sync::{Client, Error, Refusal, Server};

use crate::{databases::Place, raw_account::*, smtp_server::SmtpServer};

const WRITERS: usize = 20;
const WRITES_EACH: usize = 4;

struct Instance {
    process: Child,
    output: Lines<BufReader<ChildStdout>>,
    printed: Vec<String>,
}

fn program(place: &Place) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sparekey-server"));
    command.args(place.arguments()).args(["--listen", "127.0.0.1:0"]);
    command
}

impl Instance {
    fn start(command: &mut Command) -> Self {
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(process.stdout.take().unwrap()).lines();
        let mut instance = Self { process, output, printed: Vec::new() };
        while instance.printed.last().is_none_or(|line| !line.starts_with("Listening")) {
            instance.printed.push(instance.output.next().unwrap().unwrap());
        }
        instance
    }

    fn printed(&self, label: &str) -> Option<&str> {
        self.printed.iter().find_map(|line| Some(line.strip_prefix(label)?.trim()))
    }

    fn server(&self) -> Server {
        Server::find_verified(
            self.printed("Address:").unwrap(),
            self.printed("Fingerprint:").unwrap(),
        )
        .unwrap()
    }

    fn open_account(&self) -> (RawAccount, Client) {
        RawAccount::open(
            &self.server(),
            &SecretText::from(self.printed("Invitation:").unwrap()),
            "owner",
        )
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

on_both_databases!(it_starts_with_an_invitation_stops_cleanly_and_keeps_its_identity);

fn it_starts_with_an_invitation_stops_cleanly_and_keeps_its_identity(place: Place) {
    let mut first = Instance::start(&mut program(&place));
    let (account, client) = first.open_account();
    let count = client.news(None).unwrap();
    let held_open = thread::spawn(move || client.news(count));
    thread::sleep(Duration::from_millis(300));
    Command::new("kill").arg(first.process.id().to_string()).status().unwrap();
    assert!(first.process.wait().unwrap().success());
    assert_eq!(first.output.next().unwrap().unwrap(), "Stopped.");
    assert!(matches!(held_open.join().unwrap(), Ok(None) | Err(Error::ServerUnreachable(..))));

    let second = Instance::start(&mut program(&place));
    assert_eq!(
        (second.printed("Fingerprint:"), second.printed("Invitation:")),
        (first.printed("Fingerprint:"), None)
    );
    let account = RawAccount { server: second.server(), ..account };
    assert_eq!(&*stored(&account.client(Some(&account.enrol()), false)).recovery_data, b"first");

    let run = |arguments: &[&str]| {
        let output = program(&place).args(arguments).output().unwrap();
        output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
    };
    let invitation = run(&["invite"]).unwrap().rsplit(' ').next().unwrap().into();
    RawAccount::open(&second.server(), &invitation, "second");
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("export.sparekey");
    assert!(
        run(&["export", "owner", file.to_str().unwrap()]).is_some()
            && fs::read(&file).unwrap() == b"first"
    );
    assert_eq!(run(&["export", "owner", file.to_str().unwrap()]), None, "it never overwrites");
    assert!(run(&["remove", "owner"]).is_some() && run(&["remove", "owner"]).is_none());
    assert_eq!(run(&["accounts"]).unwrap(), "second\t5\n");
}

#[test]
fn a_supplied_certificate_is_served() {
    // The mail server makes a certificate for localhost under an authority of its own.
    let (place, files) = (Place::sqlite(), SmtpServer::start(Security::Tls));
    let mut command = program(&place);
    command
        .arg("--certificate")
        .arg(files.file("server.pem"))
        .arg("--key")
        .arg(files.file("server.key"));
    let instance = Instance::start(&mut command);
    let address = instance.printed("Address:").unwrap().replace("127.0.0.1", "localhost");
    assert_eq!(Server::find(&address, ""), Err(Error::ServerNotVerified(address.clone())));

    let authority = sparekey_crypto::Bytes({
        use rustls::pki_types::{CertificateDer, pem::PemObject};
        CertificateDer::from_pem_file(files.file("ca.pem")).unwrap().to_vec()
    });
    let trusting = Server { address: address.clone(), authority, publicly_trusted: false };
    assert_eq!(trusting.agent().get(format!("{address}/health")).call().unwrap().status(), 200);
}

/// Appends a line to the stored text, unless an earlier try that got no answer did.
fn append(account: &RawAccount, client: &Client, line: &str) -> Result<(), Error> {
    let lock = client.lock(None)?;
    let mut text = String::from_utf8(lock.stored.unwrap().recovery_data.0).unwrap();
    if !text.lines().any(|known| known == line) {
        text += &format!("\n{line}");
    }
    client.write(&account.upload(lock.lock_identifier, text.as_bytes())).map(drop)
}

#[test]
fn two_instances_lose_no_acknowledged_write_of_twenty_writers_when_one_is_killed() {
    let place = Place::postgres();
    let [mut doomed, survivor] = thread::scope(|scope| {
        let starting = [(); 2].map(|()| scope.spawn(|| Instance::start(&mut program(&place))));
        starting.map(|instance| instance.join().unwrap())
    });
    let (first, _) = doomed.open_account();
    let second = RawAccount { server: survivor.server(), ..first.clone() };
    assert_eq!(first.server.authority, second.server.authority);
    let acknowledged = Mutex::new(Vec::new());
    let deadline = Instant::now() + Duration::from_secs(300);

    thread::scope(|scope| {
        for writer in 0..WRITERS {
            let (device, accounts, acknowledged) =
                (first.enrol(), [&first, &second], &acknowledged);
            scope.spawn(move || {
                let clients = accounts.map(|account| account.client(Some(&device), true));
                let (mut instance, mut written) = (writer % 2, 0);
                while written < WRITES_EACH && Instant::now() < deadline {
                    let line = format!("writer {writer} write {written}");
                    match append(accounts[instance], &clients[instance], &line) {
                        Ok(()) => {
                            acknowledged.lock().unwrap().push((line, instance));
                            written += 1;
                        }
                        Err(Error::Refused(Refusal::LockHeld | Refusal::LockLost)) => {
                            thread::sleep(Duration::from_millis(random::below(400) as u64));
                        }
                        Err(Error::ServerUnreachable(..) | Error::BadAnswer(_))
                            if instance == 0 =>
                        {
                            instance = 1
                        }
                        Err(other) => panic!("{other}"),
                    }
                }
            });
        }
        let is_midway = |done: &[(String, usize)]| {
            done.len() >= WRITERS * WRITES_EACH / 3
                && done.iter().any(|(_, instance)| *instance == 0)
        };
        while !is_midway(&acknowledged.lock().unwrap()) && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(5));
        }
        doomed.process.kill().unwrap();
    });

    let acknowledged: BTreeSet<String> =
        acknowledged.into_inner().unwrap().into_iter().map(|(line, _)| line).collect();
    let text =
        String::from_utf8(stored(&second.client(Some(&second.enrol()), false)).recovery_data.0)
            .unwrap();
    assert_eq!(acknowledged.len(), WRITERS * WRITES_EACH);
    assert_eq!(text.lines().skip(1).map(str::to_owned).collect::<BTreeSet<_>>(), acknowledged);
}
