//! The guardian's part in saving a change: the vault first, then the keychain.

use std::time::Duration;

use sparekey_guardian::{Event, Status};
use sparekey_recovery::FactorKind;
use sparekey_vault::Vault;

use super::{
    error::GuardianRefusal,
    section::{Pending, SECTION, Section, uses_guardian, vault_name},
    staging::CHANGED,
};
use crate::{Change, Committed, Engine, Error, Step};

/// How long a change waits for a keychain that says it is ready.
const PATIENCE: Duration = Duration::from_secs(20);

impl Engine {
    pub(crate) fn guardian_before_change(&mut self) -> Result<(), Error> {
        match self.consult_guardian(PATIENCE) {
            Some(Status { wait: Some(_), .. }) => Err(GuardianRefusal::FrozenByWait.into()),
            _ => Ok(()),
        }
    }

    /// Runs again if the commit is repeated. A keychain that does not answer stops nothing.
    pub(crate) fn guardian_before_commit(&mut self, change: &mut Change) -> Result<(), Error> {
        if !uses_guardian(change.setup()) && !uses_guardian(change.setup_before()) {
            return Ok(());
        }
        let vault = self.vault_of(change)?;
        let mut section = Section::of(vault)?;
        let local = self.local(vault.header().vault);
        let status = self.guardian.spawn(move || local.quietly()?.status());
        let status = status.recv_timeout(PATIENCE).ok().and_then(Result::ok);
        if let Some(status) = &status {
            // A wait may have begun since the change did.
            if status.wait.is_some()
                && change.recovered_with().is_empty()
                && !change.guardian.is_upkeep
            {
                return Err(GuardianRefusal::FrozenByWait.into());
            }
            change.replace_spent_secrets(status, self.now())?;
        }

        section.in_keychain = true;
        section.wait_seconds = change.guardian.wait_seconds.unwrap_or(section.wait_seconds);
        if let Some(alerts) = &change.guardian.alerts {
            section.alerts.clone_from(alerts);
        }
        section.pending.push(change.pending(&section));
        // A backup would keep for good what the vault holds only until the keychain has it.
        // The save that follows the switch makes the backup instead.
        change.skip_backup = status.is_some() || section.pending.iter().any(Pending::holds_secrets);
        let section =
            serde_json::to_value(section).map_err(|_| sparekey_guardian::Error::GuardianDamaged)?;
        change.sections.retain(|(name, _)| *name != SECTION);
        change.sections.push((SECTION, section));
        Ok(())
    }

    pub(crate) fn guardian_after_commit(&mut self, change: &mut Change, _: &Committed) {
        change.guardian = Default::default();
        let Some(guardian) = self.guardian().ok().filter(|guardian| guardian.is_needed()) else {
            return;
        };
        self.note_unlock();
        self.consult_guardian(PATIENCE);
        guardian.deliver_alerts();
    }

    pub(super) fn vault_of<'a>(&'a self, change: &'a Change) -> Result<&'a Vault, Error> {
        change.recovered_vault().map_or_else(|| self.vault(), Ok)
    }
}

impl Change {
    fn pending(&self, section: &Section) -> Pending {
        let staged = &self.guardian;
        let mut update = section.update(vault_name(self.location().path()), self.setup());
        let mut device_secret = None;
        for secret in staged.secrets.iter().filter(|new| self.setup().factor(new.factor).is_some())
        {
            match secret.gate {
                Some(gate) => update.secrets.push((gate, secret.key.clone())),
                None => device_secret = Some(secret.key.clone()),
            }
        }
        update.passkeys.clone_from(&staged.passkeys);
        update.address.clone_from(&staged.address);
        update.events = events(self.steps());
        let forgets_device =
            self.setup_before().has(FactorKind::Device) && !self.setup().has(FactorKind::Device);
        Pending { update, account: staged.account.clone(), device_secret, forgets_device }
    }
}

impl Pending {
    fn holds_secrets(&self) -> bool {
        !self.update.secrets.is_empty()
            || self.update.address.is_some()
            || self.device_secret.is_some()
    }
}

fn events(steps: Vec<Step>) -> Vec<Event> {
    let events = steps.into_iter().map(|step| match step.event {
        "recovery_completed" => Event::RecoveryCompleted,
        "password_changed" => Event::PasswordChanged,
        "key_rotated" => Event::Reencrypted,
        "profile_changed" | "cipher_changed" => Event::ProfileChanged,
        CHANGED => Event::GuardianChanged,
        _ => Event::FactorsChanged { what: step.text },
    });
    let mut events: Vec<Event> = events.collect();
    events.dedup();
    events
}
