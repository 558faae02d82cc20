//! The engine's state, and reading and changing the unlocked vault.

use std::{sync::Arc, time::Duration};

use sparekey_platform::keychain::{Keychain, SystemKeychain};
use sparekey_vault::{Clock, SystemClock, Transaction, Vault};

use crate::{Error, Home, browser, drafts, error::Refusal, guardian, items, sync, transfer};

/// The longest that a stalled disk can hold up a lock.
const TIME_TO_CLOSE: Duration = Duration::from_millis(200);

pub struct Engine {
    home: Home,
    pub(crate) clock: Arc<dyn Clock>,
    pub(crate) keychain: Arc<dyn Keychain>,
    session: Option<Session>,
    revision: u64,
    /// Sealed, so it may outlive the session.
    pub(crate) draft: drafts::Draft,
    pub(crate) guardian: guardian::Runtime,
}

/// Everything that holds plain text. Locking drops it.
pub(crate) struct Session {
    pub vault: Vault,
    pub browser: browser::State,
    pub items: items::Cache,
    pub transfer: transfer::Pending,
    pub sync: sync::State,
}

impl Engine {
    pub fn new(home: Home, clock: Arc<dyn Clock>, keychain: Arc<dyn Keychain>) -> Self {
        let (draft, guardian) = Default::default();
        Self { home, clock, keychain, session: None, revision: 0, draft, guardian }
    }

    /// With this user's home folder, and the system's clock and keychain.
    pub fn from_environment() -> Result<Self, Error> {
        Ok(Self::new(Home::from_environment()?, Arc::new(SystemClock), Arc::new(SystemKeychain)))
    }

    pub fn home(&self) -> &Home {
        &self.home
    }

    pub fn now(&self) -> i64 {
        self.clock.now()
    }

    /// Grows whenever what the engine shows may have changed.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_unlocked(&self) -> bool {
        self.session.is_some()
    }

    pub fn lock(&mut self) {
        if let Some(mut vault) = self.take_vault() {
            // If an older file was put in this one's place, memory is all that has the newer.
            let closed = self.guardian.spawn(move || {
                drop(vault.reload());
                drop(vault);
                sparekey_crypto::scrub_stack();
            });
            let _ = closed.recv_timeout(TIME_TO_CLOSE);
        }
        self.revision += 1;
        sparekey_crypto::scrub_stack();
    }

    pub fn vault(&self) -> Result<&Vault, Error> {
        Ok(&self.session()?.vault)
    }

    /// For merging, restoring and other work that [`Engine::update`] does not cover.
    pub fn vault_mut(&mut self) -> Result<&mut Vault, Error> {
        self.revision += 1;
        Ok(&mut self.session_mut()?.vault)
    }

    /// Makes and saves one set of changes: see [`Vault::update`].
    pub fn update<T>(
        &mut self,
        change: impl FnOnce(&mut Transaction) -> Result<T, sparekey_vault::Error>,
    ) -> Result<T, Error> {
        let before = self.vault()?.header().save_salt.clone();
        let outcome = self.vault_mut()?.update(change)?;
        self.note_save_after(&before);
        self.keep_matching_prepared();
        Ok(outcome)
    }

    /// Takes in what another program saved. Returns whether there was anything.
    pub fn reload(&mut self) -> Result<bool, Error> {
        let changed = self.session_mut()?.vault.reload()?;
        self.revision += u64::from(changed);
        Ok(changed)
    }

    /// For a change to what the engine shows that is no change to the vault.
    pub(crate) fn note_change(&mut self) {
        self.revision += 1;
    }

    pub(crate) fn session(&self) -> Result<&Session, Error> {
        Ok(self.session.as_ref().ok_or(Refusal::Locked)?)
    }

    pub(crate) fn session_mut(&mut self) -> Result<&mut Session, Error> {
        Ok(self.session.as_mut().ok_or(Refusal::Locked)?)
    }

    pub(crate) fn start_session(&mut self, vault: Vault) {
        let (browser, items, transfer, sync) = Default::default();
        self.session = Some(Session { vault, browser, items, transfer, sync });
        self.sign_saves_if_synced();
        self.revision += 1;
    }

    /// Ends the session, and hands over its vault.
    pub(crate) fn take_vault(&mut self) -> Option<Vault> {
        self.session.take().map(|session| session.vault)
    }

    /// A locked engine for the same computer, for slow work that must not hold this one.
    pub(crate) fn twin(&self) -> Self {
        let mut twin = Self::new(self.home.clone(), self.clock.clone(), self.keychain.clone());
        twin.guardian = self.guardian.clone();
        twin
    }
}
