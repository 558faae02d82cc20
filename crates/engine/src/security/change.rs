//! A security change that has not been saved. Dropping it changes nothing.

use std::{collections::BTreeSet, path::Path};

use serde::Serialize;
use serde_json::Value;
use sparekey_crypto::{Cipher, Id, Key, PasswordKeys, Profile, SecretText};
use sparekey_recovery::{Factor, FactorKind, KeyForm, Policy, Setup};
use sparekey_vault::{Location, Vault};

use super::{Fork, Issued, Step, setup_of};
use crate::{Engine, Error, error::Refusal, guardian, sync::server::ServerSection};

/// Holds the master password, so drop it when the vault locks.
pub struct Change {
    pub(super) target: Target,
    pub(super) location: Location,
    pub(super) before: Before,
    pub(crate) setup: Setup,
    pub(super) profile: Profile,
    pub(super) cipher: Cipher,
    pub(super) password: Option<SecretText>,
    /// The current slot's keys, which serve again unless the password or profile changes.
    pub(super) current_keys: Option<PasswordKeys>,
    pub(super) password_is_new: bool,
    /// The factors that a recovery used. Empty for any other change.
    pub(super) recovered_with: BTreeSet<FactorKind>,
    /// Other features' security settings, saved in the same step.
    pub(super) sections: Vec<(&'static str, Value)>,
    /// See [`sparekey_vault::Transaction::skip_backup`].
    pub(crate) skip_backup: bool,
    pub(crate) guardian: guardian::Staged,
    /// The link as it will be.
    pub(crate) server: Option<ServerSection>,
    /// What those settings add to [`Change::steps`].
    pub(crate) further_steps: Vec<Step>,
    /// The other device's version, if this change ends a fork.
    pub(crate) fork: Option<Fork>,
    removed: Vec<Factor>,
    /// The papers that those in `issued` take the place of.
    pub(super) replaced: Vec<Factor>,
    pub(super) issued: Issued,
    /// When the change began.
    pub(super) now: i64,
}

pub(super) enum Target {
    NewVault,
    Unlocked,
    /// Opened by a route, and shown to nobody until the recovery is saved.
    Recovered(Box<Vault>),
    Committed,
}

#[derive(Default)]
pub(super) struct Before {
    pub generation: Option<Id>,
    pub revision: u64,
    pub setup: Setup,
    pub profile: Profile,
    pub cipher: Cipher,
    pub server: Option<ServerSection>,
}

impl Engine {
    /// Stages a new vault with its recovery key. Nothing is written until it is committed.
    pub fn begin_vault(&self, path: &Path, password: &SecretText) -> Result<Change, Error> {
        let location = self.home().locate(path);
        if location.path().symlink_metadata().is_ok() {
            return Err(sparekey_vault::Error::VaultExists(location.path().to_owned()).into());
        }
        let mut change = Change::new(Target::NewVault, location, Before::default(), self.now());
        change.set_password(password)?;
        change.issue_key(KeyForm::default())?;
        Ok(change)
    }

    /// Starts a change to the unlocked vault, as this computer has it. It always takes the master
    /// password. See [`super::begin_change_on_newest`].
    pub fn begin_change(&mut self, password: &SecretText) -> Result<Change, Error> {
        self.reload()?;
        let keys = self.password_keys(password)?;
        let status = self.guardian_before_change()?;
        let mut change = self.change_with_keys(keys)?;
        change.note_guardian_status(status);
        change.password = Some(password.clone());
        Ok(change)
    }

    /// For a change that follows straight on from a password unlock.
    pub(crate) fn change_with_keys(&self, keys: PasswordKeys) -> Result<Change, Error> {
        let mut change = Change::to_vault(self.vault()?, self.now())?;
        change.current_keys = Some(keys);
        Ok(change)
    }
}

impl Change {
    fn new(target: Target, location: Location, before: Before, now: i64) -> Self {
        Self {
            target,
            location,
            setup: before.setup.clone(),
            profile: before.profile,
            cipher: before.cipher,
            server: before.server.clone(),
            before,
            password: None,
            current_keys: None,
            password_is_new: false,
            recovered_with: BTreeSet::new(),
            sections: Vec::new(),
            skip_backup: false,
            guardian: Default::default(),
            further_steps: Vec::new(),
            fork: None,
            removed: Vec::new(),
            replaced: Vec::new(),
            issued: Issued::default(),
            now,
        }
    }

    pub(super) fn to_vault(vault: &Vault, now: i64) -> Result<Self, Error> {
        let header = vault.header();
        let before = Before {
            generation: Some(header.generation.id),
            revision: vault.security_revision(),
            setup: setup_of(vault)?,
            profile: header.password.kdf.profile(),
            cipher: header.cipher,
            server: ServerSection::of(vault)?,
        };
        Ok(Self::new(Target::Unlocked, vault.location().clone(), before, now))
    }

    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The factors and policy as they will be.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// The factors and policy as they are saved.
    pub fn setup_before(&self) -> &Setup {
        &self.before.setup
    }

    pub(crate) fn server_before(&self) -> Option<&ServerSection> {
        self.before.server.as_ref()
    }

    pub(crate) fn password(&self) -> Option<&SecretText> {
        self.password.as_ref()
    }

    pub(crate) fn current_keys(&self) -> Option<&PasswordKeys> {
        self.current_keys.as_ref()
    }

    pub(crate) fn profile(&self) -> Profile {
        self.profile
    }

    pub(crate) fn set_section(&mut self, name: &'static str, section: &impl Serialize) {
        self.sections.retain(|(known, _)| *known != name);
        self.sections.push((name, serde_json::to_value(section).expect("a section is plain JSON")));
    }

    pub fn issued(&self) -> &Issued {
        &self.issued
    }

    /// The factors that opened the vault, if this change completes a recovery.
    pub fn recovered_with(&self) -> &BTreeSet<FactorKind> {
        &self.recovered_with
    }

    /// The vault that a route opened, if this change completes a recovery.
    pub(crate) fn recovered_vault(&self) -> Option<&Vault> {
        match &self.target {
            Target::Recovered(vault) => Some(vault),
            _ => None,
        }
    }

    pub fn set_password(&mut self, password: &SecretText) -> Result<(), Error> {
        if password.expose().is_empty() {
            return Err(Refusal::EmptyPassword.into());
        }
        self.check_password_for_server(password)?;
        self.password = Some(password.clone());
        self.password_is_new = true;
        Ok(())
    }

    pub fn set_profile(&mut self, profile: Profile) -> Result<(), Error> {
        profile.kdf().check()?;
        self.profile = profile;
        Ok(())
    }

    /// The strongest named profile that this computer has the memory for, if it lacks that for the
    /// one that the new password would get.
    pub fn profile_that_fits(&self) -> Option<Profile> {
        let fits = |profile: &Profile| profile.kdf().fits_in_memory();
        let smaller = [Profile::Paranoid, Profile::Hardened];
        (!fits(&self.profile)).then(|| smaller.into_iter().find(fits).unwrap_or_default())
    }

    pub fn set_cipher(&mut self, cipher: Cipher) {
        self.cipher = cipher;
    }

    /// A stricter policy also retires the key and shares: see [`Change::issue_required`].
    pub fn set_policy(&mut self, policy: Policy) {
        self.setup.policy = policy;
    }

    pub fn add_passkey(
        &mut self,
        name: &str,
        credential: Value,
        prf_output: Key,
    ) -> Result<Id, Error> {
        Ok(self.setup.add_passkey(name, credential, prf_output, self.now)?)
    }

    pub fn set_passkey_unlocks(&mut self, passkey: Id, unlocks: bool) -> Result<(), Error> {
        Ok(self.setup.set_unlocks(passkey, unlocks)?)
    }

    pub fn rename_factor(&mut self, id: Id, name: &str) -> Result<(), Error> {
        Ok(self.setup.rename(id, name)?)
    }

    /// Removing one one-time code removes them all: the owner knows them only as a list.
    pub fn remove_factor(&mut self, id: Id) -> Result<(), Error> {
        let kind = self.setup.factor(id).ok_or(sparekey_recovery::Error::NoSuchFactor)?.kind();
        let goes = |factor: &&Factor| kind.is_paper() || factor.id() == id;
        let was_saved = |factor: &&Factor| self.before.setup.factor(factor.id()).is_some();
        self.removed.extend(self.setup.of_kind(kind).filter(goes).filter(was_saved).cloned());
        if kind.is_paper() {
            self.remove_kind(kind);
            return Ok(());
        }
        Ok(self.setup.remove(id)?)
    }

    /// Undoes [`Change::remove_factor`]. A factor that was spent or replaced does not come back.
    pub fn keep_factor(&mut self, id: Id) -> Result<(), Error> {
        if self.setup.factor(id).is_some() {
            return Ok(());
        }
        let kind = self.before.setup.factor(id).map(Factor::kind);
        let kind = kind.filter(|kind| !(kind.is_paper() && self.setup.has(*kind)));
        let returns = |factor: &mut Factor| {
            kind == Some(factor.kind()) && (factor.kind().is_paper() || factor.id() == id)
        };
        let kept: Vec<Factor> = self.removed.extract_if(.., returns).collect();
        if kept.is_empty() {
            return Err(sparekey_recovery::Error::NoSuchFactor.into());
        }
        kept.into_iter().for_each(|factor| self.setup.put_back(factor));
        Ok(())
    }

    pub fn remove_kind(&mut self, kind: FactorKind) {
        self.setup.remove_kind(kind);
        self.replaced.retain(|old| old.kind() != kind);
        match kind {
            FactorKind::RecoveryKey => self.issued.recovery_key = None,
            FactorKind::Trustees => self.issued.shares.clear(),
            FactorKind::OneTimeCode => self.issued.codes.clear(),
            _ => {}
        }
    }

    /// Whether committing makes a new vault key. A new profile or cipher does too: otherwise
    /// guessing the password of an old, weaker copy would open the new ones.
    pub fn rotates(&self) -> bool {
        let before = &self.before;
        before.generation.is_some()
            && (self.password_is_new
                || self.fork.is_some()
                || self.removes_a_device()
                || (self.profile, self.cipher) != (before.profile, before.cipher)
                || self.setup.revokes(&before.setup))
    }
}
