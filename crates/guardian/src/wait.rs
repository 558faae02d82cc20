//! The wait: a delay in which the owner can cancel a recovery.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Key, constant_time_eq, sha256};
use zeroize::Zeroizing;

use crate::{
    Claim, DAY, Error, Event, Gate, Guardian, HOUR, Standing, Status, starters::Starter,
    state::State,
};

/// The lengths that a wait may have, in seconds.
pub const WAIT_LIMITS: RangeInclusive<i64> = HOUR..=30 * DAY;
const TIME_TO_FINISH: i64 = 7 * DAY;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct WaitLength(pub i64);

impl WaitLength {
    pub fn new(seconds: i64) -> Result<Self, Error> {
        WAIT_LIMITS.contains(&seconds).then_some(Self(seconds)).ok_or(Error::WaitOutOfRange)
    }
}

impl Default for WaitLength {
    fn default() -> Self {
        Self(DAY)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct WaitStatus {
    pub started_at: i64,
    pub ends_at: i64,
    pub finish_by: i64,
    /// It follows a cancellation, so only an unlocked vault can cancel it.
    pub protected: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Request {
    pub status: WaitStatus,
    /// `None` for a freeze, whose starter has nowhere to keep a token.
    token_hash: Option<Bytes>,
    starters: Vec<Bytes>,
}

impl Request {
    pub fn started_by(&self, starter: &Starter) -> bool {
        self.starters.contains(&starter.proof_hash)
    }

    pub fn is_freeze_by(&self, starter: &Bytes) -> bool {
        self.token_hash.is_none() && self.starters.contains(starter)
    }
}

impl State {
    pub fn drop_lapsed_request(&mut self, now: i64) {
        self.request.take_if(|request| now > request.status.finish_by);
    }

    /// The open request, if `token` and `proofs` are those that started it.
    fn own_request(&self, proofs: &[Key], token: &Key) -> Result<WaitStatus, Error> {
        let request = self.request.as_ref().ok_or(Error::NoWait)?;
        let has_token = (request.token_hash.as_ref())
            .is_none_or(|hash| constant_time_eq(&sha256(token.expose()), hash));
        let is_starter = |starter| request.started_by(starter) && starter.is_proved_by(proofs);
        if has_token && self.starters.iter().any(is_starter) {
            Ok(request.status)
        } else {
            Err(Error::NotTheStarter)
        }
    }

    pub fn open_request(
        &mut self,
        starters: Vec<Starter>,
        token: Option<&Key>,
        now: i64,
    ) -> Result<WaitStatus, Error> {
        if self.request.is_some() {
            return Err(Error::WaitRunning);
        }
        let ends_at = now + self.wait_length.0;
        let status = WaitStatus {
            started_at: now,
            ends_at,
            finish_by: ends_at + TIME_TO_FINISH,
            protected: starters.iter().any(|starter| starter.cancelled_at.is_some()),
        };
        self.request = Some(Request {
            status,
            token_hash: token.map(|token| sha256(token.expose()).into()),
            starters: starters.into_iter().map(|starter| starter.proof_hash).collect(),
        });
        self.last_recovery_start = Some(now);
        self.record(Event::WaitStarted { ends_at }, now);
        Ok(status)
    }

    fn cancel_request(&mut self, now: i64) -> Result<(), Error> {
        let request = self.request.take().ok_or(Error::NoWait)?;
        for starter in self.starters.iter_mut().filter(|starter| request.started_by(starter)) {
            starter.cancelled_at = Some(now);
        }
        self.close_request(Event::RecoveryCancelled, now);
        Ok(())
    }

    fn close_request(&mut self, event: Event, now: i64) {
        self.request = None;
        self.last_recovery_start = None;
        self.record(event, now);
    }
}

/// For a stored state that came from a backup, and so may not know of a cancellation: its wait, if
/// it has one, starts again at full length and is announced again. Whoever started it keeps it.
pub fn restart_stored_wait(stored: &[u8], now: i64) -> Result<(Zeroizing<Vec<u8>>, Status), Error> {
    let mut state = State::decode(stored)?;
    state.drop_lapsed_request(now);
    if let Some(Request { status, .. }) = &mut state.request {
        let ends_at = now + state.wait_length.0.max(status.ends_at - status.started_at);
        *status =
            WaitStatus { started_at: now, ends_at, finish_by: ends_at + TIME_TO_FINISH, ..*status };
        state.record(Event::WaitStarted { ends_at }, now);
    }
    let stored = state.encode()?;
    let status = Status::of_stored(&stored)?;
    Ok((stored, status))
}

impl Guardian {
    /// The caller makes `token` and keeps it first, so that no crash leaves a wait without one.
    pub fn start_wait(&self, claim: &Claim, token: &Key) -> Result<WaitStatus, Error> {
        let Standing::Proofs(proofs) = &claim.standing else { return Err(Error::ProofNeeded) };
        self.transact(|state, now| {
            state.find_secret(Gate::Wait, claim, now)?;
            state.open_request(state.admitted_starters(proofs, now)?, Some(token), now)
        })
    }

    /// `_standing` is for a server, which tells only those who could start a wait themselves.
    pub fn running_wait(&self, _standing: &Standing) -> Result<Option<WaitStatus>, Error> {
        Ok(self.status()?.wait)
    }

    /// The request stays open until the recovery completes, so an interrupted one need not wait
    /// again. The owner, rehearsing, does not wait at all.
    pub fn finish_wait(&self, claim: &Claim, token: &Key) -> Result<Key, Error> {
        self.transact(|state, now| {
            if let Standing::Proofs(proofs) = &claim.standing {
                let seconds = state.own_request(proofs, token)?.ends_at - now;
                if seconds > 0 {
                    return Err(Error::WaitNotOver { seconds });
                }
            }
            let secret = state.find_secret(Gate::Wait, claim, now)?;
            Ok(state.release(secret, claim))
        })
    }

    /// Voids the request and disables what started it. It needs no proof, and grants nothing.
    pub fn cancel_wait(&self) -> Result<(), Error> {
        self.transact(|state, now| match &state.request {
            Some(request) if request.status.protected => Err(Error::UnlockToCancel),
            _ => state.cancel_request(now),
        })
    }

    /// As [`Self::cancel_wait`], for a caller who has the vault unlocked.
    pub fn cancel_wait_as_owner(&self) -> Result<(), Error> {
        self.transact(State::cancel_request)
    }

    /// Ends the request and disables nothing. For whoever started it, or the owner.
    pub fn withdraw_wait(&self, standing: &Standing, token: &Key) -> Result<(), Error> {
        self.transact(|state, now| {
            match standing {
                Standing::Proofs(proofs) => state.own_request(proofs, token).map(drop)?,
                Standing::Owner => state.request.as_ref().map(|_| ()).ok_or(Error::NoWait)?,
            }
            state.close_request(Event::RecoveryWithdrawn, now);
            Ok(())
        })
    }
}
