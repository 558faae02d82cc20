//! What this computer keeps of a vault's server, in a file that is readable while it is locked.
//!
//! The device key in it lets its holder fetch the sealed vault and cancel a wait, and no more.

use std::{
    fs,
    path::PathBuf,
    sync::{Mutex, PoisonError},
};

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Id, Key, SigningKey};
use sparekey_sync::{Client, Credentials, DeviceKey, Server, Username};
use zeroize::Zeroizing;

use crate::{Error, Home, sync::error::SyncError, vault::private_file};

static WRITING: Mutex<()> = Mutex::new(());

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Link {
    /// With the address at which this computer reaches it.
    pub server: Server,
    pub username: Username,
    pub device: DeviceKey,
    pub hosts_guardian: bool,
    pub wait_token: Option<Key>,
    /// The highest save number that the server has been seen to hold.
    pub newest_seen: u64,
    /// The server's ETag and this vault's save salt, when they were last in step.
    pub in_step: Option<(String, Bytes)>,
    /// The server was found restored from a backup, and the owner has not yet accepted that.
    #[serde(default)]
    pub was_restored: bool,
}

#[derive(Clone)]
pub(crate) struct Links(PathBuf);

impl Link {
    pub fn new(server: Server, username: Username, hosts_guardian: bool) -> Self {
        let (device, wait_token, in_step) = (DeviceKey::random(), None, None);
        let (newest_seen, was_restored) = (0, false);
        Self {
            server,
            username,
            device,
            hosts_guardian,
            wait_token,
            newest_seen,
            in_step,
            was_restored,
        }
    }

    pub fn client(&self, owner_keys: Vec<SigningKey>) -> Client {
        let credentials = Credentials { device: Some(self.device.clone()), owner_keys };
        Client::new(self.server.clone(), self.username.clone(), credentials)
    }

    /// The ETag of the server's version, if the file with this salt is known to contain it.
    pub fn etag_within(&self, save_salt: &Bytes) -> Option<&str> {
        self.in_step.as_ref().filter(|(_, salt)| salt == save_salt).map(|(etag, _)| etag.as_str())
    }
}

impl Links {
    pub fn of(home: &Home) -> Self {
        Self(home.path().join("servers"))
    }

    pub fn vaults(&self) -> Vec<Id> {
        let names =
            fs::read_dir(&self.0).into_iter().flatten().flatten().map(|file| file.file_name());
        names.filter_map(|name| name.to_str()?.strip_suffix(".json")?.parse().ok()).collect()
    }

    pub fn get(&self, vault: Id) -> Option<Link> {
        serde_json::from_slice(&Zeroizing::new(fs::read(self.file(vault)).ok()?)).ok()
    }

    pub fn set(&self, vault: Id, link: &Link) -> Result<(), Error> {
        let _turn = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
        self.write(vault, link)
    }

    pub fn change(&self, vault: Id, change: impl FnOnce(&mut Link)) -> Result<(), Error> {
        let _turn = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
        let mut link = self.get(vault).ok_or(SyncError::NotConnected)?;
        change(&mut link);
        self.write(vault, &link)
    }

    pub fn remove(&self, vault: Id) {
        let _ = fs::remove_file(self.file(vault));
    }

    fn write(&self, vault: Id, link: &Link) -> Result<(), Error> {
        let json = Zeroizing::new(serde_json::to_vec_pretty(link).expect("a link is plain JSON"));
        let written = private_file::replace_durably(&self.file(vault), &json);
        Ok(written.map_err(|cause| SyncError::LinkNotSaved(self.0.clone(), cause))?)
    }

    fn file(&self, vault: Id) -> PathBuf {
        self.0.join(format!("{vault}.json"))
    }
}
