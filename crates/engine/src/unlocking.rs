//! The ways into a vault that change none of its protection.

use std::{path::Path, sync::Arc};

use sparekey_crypto::{Key, PasswordKeys, SecretText};
use sparekey_recovery::FactorKind;
use sparekey_vault::{Location, SealedVault, Vault};

use crate::{Attempt, Class, Engine, Error, error::Refusal};

impl Engine {
    /// Also does what was waiting for an unlock, which may save the vault.
    pub fn unlock(&mut self, path: &Path, password: &SecretText) -> Result<(), Error> {
        self.open_with_password(path, password)?;
        self.finish_unlock(Some(password));
        Ok(())
    }

    /// Rewrites the vault only to take up a password that was set on another computer.
    pub fn unlock_to_read(&mut self, path: &Path, password: &SecretText) -> Result<(), Error> {
        self.open_with_password(path, password)
    }

    /// `attempt` holds a passkey that is set to unlock the vault.
    pub fn unlock_with_passkey(&mut self, attempt: &Attempt) -> Result<(), Error> {
        let held = attempt.factors.held();
        // Any other route must end in a recovery, which retires the factors it used.
        let is_passkey_alone = held.iter().all(|(factor, _)| factor.kind == FactorKind::Passkey);
        let key = attempt.factors.vault_key().ok().filter(|_| is_passkey_alone);
        self.unlock_with_key(attempt.path(), key.ok_or(Refusal::PasskeyDoesNotUnlock)?)
    }

    /// For quick unlock, which gives way to the password whenever a rotation is due.
    pub(crate) fn unlock_with_key(&mut self, path: &Path, vault_key: Key) -> Result<(), Error> {
        let (location, sealed) = self.read_sealed(path)?;
        if self.rotation_is_due(sealed.header()) {
            return Err(Refusal::PasswordRequired.into());
        }
        self.start_session(self.open_vault(location, sealed, vault_key)?);
        self.finish_unlock(None);
        Ok(())
    }

    /// Checks the unlocked vault's master password, before an export for instance.
    pub fn check_password(&mut self, password: &SecretText) -> Result<(), Error> {
        self.password_keys(password).map(drop)
    }

    pub(crate) fn password_keys(&self, password: &SecretText) -> Result<PasswordKeys, Error> {
        Ok(self.vault()?.header().open_password_slot(password)?.1)
    }

    pub(crate) fn read_sealed(&self, path: &Path) -> Result<(Location, SealedVault), Error> {
        let location = self.home().locate(path);
        let sealed = SealedVault::read(location.path())?;
        Ok((location, sealed))
    }

    pub(crate) fn open_vault(
        &self,
        location: Location,
        sealed: SealedVault,
        key: Key,
    ) -> Result<Vault, Error> {
        Ok(Vault::open(location, sealed, key, Arc::clone(&self.clock))?)
    }

    fn open_with_password(&mut self, path: &Path, password: &SecretText) -> Result<(), Error> {
        let (location, sealed) = self.read_sealed(path)?;
        let opened = sealed.header().open_password_slot(password).map_err(Error::from);
        if opened.as_ref().is_err_and(|error| error.class == Class::WrongSecret) {
            if self.unlock_through_newer_copy(&location, &sealed, password)? {
                return Ok(());
            }
            self.note_failed_unlock(sealed.header().vault);
            self.guardian_after_failed_unlock(sealed.header());
        }
        self.start_session(self.open_vault(location, sealed, opened?.0)?);
        Ok(())
    }

    /// Nothing here may keep the user out: what fails is tried again at the next unlock.
    fn finish_unlock(&mut self, password: Option<&SecretText>) {
        let _ = self.record_failed_unlocks();
        self.receive_set_aside();
        self.guardian_after_unlock(password);
    }
}
