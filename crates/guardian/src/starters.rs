//! Who may start a recovery: the recovery key, the trustees, or an enrolled device.

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Key, constant_time_eq, sha256};

use crate::{DAY, Error, Event, Guardian, state::State};

/// How long a cancelled starter stays disabled while nobody unlocks the vault.
const DISABLED_FOR: i64 = 30 * DAY;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Starter {
    pub proof_hash: Bytes,
    /// The revision that replaced it. It still gets the secrets of its own time, for old backups.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub retired_in: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cancelled_at: Option<i64>,
}

impl Starter {
    pub fn is_proved_by(&self, proofs: &[Key]) -> bool {
        proofs.iter().any(|proof| constant_time_eq(&sha256(proof.expose()), &self.proof_hash))
    }
}

impl State {
    /// The starters that `proofs` prove and that may act now. Never empty.
    pub fn admitted_starters(&self, proofs: &[Key], now: i64) -> Result<Vec<Starter>, Error> {
        self.admitted(|starter| starter.is_proved_by(proofs), now)
    }

    pub fn admitted(
        &self,
        is_meant: impl Fn(&&Starter) -> bool,
        now: i64,
    ) -> Result<Vec<Starter>, Error> {
        let mut refusal = Error::ProofNeeded;
        let mut admitted = Vec::new();
        for starter in self.starters.iter().filter(is_meant) {
            match self.check_enabled(starter, now) {
                Ok(()) => admitted.push(starter.clone()),
                Err(error) => refusal = error,
            }
        }
        if admitted.is_empty() { Err(refusal) } else { Ok(admitted) }
    }

    fn check_enabled(&self, starter: &Starter, now: i64) -> Result<(), Error> {
        let Some(cancelled_at) = starter.cancelled_at else { return Ok(()) };
        if starter.retired_in.is_some() {
            return Err(Error::StarterRevoked);
        }
        let is_waiting = self.request.as_ref().is_some_and(|request| request.started_by(starter));
        let seconds = cancelled_at.max(self.last_unlock) + DISABLED_FOR - now;
        if is_waiting || seconds <= 0 { Ok(()) } else { Err(Error::StarterDisabled { seconds }) }
    }

    /// A starter that is listed again keeps its cancellation.
    pub fn set_starters(&mut self, proof_hashes: &[Bytes]) {
        for starter in &mut self.starters {
            starter.retired_in = if proof_hashes.contains(&starter.proof_hash) {
                None
            } else {
                starter.retired_in.or(Some(self.revision))
            };
        }
        for proof_hash in proof_hashes {
            if !self.starters.iter().any(|starter| starter.proof_hash == *proof_hash) {
                let proof_hash = proof_hash.clone();
                self.starters.push(Starter { proof_hash, retired_in: None, cancelled_at: None });
            }
        }
    }
}

impl Guardian {
    /// For a guardian that missed a change, or was restored from a backup: disables what the owner
    /// has seen `cancelled`, and ends a freeze begun with anything but the `current` starters.
    pub fn disown(&self, current: &[Bytes], cancelled: &[Bytes]) -> Result<(), Error> {
        self.transact(|state, now| {
            let mut ends_request = false;
            for starter in &mut state.starters {
                let (hash, request) = (&starter.proof_hash, state.request.as_ref());
                let is_forgotten = starter.cancelled_at.is_none() && cancelled.contains(hash);
                let is_stale = !current.contains(hash)
                    && request.is_some_and(|request| request.is_freeze_by(hash));
                if is_forgotten || is_stale {
                    ends_request |= request.is_some_and(|request| request.started_by(starter));
                    starter.cancelled_at = Some(now);
                }
            }
            if ends_request {
                (state.request, state.last_recovery_start) = (None, None);
                state.record(Event::RecoveryCancelled, now);
            }
            Ok(())
        })
    }

    /// Whether `proofs` prove any starter, even one that is disabled or replaced.
    pub fn recognises(&self, proofs: &[Key]) -> Result<bool, Error> {
        self.transact(|state, _| Ok(state.starters.iter().any(|known| known.is_proved_by(proofs))))
    }
}
