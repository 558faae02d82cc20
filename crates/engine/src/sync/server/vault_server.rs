//! An unlocked vault's server.

use std::{collections::HashMap, io, sync::Arc};

use sparekey_crypto::{Bytes, Id, Key, SecretText};
use sparekey_guardian::AnyGuardian;
use sparekey_sync::{
    Client, Credentials, Server,
    wire::{Account, AddressStep, Stored, is_strong_enough},
};
use sparekey_vault::{SealedVault, Vault};

use super::{Links, ServerSection, link::Link};
use crate::{Change, Engine, Error, sync::error::SyncError};

/// A snapshot of the vault's link, with the means to act as its owner. Use it at once.
#[derive(Clone)]
pub struct VaultServer {
    pub(crate) client: Arc<Client>,
    pub(crate) section: ServerSection,
    /// `None` until the user connects this computer.
    pub(super) link: Option<Link>,
    pub(super) links: Links,
    pub(super) vault: Id,
}

impl Engine {
    pub fn server(&self) -> Result<VaultServer, Error> {
        Ok(self.server_for(self.vault()?)?.ok_or(SyncError::NotLinked)?)
    }

    /// The server of the vault being changed, which during a recovery is not the unlocked one.
    pub fn server_of(&self, change: &Change) -> Result<Option<VaultServer>, Error> {
        // The server may know only the key of a fork's other side.
        let theirs = change.fork.as_ref().and_then(|fork| fork.theirs.key_of(fork.theirs.header()));
        self.server_with(self.vault_of(change)?, theirs.as_ref())
    }

    pub(crate) fn server_for(&self, vault: &Vault) -> Result<Option<VaultServer>, Error> {
        self.server_with(vault, None)
    }

    fn server_with(
        &self,
        vault: &Vault,
        further_key: Option<&Key>,
    ) -> Result<Option<VaultServer>, Error> {
        let Some(section) = ServerSection::of(vault)? else { return Ok(None) };
        let (links, id) = (Links::of(self.home()), vault.header().vault);
        let link = links.get(id).filter(|link| section.is_for(&link.server, &link.username));
        let keys = further_key.into_iter().chain(vault.keys_newest_first());
        let owner_keys = keys.map(|key| section.server.owner_key(key)).collect();
        let client = match &link {
            Some(link) => link.client(owner_keys),
            None => Client::new(
                section.server.clone(),
                section.username.clone(),
                Credentials::default(),
            ),
        };
        Ok(Some(VaultServer { client: Arc::new(client), section, link, links, vault: id }))
    }
}

impl VaultServer {
    /// The devices, the audit log and the quota.
    pub fn account(&self) -> Result<Account, Error> {
        self.link()?;
        Ok(self.client.account()?)
    }

    pub fn this_device(&self) -> Option<Id> {
        self.link.as_ref().map(|link| link.device.id())
    }

    /// Mails a code, for [`VaultServer::confirm_address`].
    pub fn send_confirmation(&self, address: &str) -> Result<(), Error> {
        let address = address.parse()?;
        self.deliver()?;
        Ok(self.client.confirm_address(&AddressStep::Send { address })?)
    }

    /// For a server that has moved, or changed how it gets its certificate. It must be the same one.
    pub fn change_address(&self, address: &str) -> Result<(), Error> {
        let server = Server::find(address, &self.section.server.fingerprint())?;
        if self.link.is_none() {
            let ServerSection { username, hosts_guardian, .. } = self.section.clone();
            return self.links.set(self.vault, &Link::new(server, username, hosts_guardian));
        }
        self.links.change(self.vault, |link| link.server = server)
    }

    /// Ends the warning that the server was restored from a backup.
    pub fn accept_older_copy(&self) -> Result<(), Error> {
        self.links.change(self.vault, |link| {
            (link.newest_seen, link.in_step, link.was_restored) = (0, None, false);
        })
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.link.is_some()
    }

    /// Has the next sync enrol this computer by the vault's own key, with no password.
    pub(crate) fn connect_when_reached(&self) -> Result<(), Error> {
        let ServerSection { server, username, hosts_guardian, .. } = self.section.clone();
        self.links.set(self.vault, &Link::new(server, username, hosts_guardian))
    }

    /// From then on the server's warnings and email codes go there. It takes a staged change as
    /// the sign that the master password was given.
    pub fn confirm_address(&self, _authorised: &Change, code: &SecretText) -> Result<(), Error> {
        Ok(self.client.confirm_address(&AddressStep::Confirm { code: code.clone() })?)
    }

    pub(crate) fn guardian(&self) -> AnyGuardian {
        AnyGuardian::Hosted(self.client.clone())
    }

    pub(super) fn link(&self) -> Result<&Link, Error> {
        Ok(self.link.as_ref().ok_or(SyncError::NotConnected)?)
    }

    /// Enrols this computer if need be, and tells the guardian what it has missed. Safe to repeat.
    pub(crate) fn deliver(&self) -> Result<(), Error> {
        self.enrol_if_new()?;
        Ok(self.section.pending.iter().try_for_each(|update| self.guardian().apply(update))?)
    }

    pub(super) fn enrol_if_new(&self) -> Result<(), Error> {
        self.link()?;
        if self.client.is_enrolled() { Ok(()) } else { self.enrol_through(&self.client) }
    }

    /// For a server that was restored to before this computer was added. One that removed this
    /// computer refuses, since the device key is the same.
    pub(super) fn enrol_again(&self, vault_keys: &[Key]) -> Result<(), Error> {
        let mut link = self.link()?.clone();
        link.device.certificate = None;
        let owner_keys = vault_keys.iter().map(|key| link.server.owner_key(key)).collect();
        self.enrol_through(&link.client(owner_keys))
    }

    fn enrol_through(&self, client: &Client) -> Result<(), Error> {
        let certificate = enrol(client)?;
        self.links.change(self.vault, |link| link.device.certificate = Some(certificate))
    }
}

pub(super) fn enrol(client: &Client) -> Result<Bytes, Error> {
    Ok(client.enrol(&gethostname::gethostname().to_string_lossy())?)
}

/// A version from the server. Attachments that are not in `at_hand` are fetched when needed.
pub(super) fn sealed_vault(
    client: &Arc<Client>,
    stored: &Stored,
    at_hand: HashMap<Vec<u8>, Vec<u8>>,
) -> Result<SealedVault, Error> {
    let client = Arc::clone(client);
    let fetch = move |digest: &[u8]| match at_hand.get(digest) {
        Some(sealed) => Ok(sealed.clone()),
        None => client.attachment(digest).map_err(io::Error::other),
    };
    let sealed = SealedVault::from_start(&stored.recovery_data, Arc::new(fetch))?;
    if !is_strong_enough(sealed.header().password.kdf) {
        return Err(sparekey_sync::Error::WeakParameters.into());
    }
    Ok(sealed)
}
