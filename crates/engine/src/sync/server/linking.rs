//! Linking, unlinking and removing devices. Each is a security change, saved in the vault first.

use sparekey_crypto::{Bytes, Id, PasswordKeys, SecretText};
use sparekey_recovery::{FactorKind, kit::ServerDetails};
use sparekey_sync::{Client, Credentials, Server, Username, wire::is_strong_enough};
use sparekey_vault::generator::{StrengthLevel, strength};

use super::{Links, ServerSection, link::Link, section::SECTION};
use crate::{Change, Engine, Error, Step, sync::error::SyncError};

/// An account that is open, and has no vault yet.
pub struct Registered {
    server: Server,
    username: Username,
}

/// Opens the account, without holding the engine.
pub struct Registrar {
    vault_key: sparekey_crypto::Key,
}

impl Registrar {
    pub fn register(
        self,
        address: &str,
        fingerprint: &str,
        username: &str,
        invitation: &SecretText,
    ) -> Result<Registered, Error> {
        let username: Username = username.parse()?;
        let server = Server::find_verified(address, fingerprint)?;
        let owner_key: Bytes = server.owner_key(&self.vault_key).public_key();
        Client::new(server.clone(), username.clone(), Credentials::default())
            .register(invitation, owner_key)?;
        Ok(Registered { server, username })
    }
}

impl Engine {
    /// Refuses a vault that is not fit to be linked, before anything is sent.
    pub fn registrar(&self, change: &Change) -> Result<Registrar, Error> {
        if change.server.is_some() {
            return Err(SyncError::AlreadyLinked.into());
        }
        change.check_fit_for_server()?;
        change.password().map(check_strength).transpose()?;
        Ok(Registrar { vault_key: self.vault()?.key().key.clone() })
    }

    /// Leaves the server, and returns a way to delete the account there, which may be out of reach.
    pub fn unlink_server(
        &mut self,
        password: &SecretText,
    ) -> Result<impl FnOnce() -> Result<(), Error> + use<>, Error> {
        let (mut change, server) = (self.begin_change(password)?, self.server()?);
        if server.section.hosts_guardian {
            return Err(SyncError::GuardianIsHosted.into());
        }
        change.server = None;
        self.commit(&mut change)?;
        server.links.remove(server.vault);
        self.change_record(|record| (record.server, record.contained) = Default::default());
        self.release(|held| held.source == server.client.server().address)?;
        self.session_mut()?.sync.server = Default::default();
        Ok(move || Ok(server.client.delete_account()?))
    }

    /// Runs again if the commit is repeated.
    pub(crate) fn server_before_commit(
        &self,
        change: &mut Change,
        new_keys: Option<&PasswordKeys>,
    ) -> Result<(), Error> {
        if change.server.is_none() && change.server_before().is_none() {
            return Ok(());
        }
        let mut section = change.server.clone();
        if let Some(section) = &mut section {
            let vault = self.vault_of(change)?;
            if let Some(keys) = new_keys.or(change.current_keys()) {
                section.set_password(keys);
            }
            section.pending.push(change.update_for_server(vault, section.hosts_guardian)?);
            self.prepare_link(change, section, vault.header().vault)?;
            // The save that follows the delivery makes the backup instead.
            change.skip_backup |= section.holds_secrets();
        }
        change.set_section(SECTION, &section);
        Ok(())
    }

    /// Before the save, so that no crash leaves a linked vault with no device to fill its account.
    fn prepare_link(
        &self,
        change: &Change,
        section: &ServerSection,
        vault: Id,
    ) -> Result<(), Error> {
        if change.server_before().is_some() || change.fork.is_some() {
            return Ok(());
        }
        let link = Link::new(section.server.clone(), section.username.clone(), false);
        Links::of(self.home()).set(vault, &link)
    }

    /// The locked vault must know where its guardian is.
    pub(crate) fn note_guardian_seat(&self) {
        let Ok(server) = self.server() else { return };
        let hosts_guardian = server.section.hosts_guardian;
        if server.link.is_some_and(|link| link.hosts_guardian != hosts_guardian) {
            // It is tried again at every sync.
            let _ = server.links.change(server.vault, |link| link.hosts_guardian = hosts_guardian);
        }
    }

    /// For the kit.
    pub(crate) fn server_details(&self, change: &Change) -> Option<ServerDetails> {
        let section = change.server.as_ref()?;
        let saved = self.server_of(change).ok().flatten();
        let server = saved.as_ref().map_or(&section.server, |saved| saved.client.server());
        Some(ServerDetails {
            address: server.address.clone(),
            fingerprint: server.fingerprint(),
            username: section.username.to_string(),
        })
    }
}

impl Change {
    /// Also replaces the recovery key, since the new kit must say where the server is.
    pub fn link_server(
        &mut self,
        Registered { server, username }: Registered,
    ) -> Result<(), Error> {
        let keys = self.current_keys().ok_or(SyncError::AlreadyLinked)?;
        self.server = Some(ServerSection::new(server, username, keys));
        let key = self.setup().of_kind(FactorKind::RecoveryKey).next();
        if let Some(form) = key.map(|key| key.key_form.unwrap_or_default()) {
            self.issue_key(form)?;
        }
        Ok(())
    }

    /// Removing one rotates the vault key, and with it the owner key.
    pub fn set_device_kept(&mut self, device: Id, name: &str, kept: bool) -> Result<(), Error> {
        let revoked = &mut self.server.as_mut().ok_or(SyncError::NotLinked)?.revoked_devices;
        let is_changed = if kept { revoked.remove(&device) } else { revoked.insert(device) };
        let step =
            Step { event: "device_removed", text: format!("The device “{name}” was removed.") };
        match self.further_steps.iter().position(|known| *known == step) {
            Some(place) if kept && is_changed => drop(self.further_steps.remove(place)),
            _ if is_changed && !kept => self.further_steps.push(step),
            _ => {}
        }
        Ok(())
    }

    pub fn keeps_device(&self, device: Id) -> bool {
        self.server.as_ref().is_some_and(|server| !server.revoked_devices.contains(&device))
    }

    pub(crate) fn removes_a_device(&self) -> bool {
        let sides = self.server.as_ref().zip(self.server_before());
        sides.is_some_and(|(after, before)| {
            !after.revoked_devices.is_subset(&before.revoked_devices)
        })
    }

    pub(crate) fn check_fit_for_server(&self) -> Result<(), Error> {
        Ok(is_strong_enough(self.profile().kdf()).then_some(()).ok_or(SyncError::ProfileTooWeak)?)
    }

    pub(crate) fn check_password_for_server(&self, password: &SecretText) -> Result<(), Error> {
        self.server.as_ref().map_or(Ok(()), |_| check_strength(password))
    }

    pub(crate) fn server_step(&self) -> Option<Step> {
        let text = match (self.server_before(), &self.server) {
            (None, Some(new)) => format!("The vault was linked to {}.", new.server.address),
            (Some(old), None) => format!("The vault was unlinked from {}.", old.server.address),
            (Some(old), Some(new)) if old.hosts_guardian != new.hosts_guardian => {
                let place = if new.hosts_guardian { "the server" } else { "this computer" };
                format!("The guardian was moved to {place}.")
            }
            _ => return None,
        };
        Some(Step { event: "server_changed", text })
    }
}

/// The server, like any holder of the file, can guess at it for as long as it likes.
fn check_strength(password: &SecretText) -> Result<(), Error> {
    let is_strong = strength(password.expose(), &[]).level >= StrengthLevel::Good;
    Ok(is_strong.then_some(()).ok_or(SyncError::PasswordTooWeak)?)
}
