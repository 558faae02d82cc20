//! Bringing a vault to a computer that does not have it: by password, or with only the key.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use sparekey_crypto::{Id, Key, PasswordKeys, SecretText, sha256};
use sparekey_guardian::WaitStatus;
use sparekey_recovery::{FactorKind, Gathered, ServerSeed};
use sparekey_sync::{
    Client, Server, Username,
    wire::{PasswordParameters, Recovery, Stored},
};
use sparekey_vault::{Error::UnrelatedCopy, SealedVault, Snapshot, limits};

use super::{
    Links, ServerSection, VaultServer,
    link::Link,
    vault_server::{enrol, sealed_vault},
};
use crate::{
    Attempt, Engine, Error, Home,
    home::{free_path, numbered_paths},
    sync::SaveSummary,
};

/// Asks servers for a vault, without holding the engine.
pub struct Arrival {
    home: Home,
}

pub struct SignedIn {
    pub path: PathBuf,
    /// A new device cannot tell an old version from the newest, so the user is shown this.
    pub save: SaveSummary,
}

pub enum Rescue {
    Frozen(WaitStatus),
    Released(Box<Rescued>),
}

/// The sealed vault on this computer, and the factor that fetched it.
pub struct Rescued {
    pub path: PathBuf,
    factors: Gathered,
    pub(crate) typed: (FactorKind, Vec<SecretText>),
}

impl Engine {
    pub fn arrival(&self) -> Arrival {
        Arrival { home: self.home().clone() }
    }

    pub fn begin_rescued_recovery(&self, rescued: Rescued) -> Result<Attempt, Error> {
        let mut attempt = self.begin_recovery(&rescued.path)?;
        attempt.factors = rescued.factors;
        Ok(attempt)
    }
}

impl Arrival {
    /// Enrols this computer and writes the vault to its home folder, still locked.
    pub fn sign_in(
        &self,
        address: &str,
        fingerprint: &str,
        username: &str,
        password: &SecretText,
    ) -> Result<SignedIn, Error> {
        let path = free_path(self.home.path(), &self.home.default_vault());
        self.sign_in_at(&path, address, fingerprint, username, password)
    }

    /// Like [`Arrival::sign_in`], to a file of the user's choice. Never overwrites.
    pub fn sign_in_at(
        &self,
        path: &Path,
        address: &str,
        fingerprint: &str,
        username: &str,
        password: &SecretText,
    ) -> Result<SignedIn, Error> {
        let (username, path) = (username.parse()?, self.home.locate(path).path().to_owned());
        if path.symlink_metadata().is_ok() {
            return Err(sparekey_vault::Error::VaultExists(path).into());
        }
        let server = Server::find_verified(address, fingerprint)?;
        let copy = enrol_by_password(&Links::of(&self.home), server, username, password, None)?;
        copy.write_to(&path)?;
        Ok(SignedIn { path, save: SaveSummary::of(&copy) })
    }

    /// `typed` is the recovery key, its halves, or trustees' shares. The first call starts the
    /// freeze, and one after its end gets the vault. The fingerprint may be blank: a token made for
    /// an impostor is of no use at the real server.
    pub fn rescue(
        &self,
        address: &str,
        fingerprint: &str,
        kind: FactorKind,
        typed: &[SecretText],
    ) -> Result<Rescue, Error> {
        let seed = ServerSeed::of_typed(kind, typed)?;
        let server = Server::find(address, fingerprint)?;
        let token = seed.token(&server.id());
        let (username, stored) = match server.recover(&token)? {
            Recovery::Frozen { wait } => return Ok(Rescue::Frozen(wait)),
            Recovery::Released { username, vault } => (username, vault),
        };
        // Its guardian may be there, and can be nowhere else that this computer could reach.
        let link = Link::new(server, username, true);
        let client = Arc::new(link.client(Vec::new()));
        let header = sealed_vault(&client, &stored, HashMap::new())?.header().clone();
        let mut factors = Gathered::new(&header)?;
        for text in typed {
            match kind {
                FactorKind::Trustees => factors.add_share(text).map(drop)?,
                _ => factors.add_key(text).map(drop)?,
            }
        }
        let path = self.place(&client, &token, stored)?;
        // A computer that the server still accepts stays the device that it is, and knows where its
        // guardian is.
        let links = Links::of(&self.home);
        let is_accepted = |known: Link| {
            known.server.authority == link.server.authority
                && known.client(Vec::new()).guardian_status().is_ok()
        };
        if !links.get(header.vault).is_some_and(is_accepted) {
            links.set(header.vault, &link)?;
        }
        let typed = (kind, typed.to_vec());
        Ok(Rescue::Released(Box::new(Rescued { path, factors, typed })))
    }

    fn place(&self, client: &Client, token: &Key, stored: Stored) -> Result<PathBuf, Error> {
        let is_this_version = |path: &Path| {
            SealedVault::read(path).is_ok_and(|sealed| *sealed.start() == *stored.recovery_data)
        };
        // An interrupted recovery takes up the file that it fetched before.
        let model = self.home.default_vault();
        let mut paths = numbered_paths(self.home.path(), &model);
        let path = paths.find(|path| path.symlink_metadata().is_err() || is_this_version(path));
        let location = self.home.locate(&path.unwrap_or_default());
        if !location.path().exists() {
            let mut file = stored.recovery_data.0;
            for digest in &stored.attachments {
                let sealed = client.recovered_attachment(token, digest)?;
                if sha256(&sealed) != **digest {
                    return Err(sparekey_vault::Error::AttachmentDamaged.into());
                }
                file.extend(sealed);
                if file.len() as u64 > limits::VAULT_BYTES {
                    return Err(sparekey_vault::Error::VaultTooLarge.into());
                }
            }
            location.create_from(&file)?;
        }
        Ok(location.path().to_owned())
    }
}

impl VaultServer {
    /// For a computer that got the vault some other way, or was removed. The next sync merges.
    pub fn connect(&self, password: &SecretText) -> Result<(), Error> {
        let (server, username) = (self.client.server().clone(), self.section.username.clone());
        enrol_by_password(&self.links, server, username, password, Some(self.vault)).map(drop)
    }
}

fn enrol_by_password(
    links: &Links,
    server: Server,
    username: Username,
    password: &SecretText,
    expected: Option<Id>,
) -> Result<Snapshot, Error> {
    let mut link = Link::new(server, username, false);
    let stranger = Arc::new(link.client(Vec::new()));
    let PasswordParameters { kdf, salt } = stranger.password_parameters()?;
    let token = PasswordKeys::derive(password, kdf, salt)?.sign_in_token(&link.server.id());
    let stored = stranger.sign_in(token)?;

    let sealed = sealed_vault(&stranger, &stored, HashMap::new())?;
    let (vault, (vault_key, _)) =
        (sealed.header().vault, sealed.header().open_password_slot(password)?);
    let owner = Arc::new(link.client(vec![link.server.owner_key(&vault_key)]));
    let copy = Snapshot::open_with_key(sealed_vault(&owner, &stored, HashMap::new())?, vault_key)?;
    // Another vault may have the same password.
    let section = ServerSection::of_copy(&copy)?.filter(|section| {
        section.is_for(&link.server, &link.username) && expected.is_none_or(|id| id == vault)
    });
    link.hosts_guardian = section.ok_or(UnrelatedCopy)?.hosts_guardian;
    link.device.certificate = Some(enrol(&owner)?);
    let earlier =
        links.get(vault).filter(|earlier| earlier.server.authority == link.server.authority);
    link.newest_seen = earlier.map_or(0, |earlier| earlier.newest_seen).max(copy.save_number());
    links.set(vault, &link)?;
    Ok(copy)
}
