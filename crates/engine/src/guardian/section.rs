//! The guardian's part of the sealed payload.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sparekey_crypto::{Bytes, Id, Key};
use sparekey_guardian::{AlertSettings, Error, Update, mail::SmtpAccount};
use sparekey_recovery::{Factor, FactorKind, Setup};
use sparekey_vault::Vault;

use super::local::Local;

pub(super) const SECTION: &str = "guardian";

/// Once nothing is pending, it holds no address and no secret.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Section {
    pub wait_seconds: i64,
    pub alerts: AlertSettings,
    /// The keychain has records for this vault, if only for its older backups.
    pub in_keychain: bool,
    /// Saved changes that the keychain may not have yet, oldest first.
    pub pending: Vec<Pending>,
    /// The factors that the guardian is not known to have been told of.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub untold: BTreeSet<Id>,
    #[serde(flatten)]
    unknown: Map<String, Value>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Pending {
    pub update: Update,
    /// The server has the gates, so only this computer's own secret concerns the keychain.
    #[serde(default)]
    pub is_hosted: bool,
    pub account: Option<SmtpAccount>,
    pub device_secret: Option<Key>,
    pub forgets_device: bool,
}

impl Default for Section {
    fn default() -> Self {
        Self {
            wait_seconds: 24 * 60 * 60,
            alerts: AlertSettings::default(),
            in_keychain: false,
            pending: Vec::new(),
            untold: BTreeSet::new(),
            unknown: Map::new(),
        }
    }
}

impl Section {
    pub fn of(vault: &Vault) -> Result<Self, crate::Error> {
        Ok(vault.section(SECTION)?.unwrap_or_default())
    }

    /// The factors of `setup` that its guardian is taken to know, while it cannot be asked.
    pub fn told(&self, setup: &Setup) -> BTreeSet<Id> {
        setup.factors().map(Factor::id).filter(|id| !self.untold.contains(id)).collect()
    }

    pub fn has_something_to_tell(&self) -> bool {
        !self.pending.is_empty() || !self.untold.is_empty()
    }

    /// An update that restates the settings, and brings nothing new.
    pub fn update(&self, vault_name: String, setup: &Setup) -> Update {
        let has_mail = setup.has(FactorKind::Email);
        Update {
            id: Id::random(),
            vault_name,
            starters: starters(setup)
                .map(|factor| factor.proof_hash.clone())
                .collect::<Vec<Bytes>>(),
            secrets: Vec::new(),
            passkeys: Vec::new(),
            address: None,
            wait_seconds: setup.has(FactorKind::Wait).then_some(self.wait_seconds),
            alerts: AlertSettings { email: self.alerts.email && has_mail, ..self.alerts.clone() },
            events: Vec::new(),
        }
    }
}

pub(crate) fn is_behind(vault: &Vault, setup: &Setup) -> Result<bool, crate::Error> {
    Ok(Section::of(vault)?.untold.iter().any(|id| setup.factor(*id).is_some()))
}

pub(crate) fn holds_pending_secrets(vault: &Vault) -> Result<bool, crate::Error> {
    Ok(Section::of(vault)?.pending.iter().any(Pending::holds_secrets))
}

impl Pending {
    pub fn holds_secrets(&self) -> bool {
        !self.update.secrets.is_empty()
            || self.update.address.is_some()
            || self.device_secret.is_some()
    }

    /// Safe to repeat, from any point at which it was interrupted.
    pub fn switch_keychain(&self, local: &Local) -> Result<(), Error> {
        if self.account.is_some() || self.device_secret.is_some() || self.forgets_device {
            local.change_belongings(|kept| {
                kept.account = self.account.clone().or(kept.account.take());
                kept.device_secrets.retain(|secret| {
                    !self.forgets_device && Some(secret) != self.device_secret.as_ref()
                });
                kept.device_secrets.extend(self.device_secret.clone());
            })?;
        }
        if self.is_hosted {
            return Ok(());
        }
        match local.in_keychain().apply(&self.update) {
            // The guardian is on another computer, which catches up when the vault is unlocked there.
            Err(Error::GuardianMissing) => Ok(()),
            outcome => outcome,
        }
    }
}

pub(super) fn uses_guardian(setup: &Setup) -> bool {
    setup.factors().any(|factor| factor.kind().is_held_by_guardian())
}

/// The factors whose proof starts a recovery.
pub(super) fn is_starter(kind: FactorKind) -> bool {
    matches!(kind, FactorKind::RecoveryKey | FactorKind::Trustees | FactorKind::Device)
}

pub(super) fn starters(setup: &Setup) -> impl Iterator<Item = &Factor> {
    setup.factors().filter(|factor| is_starter(factor.kind()))
}

pub(super) fn vault_name(path: &std::path::Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
