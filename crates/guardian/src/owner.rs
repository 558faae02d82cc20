//! What the holder of the unlocked vault tells the guardian, and may ask of it.

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Id, Key};

use crate::{
    AlertSettings, Entry, Error, Event, Gate, Guardian, HeldSecret, PasskeyCredential, WaitStatus,
    gates::GateSecret,
    mail::{Address, messages},
    starters::Starter,
    state::State,
    wait::WaitLength,
};

const UPDATES_REMEMBERED: usize = 32;

/// Brings the guardian in line with one saved change to the vault. Applying it twice is harmless.
///
/// Secrets and passkeys are only ever added, so that older backups stay recoverable.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Update {
    pub id: Id,
    pub vault_name: String,
    /// The SHA-256 of the guardian proof of every key, set of trustees and device now enrolled.
    pub starters: Vec<Bytes>,
    pub secrets: Vec<(Gate, Key)>,
    pub passkeys: Vec<(Id, PasskeyCredential)>,
    /// A confirmed address. `None` keeps the present one.
    pub address: Option<Address>,
    /// `None` while no route has a wait.
    pub wait_seconds: Option<i64>,
    pub alerts: AlertSettings,
    /// What the change did, for the alerts.
    pub events: Vec<Event>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    pub vault_name: String,
    /// The proof hashes of every starter so far, replaced or not.
    pub starters: Vec<Bytes>,
    /// Those of them that were replaced.
    #[serde(default)]
    pub replaced: Vec<Bytes>,
    pub secrets: Vec<HeldSecret>,
    pub wait: Option<WaitStatus>,
    /// The proof hashes that a cancellation disabled.
    pub cancelled: Vec<Bytes>,
    /// Known only while email alerts or the wait are on.
    pub address: Option<Address>,
    /// Whether there may be mail to deliver or notices to take.
    pub alerts_pending: bool,
    pub queued_alerts: usize,
    /// Why the last alert could not be sent.
    pub delivery_failure: Option<String>,
    /// What the vault's audit trail does not have yet.
    pub events: Vec<Entry>,
}

impl Status {
    /// Whether the starter with this proof hash is known, and not replaced.
    pub fn counts_on(&self, starter: &Bytes) -> bool {
        self.starters.contains(starter) && !self.replaced.contains(starter)
    }

    /// For a [`crate::Store`] that keeps an index of what it stores.
    pub fn of_stored(state: &[u8]) -> Result<Self, Error> {
        Ok(State::decode(state)?.status())
    }
}

impl State {
    fn status(&self) -> Status {
        let cancelled = self.starters.iter().filter(|starter| starter.cancelled_at.is_some());
        let replaced = self.starters.iter().filter(|starter| starter.retired_in.is_some());
        Status {
            replaced: replaced.map(|starter| starter.proof_hash.clone()).collect(),
            vault_name: self.vault_name.clone(),
            starters: self.starters.iter().map(|starter| starter.proof_hash.clone()).collect(),
            secrets: self.secrets.iter().map(GateSecret::describe).collect(),
            wait: self.request.as_ref().map(|request| request.status),
            cancelled: cancelled.map(|starter| starter.proof_hash.clone()).collect(),
            address: self.alerts.address.clone(),
            alerts_pending: self.alerts.are_pending(),
            queued_alerts: self.alerts.queued(),
            delivery_failure: self.alerts.last_failure.clone(),
            events: self.log.0.clone(),
        }
    }

    fn set_address(&mut self, address: &Address) {
        self.email.set_address(address);
        self.alerts.address = Some(address.clone());
    }

    fn apply(&mut self, update: &Update, now: i64) {
        self.revision += 1;
        self.applied_updates.insert(0, update.id);
        self.applied_updates.truncate(UPDATES_REMEMBERED);
        self.vault_name.clone_from(&update.vault_name);

        // Under the old settings, so that whoever redirects or silences the alerts sets one off.
        for event in &update.events {
            self.alerts.raise(event.clone(), now);
        }
        if update.events.contains(&Event::RecoveryCompleted) {
            self.request = None;
            self.last_recovery_start = None;
        }

        self.set_starters(&update.starters);
        for (gate, key) in &update.secrets {
            self.add_secret(*gate, key.clone());
        }
        for (id, credential) in &update.passkeys {
            self.passkeys.add(*id, credential.clone());
        }
        if let Some(address) = &update.address {
            self.set_address(address);
        }
        self.alerts.settings = update.alerts.clone();
        if !update.alerts.email && update.wait_seconds.is_none() {
            self.alerts.address = None;
        }
    }
}

impl Guardian {
    /// Starts with no secret, as on a server, where every account can be frozen.
    pub fn set_up(&self) -> Result<(), Error> {
        self.transact_or(|| Ok(State::new()), |_, _| Ok(()))
    }

    /// For an address that the server confirmed itself. The former one is told.
    pub fn set_address(&self, address: &Address) -> Result<(), Error> {
        self.transact(|state, now| {
            if !state.email.has_address(address) {
                state.alerts.raise(Event::GuardianChanged, now);
            }
            state.set_address(address);
            Ok(())
        })
    }

    /// Alerts the owner to something that the server saw.
    pub fn witness(&self, event: Event) -> Result<(), Error> {
        self.transact(|state, now| {
            state.record(event, now);
            Ok(())
        })
    }

    /// The first update that brings a secret sets the guardian up.
    pub fn apply(&self, update: &Update) -> Result<(), Error> {
        let wait_length = update.wait_seconds.map(WaitLength::new).transpose()?;
        self.transact_or(
            || (!update.secrets.is_empty()).then(State::new).ok_or(Error::GuardianMissing),
            |state, now| {
                if !state.applied_updates.contains(&update.id) {
                    state.wait_length = wait_length.unwrap_or(state.wait_length);
                    state.apply(update, now);
                }
                Ok(())
            },
        )
    }

    pub fn status(&self) -> Result<Status, Error> {
        self.transact(|state, _| Ok(state.status()))
    }

    /// The owner is still around, so what was cancelled stays disabled for another 30 days.
    pub fn note_unlock(&self) -> Result<Status, Error> {
        self.transact(|state, now| {
            // Otherwise the time is of no use, and an ordinary unlock writes nothing.
            let is_disabled =
                |starter: &Starter| starter.cancelled_at.is_some() && starter.retired_in.is_none();
            if state.starters.iter().any(is_disabled) {
                state.last_unlock = now;
            }
            state.alerts.note_unlock();
            Ok(state.status())
        })
    }

    /// Call it once `events`, from [`Status::events`], are safe in the vault's audit trail.
    pub fn forget_events(&self, events: &[Entry]) -> Result<(), Error> {
        self.transact(|state, _| {
            state.log.remove(events);
            Ok(())
        })
    }

    pub fn send_test_message(&self, address: &Address) -> Result<(), Error> {
        self.check_address(address)?;
        let vault_name = self.transact(|state, _| Ok(state.vault_name.clone()))?;
        Ok(self.mailer.send(&messages::test(address, &vault_name))?)
    }
}
