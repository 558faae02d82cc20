//! Watching every guardian on this computer, whether its vault is unlocked, locked or not open.

use std::{fs, path::PathBuf, time::SystemTime};

use serde::Serialize;
use sparekey_crypto::Id;
use sparekey_guardian::{Entry, Event, Status, WaitStatus};

use super::{
    Runtime, VaultGuardian,
    local::{Computer, LOCK_ENDING, Local},
};
use crate::{Engine, Error};

const RETRY_SECONDS: i64 = 20;

/// Raises no keychain dialog, and does not touch the keychain while no vault has a guardian.
pub struct Watch {
    computer: Computer,
    runtime: Runtime,
    seen: Vec<(PathBuf, Option<SystemTime>)>,
    retry_at: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Waiting {
    pub vault: Id,
    pub vault_name: String,
    pub wait: WaitStatus,
}

/// No recovery is waiting only if both lists are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, ts_rs::TS)]
pub struct Survey {
    pub waiting: Vec<Waiting>,
    pub unasked: Vec<Unasked>,
}

/// A guardian that could not be asked, and so may have a recovery waiting.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
pub struct Unasked {
    pub vault: Id,
    pub host: GuardianHost,
    pub reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum GuardianHost {
    Keychain,
    Server,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub title: &'static str,
    pub text: String,
    /// The vault whose wait this notice should offer to cancel.
    pub cancels: Option<Id>,
}

impl Notice {
    pub(super) fn of(vault: Id, status: &Status, entries: &[Entry]) -> Option<Self> {
        let is_running_wait = |entry: &&Entry| {
            status
                .wait
                .is_some_and(|wait| entry.event == Event::WaitStarted { ends_at: wait.ends_at })
        };
        let wait = entries.iter().find(is_running_wait);
        let sentences: Vec<String> = entries.iter().map(Entry::sentence).collect();
        let can_cancel = wait.is_some() && status.wait.is_some_and(|wait| !wait.protected);
        Some(Self {
            title: wait.or(entries.first())?.event.headline(),
            text: format!("{}: {}", status.vault_name, sentences.join(" ")),
            cancels: can_cancel.then_some(vault),
        })
    }
}

/// What the guardian had for the unlocked vault's audit trail.
pub struct Tidings {
    guardian: VaultGuardian,
    events: Vec<Entry>,
}

impl VaultGuardian {
    /// Also tells a keychain that came late what it missed.
    pub fn tidings(self) -> Option<Tidings> {
        let status = self.is_needed().then(|| self.catch_up().ok()).flatten()??;
        Some(Tidings { guardian: self, events: status.events })
    }
}

impl Engine {
    pub fn guardian_watch(&self) -> Watch {
        Watch {
            computer: self.computer(),
            runtime: self.guardian.clone(),
            seen: Vec::new(),
            retry_at: None,
        }
    }

    pub fn record_tidings(&mut self, tidings: &Tidings) -> Result<(), Error> {
        self.record_guardian_events(&tidings.guardian, &tidings.events)
    }
}

impl Watch {
    /// The waits that are known. [`Watch::survey`] also tells where there may be others.
    pub fn waiting(&self) -> Vec<Waiting> {
        self.survey().waiting
    }

    /// Asks every guardian whether a recovery is waiting.
    pub fn survey(&self) -> Survey {
        let here = (self.guardians().into_iter())
            .map(|local| (local.vault, GuardianHost::Keychain, local.quietly()));
        let on_servers = self.computer.links.vaults().into_iter().filter_map(|vault| {
            Some((vault, GuardianHost::Server, Ok(self.computer.local(vault).on_server()?)))
        });
        let mut survey = Survey::default();
        for (vault, host, guardian) in on_servers.chain(here) {
            match guardian.and_then(|guardian| guardian.status()) {
                Ok(Status { vault_name, wait: Some(wait), .. })
                    if survey.waiting.iter().all(|known| known.vault != vault) =>
                {
                    survey.waiting.push(Waiting { vault, vault_name, wait });
                }
                Ok(_) | Err(sparekey_guardian::Error::GuardianMissing) => {}
                Err(why) => survey.unasked.push(Unasked { vault, host, reason: why.to_string() }),
            }
        }
        survey
    }

    /// Needs no unlocked vault, and grants nothing.
    pub fn cancel_wait(&self, vault: Id) -> Result<(), Error> {
        let local = self.computer.local(vault);
        local.waiting_guardian().cancel_wait()?;
        local.set_news(true);
        self.runtime.spawn(move || local.deliver_alerts());
        Ok(())
    }

    /// Cheap enough to call every second or two. If anything may have changed, it starts sending
    /// the queued mail and returns the notices to show.
    pub fn poll(&mut self) -> Option<Vec<Notice>> {
        let (files, now) = (self.files(), self.computer.clock.now());
        let is_retry_due = self.retry_at.is_some_and(|at| !(at - RETRY_SECONDS..at).contains(&now));
        if files == self.seen && !is_retry_due {
            return None;
        }
        (self.seen, self.retry_at) = (files, None);
        let mut notices = Vec::new();
        for local in self.guardians() {
            match self.visit(&local, &mut notices) {
                Ok(true) | Err(sparekey_guardian::Error::GuardianUnavailable(_)) => {
                    self.retry_at = Some(now + RETRY_SECONDS);
                }
                Ok(false) | Err(_) => {}
            }
        }
        Some(notices)
    }

    /// Returns whether alerts were pending.
    fn visit(
        &self,
        local: &Local,
        notices: &mut Vec<Notice>,
    ) -> Result<bool, sparekey_guardian::Error> {
        let guardian = local.quietly()?;
        local.report_failed_unlocks(&guardian)?;
        let status = guardian.status()?;
        if !status.alerts_pending {
            return Ok(false);
        }
        notices.extend(Notice::of(local.vault, &status, &guardian.take_notices()?));
        let local = local.clone();
        self.runtime.spawn(move || local.deliver_alerts());
        Ok(true)
    }

    fn files(&self) -> Vec<(PathBuf, Option<SystemTime>)> {
        let entries = fs::read_dir(&self.computer.folder).into_iter().flatten().flatten();
        let mut files: Vec<_> = entries
            .map(|entry| (entry.path(), entry.metadata().and_then(|file| file.modified()).ok()))
            .collect();
        files.sort();
        files
    }

    /// Those in the keychain. A [`super::ServerListener`] watches each of the others.
    fn guardians(&self) -> Vec<Local> {
        let vaults = self.files().into_iter().filter_map(|(path, _)| {
            path.extension().filter(|ending| *ending == LOCK_ENDING)?;
            path.file_stem()?.to_str()?.parse().ok()
        });
        vaults.map(|vault| self.computer.local(vault)).filter(|local| !local.is_hosted()).collect()
    }
}
