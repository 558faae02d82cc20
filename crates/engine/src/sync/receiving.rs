//! Taking in one copy, or holding it until the user has answered a question about it.

use sparekey_crypto::SecretText;
use sparekey_vault::{Intake, Location, SealedVault, Snapshot};

use super::{error::SyncError, server::ServerSection};
use crate::{Engine, Error, guardian};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receipt {
    /// The copy has nothing more to give. `push` says that it lacks something and is to be replaced.
    Taken { push: bool, save_number: u64 },
    /// It waits on a [`super::SyncQuestion`], and must not be replaced meanwhile.
    Held,
}

pub(super) struct Held {
    pub source: String,
    pub state: HeldState,
}

pub(super) enum HeldState {
    /// Under a key that this device does not have.
    Sealed(Box<SealedVault>),
    /// With its password, if it took one to open.
    Forked(Box<Snapshot>, Option<SecretText>),
}

impl Engine {
    /// `source` names the folder's file or the server for the user. A copy whose save number is
    /// below `newest_seen` is refused as a rollback.
    pub fn receive(
        &mut self,
        source: &str,
        sealed: SealedVault,
        newest_seen: u64,
    ) -> Result<Receipt, Error> {
        let vault = self.vault()?;
        if sealed.header().vault != vault.header().vault {
            return Err(sparekey_vault::Error::UnrelatedCopy.into());
        }
        let generation = sealed.header().generation;
        let fork = self.session()?.sync.held.iter().find_map(|held| match &held.state {
            HeldState::Forked(theirs, password) => {
                let is_same = theirs.header().generation == generation;
                Some((theirs.key_of(sealed.header())?, password.clone().filter(|_| is_same)))
            }
            HeldState::Sealed(_) => None,
        });
        let (opened, known_password) = match fork {
            Some((key, password)) => (Snapshot::open_with_key(sealed.clone(), key), password),
            None => (vault.open_copy(sealed.clone(), None), None),
        };
        match opened {
            Ok(copy) if copy.save_number() < newest_seen => {
                Err(SyncError::RolledBack(source.to_owned()).into())
            }
            Ok(copy) => self.receive_opened(source, copy, known_password),
            Err(sparekey_vault::Error::CopyNeedsPassword) => {
                self.hold(source, HeldState::Sealed(Box::new(sealed)))
            }
            Err(error) => Err(error.into()),
        }
    }

    pub(crate) fn receive_opened(
        &mut self,
        source: &str,
        copy: Snapshot,
        password: Option<SecretText>,
    ) -> Result<Receipt, Error> {
        let vault = &mut self.session_mut()?.vault;
        let (generation, saved) = (vault.key().generation, vault.save_number());
        let intake = vault.take_in(&copy);
        let (rotated, changed) =
            (vault.key().generation != generation, vault.save_number() != saved);
        if changed {
            self.note_change();
        }
        if rotated {
            self.end_quick_unlock();
        }
        let push = match intake? {
            Intake::Merged { copy_is_behind, .. } => copy_is_behind,
            Intake::Retired => {
                self.keep_for_review(&copy)?;
                self.session_mut()?.vault.outnumber(copy.save_number())?;
                true
            }
            Intake::Forked => {
                return self.hold(source, HeldState::Forked(Box::new(copy), password));
            }
        };
        self.release(|held| held.source == source)?;
        Ok(Receipt::Taken { push, save_number: copy.save_number() })
    }

    /// Lets the password that was set on another device unlock this one, whose own may be forgotten.
    pub(crate) fn unlock_through_newer_copy(
        &mut self,
        location: &Location,
        local: &SealedVault,
        password: &SecretText,
    ) -> Result<bool, Error> {
        let (own, (mut copies, _)) = (local.header(), self.other_copies(location, local.header()));
        copies.retain(|(_, copy)| {
            copy.header().generation != own.generation && !own.follows(copy.header().generation.id)
        });
        for (source, sealed) in copies {
            let Ok(copy) = Snapshot::open(sealed, password) else { continue };
            // Only a descendant holds this file's key, so an old password gets nowhere.
            let Some(key) = copy.earlier_key(local.header()) else { continue };
            self.start_session(self.open_vault(location.clone(), local.clone(), key)?);
            // If this fails the vault is open all the same, and the next sync asks again.
            let _ = self.receive_opened(&source, copy, Some(password.clone()));
            return Ok(true);
        }
        Ok(false)
    }

    /// A guardian's secrets pass through the vault on their way to it, and must stay in this file.
    pub(super) fn check_fit_to_publish(&self) -> Result<(), Error> {
        let vault = self.vault()?;
        let for_server = ServerSection::of(vault)?.is_some_and(|section| section.holds_secrets());
        if for_server || guardian::holds_pending_secrets(vault)? {
            return Err(SyncError::GuardianIsBehind.into());
        }
        Ok(())
    }

    fn hold(&mut self, source: &str, state: HeldState) -> Result<Receipt, Error> {
        let (held, source) = (&mut self.session_mut()?.sync.held, source.to_owned());
        // In its old place, so that the question being answered stays the first.
        match held.iter_mut().find(|earlier| earlier.source == source) {
            Some(earlier) => earlier.state = state,
            None => held.push(Held { source, state }),
        }
        self.note_change();
        Ok(Receipt::Held)
    }

    pub(super) fn release(&mut self, settled: impl Fn(&Held) -> bool) -> Result<(), Error> {
        if self.session_mut()?.sync.held.extract_if(.., |held| settled(held)).count() > 0 {
            self.note_change();
        }
        Ok(())
    }
}
