//! Everything the guardian remembers about one vault.

use serde::{Deserialize, Serialize};
use sparekey_crypto::Id;
use zeroize::Zeroizing;

use crate::{
    Error, Event,
    alerts::Alerts,
    email::EmailGate,
    event::Log,
    gates::GateSecret,
    passkey::PasskeyGates,
    starters::Starter,
    wait::{Request, WaitLength},
};

const VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct State {
    version: u32,
    pub vault_name: String,
    /// Counts the owner's updates. It dates secrets and starters without trusting a clock.
    pub revision: u32,
    pub applied_updates: Vec<Id>,
    pub last_unlock: i64,
    pub starters: Vec<Starter>,
    pub secrets: Vec<GateSecret>,
    pub email: EmailGate,
    pub passkeys: PasskeyGates,
    pub wait_length: WaitLength,
    pub request: Option<Request>,
    pub last_recovery_start: Option<i64>,
    pub alerts: Alerts,
    pub log: Log,
}

impl State {
    pub fn new() -> Self {
        Self { version: VERSION, ..Self::default() }
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let state = serde_json::from_slice::<Self>(bytes).ok();
        state.filter(|state| state.version == VERSION).ok_or(Error::GuardianDamaged)
    }

    pub fn encode(&self) -> Result<Zeroizing<Vec<u8>>, Error> {
        // Room enough that growing rarely leaves an unwiped copy behind.
        let mut bytes = Zeroizing::new(Vec::with_capacity(64 * 1024));
        serde_json::to_writer(&mut *bytes, self).map_err(|_| Error::GuardianDamaged)?;
        Ok(bytes)
    }

    /// For what the guardian itself witnessed, which the vault's audit trail does not have yet.
    pub fn record(&mut self, event: Event, now: i64) {
        self.log.push(event.clone(), now);
        self.alerts.raise(event, now);
    }
}
