//! The guardian's part in saving a change: what it has not been told ahead waits in the vault.

use std::time::Duration;

use sparekey_guardian::{Event, Status, Update};
use sparekey_recovery::FactorKind;
use sparekey_vault::Vault;

use super::{
    error::GuardianRefusal,
    report::Heard,
    section::{Pending, SECTION, Section, uses_guardian, vault_name},
    staging::{CHANGED, NewSecret},
};
use crate::{Change, Committed, Engine, Error, Step};

/// How long a change waits for a keychain that says it is ready.
pub(super) const PATIENCE: Duration = Duration::from_secs(20);

impl Engine {
    /// Returns what the guardian said, if it could be asked.
    pub(crate) fn guardian_before_change(&mut self) -> Result<Option<Status>, Error> {
        match self.guardian_status() {
            Some(Status { wait: Some(_), .. }) => Err(GuardianRefusal::FrozenByWait.into()),
            status => Ok(status),
        }
    }

    pub(crate) fn guardian_status(&mut self) -> Option<Status> {
        self.consult_guardian(PATIENCE)
    }

    /// Runs again if the commit is repeated. A guardian that does not answer stops only a change
    /// that would leave no way in without it.
    pub(crate) fn guardian_before_commit(&mut self, change: &mut Change) -> Result<(), Error> {
        if !uses_guardian(change.setup()) && !uses_guardian(change.setup_before()) {
            return Ok(());
        }
        let report = self.tell_guardian_ahead(change)?;
        let mut section = change.guardian_section(self.vault_of(change)?)?;
        section.untold = report.untold(change.setup());

        let pending = change.pending(&section);
        if !pending.is_hosted || pending.device_secret.is_some() || pending.forgets_device {
            section.in_keychain = true;
            section.pending.push(pending);
        }
        // A backup would keep for good what the vault holds only until the keychain has it.
        // The save that follows the switch makes the backup instead.
        let is_switching = matches!(report.heard, Heard::Status(_)) && !section.pending.is_empty();
        change.skip_backup = is_switching || section.pending.iter().any(Pending::holds_secrets);
        change.set_section(SECTION, &section);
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

    pub(crate) fn vault_of<'a>(&'a self, change: &'a Change) -> Result<&'a Vault, Error> {
        change.recovered_vault().map_or_else(|| self.vault(), Ok)
    }
}

impl Change {
    pub(super) fn hosts_guardian(&self) -> bool {
        self.server.as_ref().is_some_and(|server| server.hosts_guardian)
    }

    /// Every linked vault's server is told who may start a freeze, and how long one lasts.
    pub(crate) fn update_for_server(
        &self,
        vault: &Vault,
        hosts_guardian: bool,
    ) -> Result<Update, Error> {
        let section = self.guardian_section(vault)?;
        let mut update = self.update(&section, hosts_guardian);
        (update.wait_seconds, update.alerts) = (Some(section.wait_seconds), section.alerts);
        update.address = None;
        if !hosts_guardian && self.setup().has(FactorKind::Email) {
            // This computer's guardian mails them, and once is enough.
            update.events.retain(|event| *event == Event::RecoveryCompleted);
        }
        Ok(update)
    }

    pub(super) fn guardian_section(&self, vault: &Vault) -> Result<Section, Error> {
        let mut section = Section::of(vault)?;
        section.wait_seconds = self.guardian.wait_seconds.unwrap_or(section.wait_seconds);
        if let Some(alerts) = &self.guardian.alerts {
            section.alerts.clone_from(alerts);
        }
        Ok(section)
    }

    pub(super) fn new_secrets(&self) -> impl Iterator<Item = &NewSecret> {
        self.guardian.secrets.iter().filter(|new| self.setup().factor(new.factor).is_some())
    }

    pub(super) fn update(&self, section: &Section, with_gates: bool) -> Update {
        let mut update = section.update(vault_name(self.location().path()), self.setup());
        if with_gates {
            update
                .secrets
                .extend(self.new_secrets().filter_map(|new| Some((new.gate?, new.key.clone()))));
            update.passkeys.clone_from(&self.guardian.passkeys);
            update.address.clone_from(&self.guardian.address);
        }
        update.events = events(self.steps());
        update
    }

    pub(super) fn pending(&self, section: &Section) -> Pending {
        let is_hosted = self.hosts_guardian();
        let own_secret = self.new_secrets().filter(|new| new.gate.is_none()).last();
        Pending {
            update: self.update(section, !is_hosted),
            is_hosted,
            account: self.guardian.account.clone(),
            device_secret: own_secret.map(|new| new.key.clone()),
            forgets_device: self.setup_before().has(FactorKind::Device)
                && !self.setup().has(FactorKind::Device),
        }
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
