use std::sync::Arc;

use crate::{Error, Store, mail::Mailer, state::State};

pub trait Clock: Send + Sync {
    /// Unix seconds.
    fn now(&self) -> i64;
}

/// The guardian of one vault. It remembers nothing itself, so any number may share a store.
#[derive(Clone)]
pub struct Guardian {
    store: Arc<dyn Store>,
    pub(crate) mailer: Arc<dyn Mailer>,
    clock: Arc<dyn Clock>,
}

impl Guardian {
    pub fn new(store: Arc<dyn Store>, mailer: Arc<dyn Mailer>, clock: Arc<dyn Clock>) -> Self {
        Self { store, mailer, clock }
    }

    pub(crate) fn transact<T>(
        &self,
        work: impl FnOnce(&mut State, i64) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.transact_or(|| Err(Error::GuardianMissing), work)
    }

    /// Changes are kept even when `work` fails, so a wrong code always counts. Its outcome is
    /// withheld unless they are durable, so a store that cannot be written gives no free guesses.
    pub(crate) fn transact_or<T>(
        &self,
        when_missing: impl FnOnce() -> Result<State, Error>,
        work: impl FnOnce(&mut State, i64) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut transaction = self.store.begin()?;
        let before = transaction.read()?;
        let mut state = match &before {
            Some(bytes) => State::decode(bytes)?,
            None => when_missing()?,
        };
        let now = self.clock.now();
        state.drop_lapsed_request(now);
        let outcome = work(&mut state, now);
        let after = state.encode()?;
        if before.as_ref() != Some(&after) {
            transaction.commit(&after)?;
        }
        outcome
    }
}
