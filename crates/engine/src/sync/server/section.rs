//! The server's part of the sealed payload, which every device shares.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sparekey_crypto::{Id, PasswordKeys, sha256};
use sparekey_guardian::Update;
use sparekey_sync::{
    Server, Username,
    wire::{PasswordParameters, SignInCheck},
};
use sparekey_vault::{Snapshot, Vault};

use crate::Error;

pub(super) const SECTION: &str = "server";

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ServerSection {
    pub server: Server,
    pub username: Username,
    pub hosts_guardian: bool,
    /// Kept because the password is not, and the server may be told long after it changed.
    pub(super) sign_in: SignInCheck,
    pub revoked_devices: BTreeSet<Id>,
    /// Saved changes that the server's guardian may not have yet, oldest first.
    pub pending: Vec<Update>,
    #[serde(flatten)]
    unknown: Map<String, Value>,
}

impl ServerSection {
    pub(super) fn new(server: Server, username: Username, keys: &PasswordKeys) -> Self {
        let (sign_in, (revoked_devices, pending, unknown)) =
            (check(&server, keys), Default::default());
        Self { server, username, hosts_guardian: false, sign_in, revoked_devices, pending, unknown }
    }

    /// `None` unless the vault is linked.
    pub fn of(vault: &Vault) -> Result<Option<Self>, Error> {
        Ok(vault.section::<Option<Self>>(SECTION)?.flatten())
    }

    pub fn of_copy(copy: &Snapshot) -> Result<Option<Self>, Error> {
        Ok(copy.section::<Option<Self>>(SECTION)?.flatten())
    }

    pub(super) fn set_password(&mut self, keys: &PasswordKeys) {
        self.sign_in = check(&self.server, keys);
    }

    pub fn is_for(&self, server: &Server, username: &Username) -> bool {
        self.server.authority == server.authority && self.username == *username
    }

    pub fn holds_secrets(&self) -> bool {
        self.pending.iter().any(|update| !update.secrets.is_empty())
    }

    /// Ends a fork. A device that either side removed stays removed.
    pub fn joined(stays: Option<Self>, other: Option<Self>) -> Option<Self> {
        let (Some(mut joined), Some(other)) = (stays.clone(), other.clone()) else {
            return stays.or(other);
        };
        if joined.is_for(&other.server, &other.username) {
            joined.revoked_devices.extend(other.revoked_devices);
            joined.pending.extend(other.pending);
        }
        Some(joined)
    }
}

fn check(server: &Server, keys: &PasswordKeys) -> SignInCheck {
    let (kdf, salt) = keys.parameters();
    SignInCheck {
        parameters: PasswordParameters { kdf, salt: salt.clone() },
        token_hash: sha256(keys.sign_in_token(&server.id()).expose()).into(),
    }
}
