//! The guardian's part in unlocking. Nothing here can keep the owner out.

use std::{sync::atomic::Ordering::SeqCst, time::Duration};

use sparekey_crypto::{Id, SecretText, frame, sha256};
use sparekey_guardian::{Entry, Event, Gate, Status};
use sparekey_recovery::SealedRoutes;
use sparekey_vault::{AuditEvent, Header};

use super::{
    GuardianReport, VaultGuardian,
    section::{SECTION, Section},
    staging::spent,
};
use crate::{Engine, Error, sync::sync_everywhere};

/// How long an unlock waits for a keychain that says it is ready, and only after a recovery was
/// tried or a change was interrupted. Any other unlock does not wait at all.
const PATIENCE: Duration = Duration::from_secs(10);

fn has_gates(routes: &SealedRoutes) -> bool {
    routes.factors().iter().any(|factor| factor.kind.is_held_by_guardian())
}

impl Engine {
    pub(crate) fn guardian_after_unlock(&mut self, password: Option<&SecretText>) {
        let Some(guardian) = self.guardian().ok().filter(VaultGuardian::is_needed) else { return };
        self.note_unlock();
        if !guardian.local.has_news() && !guardian.section.has_something_to_tell() {
            self.guardian.spawn(move || guardian.catch_up());
        } else if let (Some(status), Some(password)) = (self.consult_guardian(PATIENCE), password) {
            // What fails is still marked as spent at the next unlock.
            let _ = self.replace_spent_secrets(&status, password);
        }
    }

    /// Tells the guardian what a saved change, from here or from another computer, has for it.
    pub(crate) fn tell_guardian_what_is_due(&mut self) {
        if self.vault().and_then(Section::of).is_ok_and(|section| section.has_something_to_tell()) {
            self.consult_guardian(PATIENCE);
        }
    }

    pub(crate) fn guardian_after_failed_unlock(&mut self, header: &Header) {
        let local = self.local(header.vault);
        if local.is_hosted() || SealedRoutes::read(header).is_ok_and(|routes| has_gates(&routes)) {
            local.note_failed_unlock();
            self.guardian.spawn(move || local.deliver_alerts());
        }
    }

    pub(crate) fn rotation_is_due(&self, header: &Header) -> bool {
        let local = self.local(header.vault);
        let routes = SealedRoutes::read(header).ok();
        let Some(routes) = routes.filter(|routes| has_gates(routes) && local.has_news()) else {
            return false;
        };
        let status = self.guardian.spawn(move || local.quietly()?.status());
        let Ok(Ok(status)) = status.recv_timeout(PATIENCE) else { return false };
        let mut released = status.secrets.iter().filter(|secret| secret.spent);
        released.any(|secret| {
            routes.factors().iter().any(|factor| *factor.verifier() == secret.verifier)
        })
    }

    pub(super) fn note_unlock(&self) {
        self.guardian.unlock_is_unreported.store(true, SeqCst);
    }

    /// Brings the keychain and the vault in line. `None` if there is no guardian to ask.
    pub(super) fn consult_guardian(&mut self, patience: Duration) -> Option<Status> {
        let guardian = self.guardian().ok().filter(VaultGuardian::is_needed)?;
        let asked = guardian.clone();
        let status =
            self.guardian.spawn(move || asked.catch_up()).recv_timeout(patience).ok()?.ok()?;
        let is_saved = self.settle(&guardian, status.as_ref()).is_ok();
        if is_saved && status.as_ref().is_none_or(|status| !guardian.needs_new_secrets(status)) {
            guardian.local.set_news(false);
        }
        status
    }

    /// Drops from the vault what the guardian now has, and takes the guardian's events.
    fn settle(&mut self, guardian: &VaultGuardian, status: Option<&Status>) -> Result<(), Error> {
        if guardian.section.has_something_to_tell() {
            self.reload()?;
            let (mut section, setup) = (Section::of(self.vault()?)?, self.recovery_setup()?);
            let switched: Vec<Id> =
                guardian.section.pending.iter().map(|done| done.update.id).collect();
            section.pending.retain(|pending| !switched.contains(&pending.update.id));
            let report = GuardianReport {
                heard: Ok(status.cloned()).into(),
                is_hosted: guardian.local.is_hosted(),
                told: section.told(&setup),
                ..Default::default()
            };
            section.untold = &section.untold & &report.untold(&setup);
            self.replace_section(SECTION, &section)?;
        }
        self.record_guardian_events(guardian, status.map_or(&[], |status| &status.events))
    }

    pub(super) fn record_guardian_events(
        &mut self,
        guardian: &VaultGuardian,
        events: &[Entry],
    ) -> Result<(), Error> {
        if events.is_empty() || self.vault()?.header().vault != guardian.local.vault {
            return Ok(());
        }
        // The audit trail counts failed unlocks by itself, guardian or not.
        let mut new = events.iter().filter(|entry| entry.event != Event::FailedUnlock).peekable();
        if new.peek().is_some() {
            self.update(|transaction| {
                new.for_each(|entry| transaction.record(audit_event(entry)));
                Ok(())
            })?;
        }
        let (local, events) = (guardian.local.clone(), events.to_vec());
        let forgotten = self.guardian.spawn(move || local.guardian().forget_events(&events));
        // Waited for, so that the same events are not handed over and forgotten twice.
        let _ = forgotten.recv_timeout(PATIENCE);
        Ok(())
    }

    fn replace_spent_secrets(
        &mut self,
        status: &Status,
        password: &SecretText,
    ) -> Result<(), Error> {
        if !self.guardian()?.needs_new_secrets(status) {
            return Ok(());
        }
        // Like any change it starts from the newest copy, in which they may be replaced already.
        let _ = sync_everywhere(self, Some(password));
        let guardian = self.guardian()?;
        let status = self.consult_guardian(PATIENCE).filter(|now| guardian.needs_new_secrets(now));
        let Some(status) = status.filter(|_| matches!(self.held_question(), Ok(None))) else {
            return Ok(());
        };
        // Left open, a wait that is over would hand out the new secret at once.
        let spent = spent(&status, &guardian.setup);
        if status.wait.is_some() && spent.iter().any(|(_, gate)| *gate == Gate::Wait) {
            guardian.cancel_wait()?;
        }
        let mut change = self.change_with_keys(self.password_keys(password)?)?;
        change.guardian.is_upkeep = true;
        self.commit(&mut change)?;
        sync_everywhere(self, None)
    }
}

/// Its id follows from its content, so recording it twice does no harm.
fn audit_event(entry: &Entry) -> AuditEvent {
    let (code, text) = (<&str>::from(&entry.event), entry.sentence());
    let digest =
        sha256(&frame(&[code.as_bytes(), &entry.at.to_be_bytes(), &entry.count.to_be_bytes()]));
    let mut event = AuditEvent::new(entry.at, code, text);
    event.id = Id::from_bytes(std::array::from_fn(|index| digest[index]));
    event
}
