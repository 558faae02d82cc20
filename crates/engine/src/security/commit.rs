//! Saving a staged change.

use std::{mem, sync::Arc};

use serde::Serialize;
use sparekey_crypto::PasswordKeys;
use sparekey_recovery::SealedRoutes;
use sparekey_vault::{AuditEvent, Protection, Transaction, Vault, VaultKey};

use super::{Change, RECOVERY_SECTION, Step, change::Target};
use crate::{Engine, Error, error::Refusal};

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
pub struct Committed {
    pub steps: Vec<Step>,
    /// If so, copies and backups from before still open the old way, and the user should be told.
    pub rotated: bool,
}

impl Engine {
    /// Saves `change` in one step and leaves its vault unlocked. Call it only once the user has
    /// saved [`Change::issued`]. After an error the same change can be committed again.
    pub fn commit(&mut self, change: &mut Change) -> Result<Committed, Error> {
        change.check()?;
        let new_keys = change.new_password_keys()?;
        self.guardian_before_commit(change)?;
        self.server_before_commit(change, new_keys.as_ref())?;
        let committed = Committed { steps: change.steps(), rotated: change.rotates() };

        let mut target = mem::replace(&mut change.target, Target::Committed);
        match self.save_change(&mut target, change, new_keys.as_ref(), &committed) {
            Ok(created) => match (created, target) {
                (Some(vault), _) => self.start_session(vault),
                (_, Target::Recovered(vault)) => self.start_session(*vault),
                _ => {}
            },
            Err(error) => {
                change.target = target;
                return Err(error);
            }
        }
        (change.password, change.current_keys) = (None, None);
        if committed.rotated {
            self.end_quick_unlock();
        }
        self.note_guardian_seat();
        self.guardian_after_commit(change, &committed);
        Ok(committed)
    }

    /// Returns the vault if it is a new one.
    fn save_change(
        &mut self,
        target: &mut Target,
        change: &Change,
        new_keys: Option<&PasswordKeys>,
        committed: &Committed,
    ) -> Result<Option<Vault>, Error> {
        let password = new_keys.or(change.current_keys.as_ref()).ok_or(Refusal::EmptyPassword)?;
        let protect = |key: VaultKey| -> Result<Protection, Error> {
            let recovery = SealedRoutes::seal(&change.setup, &key)?.to_json();
            Ok(Protection { key, password, cipher: change.cipher, recovery })
        };
        let write = |transaction: &mut Transaction| change.write(transaction, &committed.steps);

        let vault = match target {
            Target::NewVault => {
                let (location, clock) = (change.location.clone(), Arc::clone(&self.clock));
                return Ok(Some(Vault::create(
                    location,
                    protect(VaultKey::for_new_vault())?,
                    clock,
                    write,
                )?));
            }
            Target::Unlocked => self.vault_mut()?,
            Target::Recovered(vault) => vault,
            Target::Committed => return Err(Refusal::AlreadyCommitted.into()),
        };
        // Another vault may have been unlocked since the change began.
        if Some(vault.key().generation.id) != change.before.generation {
            return Err(sparekey_vault::Error::SecurityChanged.into());
        }
        let key = if committed.rotated { vault.key().rotated() } else { vault.key().clone() };
        vault.change_protection(change.before.revision, protect(key)?, write)?;
        Ok(None)
    }
}

impl Change {
    /// Whether the change could be committed. Call it before showing secrets that might be for nothing.
    pub fn check(&self) -> Result<(), Error> {
        if matches!(self.target, Target::Committed) {
            Err(Refusal::AlreadyCommitted.into())
        } else if self.password.is_none() && self.current_keys.is_none() {
            Err(Refusal::EmptyPassword.into())
        } else if self.setup.confirmed().routes().is_empty() {
            Err(sparekey_recovery::Error::NoRouteLeft.into())
        } else if !self.setup.outgrown_papers(&self.before.setup).is_empty() {
            Err(Refusal::SecretsNotShown.into())
        } else if self.server.is_some() {
            self.check_fit_for_server()
        } else {
            Ok(())
        }
    }

    fn new_password_keys(&self) -> Result<Option<PasswordKeys>, Error> {
        if !self.password_is_new && self.profile == self.before.profile {
            return Ok(None);
        }
        let password = self.password.as_ref().ok_or(Refusal::EmptyPassword)?;
        Ok(Some(PasswordKeys::new(password, self.profile)?))
    }

    fn write(&self, transaction: &mut Transaction, steps: &[Step]) {
        if let Some(fork) = &self.fork {
            transaction.join_fork(&fork.theirs, fork.theirs_stays);
        }
        transaction.set_section(RECOVERY_SECTION, &self.setup.succeeding(&self.before.setup));
        for (name, section) in &self.sections {
            transaction.set_section(name, section);
        }
        for step in steps {
            transaction.record(AuditEvent::new(transaction.now(), step.event, &step.text));
        }
        if self.skip_backup {
            transaction.skip_backup();
        }
    }
}
