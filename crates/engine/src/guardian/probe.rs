//! A quick question for a program that does not stay to watch: is a recovery of this vault waiting?

use std::{
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use sparekey_crypto::Id;
use sparekey_guardian::{Error::GuardianMissing, WaitStatus};

use super::local::LOCK_ENDING;
use crate::Engine;

/// No recovery is waiting only if there is no `wait`, and nobody is `unasked`.
#[derive(Clone, Debug, Default)]
pub struct Probe {
    pub wait: Option<WaitStatus>,
    /// The server or the keychain, by name, if it gave no answer.
    pub unasked: Vec<&'static str>,
    pub timed_out: bool,
}

impl Engine {
    /// Asks the keychain and the server at once, and only those that this vault has here. Raises
    /// no dialog, and needs no unlock.
    pub fn probe_for_wait(&self, vault: Id, patience: Duration) -> Probe {
        let (local, deadline) = (self.local(vault), Instant::now() + patience);
        let lock_file = local.computer.folder.join(format!("{vault}.{LOCK_ENDING}"));
        let server = local.server.is_some().then(|| ("the server", local.hosted(true)));
        let is_here = !local.is_hosted() && lock_file.exists();
        let keychain = is_here.then_some(("this computer's keychain", local));
        let mut asked = Vec::new();
        for (name, local) in server.into_iter().chain(keychain) {
            let (sender, answer) = mpsc::channel();
            // Not the runtime's work, which a program waits for before it ends.
            thread::spawn(move || drop(sender.send(local.quietly().and_then(|it| it.status()))));
            asked.push((name, answer));
        }

        let mut probe = Probe::default();
        for (name, answer) in asked {
            match answer.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(Ok(status)) => probe.wait = probe.wait.or(status.wait),
                Ok(Err(GuardianMissing)) => {}
                silence => {
                    probe.unasked.push(name);
                    probe.timed_out |= silence.is_err();
                }
            }
        }
        probe
    }
}
