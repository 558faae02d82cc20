//! The unlocked vault's guardian.

use std::sync::atomic::Ordering::SeqCst;

use sparekey_crypto::{Bytes, Key, SecretText};
use sparekey_guardian::{PasskeyEnrolment, Standing, Status};
use sparekey_platform::passkey_native::NativeCeremony;
use sparekey_recovery::{Factor, FactorKind, Setup};
use sparekey_vault::AuditEvent;

use super::{
    PasskeyCredential, Runtime,
    error::GuardianRefusal,
    local::Local,
    section::{SECTION, Section, starters, uses_guardian, vault_name},
    staging::{CHANGED, lost, spent},
};
use crate::{Engine, Error, sync::server::VaultServer};

/// A snapshot of the unlocked vault's settings, with the means to ask its guardian. Taking one
/// does not touch the keychain. Use it at once: it acts as the owner.
#[derive(Clone)]
pub struct VaultGuardian {
    pub(super) local: Local,
    pub(super) name: String,
    pub(super) setup: Setup,
    pub(super) section: Section,
    pub(super) server: Option<VaultServer>,
    pub(super) runtime: Runtime,
}

impl Engine {
    pub fn guardian(&self) -> Result<VaultGuardian, Error> {
        let vault = self.vault()?;
        let server = self.server_for(vault)?;
        Ok(VaultGuardian {
            local: self.computer().with_server(vault.header().vault, server.as_ref()),
            server,
            name: vault_name(vault.path()),
            setup: self.recovery_setup()?,
            section: Section::of(vault)?,
            runtime: self.guardian.clone(),
        })
    }

    /// Erases what the keychain kept for older backups, once the vault has no guardian.
    pub fn erase_guardian(&mut self, password: &SecretText) -> Result<(), Error> {
        self.reload()?;
        self.check_password(password)?;
        let guardian = self.guardian()?;
        if guardian.uses_keychain() {
            return Err(GuardianRefusal::GuardianInUse.into());
        }
        guardian.local.erase()?;
        let mut section = guardian.section;
        (section.in_keychain, section.pending) = (false, Vec::new());
        self.update(|transaction| {
            let text = "The guardian's secrets were erased from this computer.";
            transaction.record(AuditEvent::new(transaction.now(), CHANGED, text));
            transaction.set_section(SECTION, &section);
            Ok(())
        })
    }
}

impl VaultGuardian {
    /// Disables whatever started the waiting recovery.
    pub fn cancel_wait(&self) -> Result<(), Error> {
        self.local.waiting_guardian().cancel_wait_as_owner()?;
        self.deliver_alerts();
        Ok(())
    }

    /// For an owner who started it, and has since remembered the password.
    pub fn withdraw_wait(&self) -> Result<(), Error> {
        self.local.waiting_guardian().withdraw_wait(&Standing::Owner, &Key::random())?;
        self.deliver_alerts();
        Ok(())
    }

    /// Lets the keychain ask to be unlocked.
    pub fn wake_keychain(&self) -> Result<(), Error> {
        Ok(self.local.check_ready_for_secrets()?)
    }

    /// For [`Engine::enrol_security_key`].
    pub fn register_security_key(
        &self,
        ceremony: NativeCeremony,
    ) -> Result<PasskeyCredential, Error> {
        self.wake_keychain()?;
        let (enrolment, request) = PasskeyEnrolment::start("Sparekey recovery")?;
        Ok(enrolment.finish(&ceremony.register(request)?)?)
    }

    pub(super) fn is_needed(&self) -> bool {
        uses_guardian(&self.setup) || self.local.is_hosted() || !self.section.pending.is_empty()
    }

    pub(super) fn uses_keychain(&self) -> bool {
        uses_guardian(&self.setup)
            && (!self.local.is_hosted() || self.setup.has(FactorKind::Device))
    }

    pub(super) fn deliver_alerts(&self) {
        let local = self.local.clone();
        self.runtime.spawn(move || local.deliver_alerts());
    }

    /// Whether a secret in use was released, or was lost by the server that hosts the guardian.
    pub(super) fn needs_new_secrets(&self, status: &Status) -> bool {
        let is_delivered = |host: &VaultServer| !host.section.holds_secrets();
        let is_hosted = self.local.is_hosted() && self.server.as_ref().is_some_and(is_delivered);
        !spent(status, &self.setup).is_empty()
            || (is_hosted && !lost(status, &self.setup).is_empty())
    }

    /// Makes the server's guardian agree with this vault, which must contain the server's version:
    /// it may have missed a change, or been restored from a backup. `cancelled` is what it has
    /// been seen to disable.
    pub(crate) fn put_server_right(
        &self,
        status: &Status,
        cancelled: &[Bytes],
    ) -> Result<Status, Error> {
        let Some(server) = self.local.on_server() else { return Ok(status.clone()) };
        let mut update = self.section.update(self.name.clone(), &self.setup);
        let (current, mut status) = (update.starters.clone(), status.clone());
        let is_stale = |status: &Status| {
            let mut known = status.starters.iter().chain(&current);
            known.any(|starter| status.counts_on(starter) != current.contains(starter))
        };
        let is_forgotten =
            |starter| status.starters.contains(starter) && !status.cancelled.contains(starter);
        if cancelled.iter().any(is_forgotten) || (status.wait.is_some() && is_stale(&status)) {
            // An older server does not know the call, and is left as it is.
            let _ = server.disown(&current, cancelled);
            status = server.status()?;
        }
        let has_pending = self.server.as_ref().is_some_and(|it| !it.section.pending.is_empty());
        // A pending update says the same and more, and a frozen server takes neither.
        if is_stale(&status) && !has_pending {
            update.wait_seconds = Some(self.section.wait_seconds);
            update.alerts = self.section.alerts.clone();
            if server.apply(&update).is_ok() {
                // It can now be told of a cancelled key that it did not know at all.
                let _ = server.disown(&current, cancelled);
                status = server.status()?;
            }
        }
        if self.local.is_hosted() && self.needs_new_secrets(&status) {
            self.local.set_news(true);
        }
        Ok(status)
    }

    /// Tells the guardian whatever it has missed. `None` if it is not on this computer.
    pub(super) fn catch_up(&self) -> Result<Option<Status>, Error> {
        let guardian = self.local.quietly()?;
        for pending in &self.section.pending {
            self.local.check_keychain_is_open()?;
            pending.switch_keychain(&self.local)?;
        }
        // A frozen server takes nothing, and must still be asked about its wait. Sync tries again.
        let hosted = self.server.as_ref().filter(|_| self.local.is_hosted());
        let _ = hosted.map(VaultServer::deliver);
        let unreported = &self.runtime.unlock_is_unreported;
        let status = if unreported.load(SeqCst) {
            self.local.report_failed_unlocks(&guardian).and_then(|()| guardian.note_unlock())
        } else {
            guardian.status()
        };
        let mut status = match status {
            Err(sparekey_guardian::Error::GuardianMissing) => return Ok(None),
            status => status?,
        };
        unreported.store(false, SeqCst);
        // A key or shares replaced on another computer. An old backup's are known, and change nothing.
        let is_new = |factor: &Factor| !status.starters.contains(&factor.proof_hash);
        if hosted.is_none() && starters(&self.setup).any(is_new) {
            guardian.apply(&self.section.update(self.name.clone(), &self.setup))?;
            status = guardian.status()?;
        }
        if self.needs_new_secrets(&status) {
            self.local.set_news(true);
        }
        Ok(Some(status))
    }
}
