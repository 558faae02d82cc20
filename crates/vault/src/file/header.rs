//! The part of the file that is readable without a key. It holds no name, address or item data.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sparekey_crypto::{
    Bytes, Cipher, Id, Key, PasswordKeys, PasswordSlot, SecretText, frame, labels,
};

use crate::Error;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Header {
    pub vault: Id,
    pub generation: Generation,
    /// The generations that this one replaced, so that copies can be put in order while locked.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) earlier: Vec<Id>,
    pub cipher: Cipher,
    pub password: PasswordSlot,
    /// Factors and routes. The recovery crate gives them their shape.
    pub recovery: Value,
    /// Fresh for every save, so it also tells one save from another.
    pub save_salt: Bytes,
    #[serde(flatten)]
    pub(crate) unknown: Map<String, Value>,
}

/// One vault key's identity, and the key it replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Generation {
    pub id: Id,
    pub parent: Option<Id>,
}

/// A vault key, with what everything sealed to or under it is bound to.
#[derive(Clone, Debug)]
pub struct VaultKey {
    pub vault: Id,
    pub generation: Generation,
    pub key: Key,
}

impl VaultKey {
    pub fn for_new_vault() -> Self {
        let generation = Generation { id: Id::random(), parent: None };
        Self { vault: Id::random(), generation, key: Key::random() }
    }

    pub fn rotated(&self) -> Self {
        let generation = Generation { id: Id::random(), parent: Some(self.generation.id) };
        Self { vault: self.vault, generation, key: Key::random() }
    }
}

impl Header {
    pub(crate) fn new(
        key: &VaultKey,
        password: &PasswordKeys,
        cipher: Cipher,
        recovery: Value,
    ) -> Self {
        Self {
            vault: key.vault,
            generation: key.generation,
            earlier: Vec::new(),
            cipher,
            password: password.seal(cipher, &slot_binding(key.vault, key.generation), &key.key),
            recovery,
            save_salt: Bytes::default(),
            unknown: Map::new(),
        }
    }

    pub fn open_password_slot(&self, password: &SecretText) -> Result<(Key, PasswordKeys), Error> {
        let binding = slot_binding(self.vault, self.generation);
        self.password.open(password, self.cipher, &binding).map_err(|error| match error {
            sparekey_crypto::Error::Tampered | sparekey_crypto::Error::ProfileOutOfRange(_) => {
                Error::Tampered
            }
            other => other.into(),
        })
    }

    /// Whether this file says that its key replaced that one, at once or by several steps.
    pub fn follows(&self, generation: Id) -> bool {
        self.generation.parent == Some(generation) || self.earlier.contains(&generation)
    }

    /// The ids of the recovery factors that the file lists.
    pub fn factor_ids(&self) -> BTreeSet<Id> {
        let factors = self.recovery["factors"].as_array().into_iter().flatten();
        factors.filter_map(|factor| Id::deserialize(&factor["id"]).ok()).collect()
    }

    pub(crate) fn payload_key(&self, vault_key: &Key) -> Key {
        vault_key.derive(&self.save_salt, labels::PAYLOAD_KEY)
    }

    pub(crate) fn file_key(&self, vault_key: &Key) -> Key {
        vault_key.derive(&self.save_salt, labels::FILE_KEY)
    }
}

fn slot_binding(vault: Id, generation: Generation) -> Vec<u8> {
    frame(&[labels::PASSWORD_SLOT.as_bytes(), vault.as_bytes(), generation.id.as_bytes()])
}
