//! The secrets behind the gates, and who is asking for them.

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, FactorSecret, Id, Key};

use crate::{Error, Event, HOUR, state::State};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Gate {
    Email,
    Wait,
    Passkey(Id),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Standing {
    /// The caller has the vault unlocked and is rehearsing: nothing is spent and nobody is alerted.
    /// Whoever runs the guardian must have made sure of that.
    Owner,
    /// The guardian proofs of the factors entered so far.
    Proofs(Vec<Key>),
}

/// A request to pass a gate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Claim {
    pub standing: Standing,
    /// The verifiers of the factors in the copy of the vault being opened. They pick the secret of
    /// that copy's time from those behind the gate.
    pub verifiers: Vec<Bytes>,
}

/// What the owner may know about a secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct HeldSecret {
    pub gate: Gate,
    pub verifier: Bytes,
    /// It was released, so the vault must stop using it.
    pub spent: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct GateSecret {
    pub gate: Gate,
    key: Key,
    since: u32,
    spent: bool,
}

impl GateSecret {
    pub fn describe(&self) -> HeldSecret {
        let verifier = FactorSecret::from(self.key.clone()).verifier().into();
        HeldSecret { gate: self.gate, verifier, spent: self.spent }
    }
}

impl State {
    /// A secret is told ahead of its save and again after it, and dates from the second time.
    pub fn add_secret(&mut self, gate: Gate, key: Key) {
        let since = self.revision;
        match self.secrets.iter_mut().find(|secret| secret.key == key) {
            Some(known) => known.since = since,
            None => self.secrets.push(GateSecret { gate, key, since, spent: false }),
        }
    }

    /// The position of the secret that `claim` would get by passing `gate`.
    pub fn find_secret(&self, gate: Gate, claim: &Claim, now: i64) -> Result<usize, Error> {
        let before_revision = match &claim.standing {
            Standing::Owner => u32::MAX,
            Standing::Proofs(proofs) => {
                let starters = self.admitted_starters(proofs, now)?;
                let limits = starters.iter().map(|starter| starter.retired_in.unwrap_or(u32::MAX));
                limits.max().unwrap_or_default()
            }
        };
        let fits = |secret: &GateSecret| {
            secret.gate == gate
                && secret.since < before_revision
                && claim.verifiers.contains(&secret.describe().verifier)
        };
        self.secrets.iter().rposition(fits).ok_or(Error::GuardianMissing)
    }

    pub fn release(&mut self, position: usize, claim: &Claim) -> Key {
        match claim.standing {
            Standing::Owner => self.secrets[position].key.clone(),
            Standing::Proofs(_) => self.spend(position),
        }
    }

    pub fn spend(&mut self, position: usize) -> Key {
        self.secrets[position].spent = true;
        self.secrets[position].key.clone()
    }

    /// One recovery asks at several gates, and is announced once.
    pub fn announce_recovery(&mut self, claim: &Claim, now: i64) {
        let is_announced =
            self.last_recovery_start.is_some_and(|at| (at..at + HOUR).contains(&now));
        if matches!(claim.standing, Standing::Proofs(_)) && !is_announced {
            self.last_recovery_start = Some(now);
            self.record(Event::RecoveryStarted, now);
        }
    }
}
