//! The two halves of a quick unlock. Either alone opens nothing.

use std::fs;
use std::io;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Cipher, Id, Key, frame, labels};
use sparekey_platform::keychain::Keychain;
use sparekey_platform::passkey_browser::Credential;
use zeroize::Zeroizing;

use super::{Ending, Method};
use crate::vault::private_file;
use crate::{Error, Home};

const CIPHER: Cipher = Cipher::Aes256Gcm;

/// The half in the home folder.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    /// Names the keychain entry.
    pub id: Id,
    pub vault: Id,
    pub generation: Id,
    pub method: Method,
    pub created_at: i64,
    pub expires_at: i64,
    /// For the PIN's Argon2id, or the passkey's PRF.
    pub salt: Bytes,
    pub passkey: Option<Credential>,
    /// Emptied when it ends.
    pub sealed_key: Bytes,
    pub ended: Option<Ending>,
}

/// The half in the keychain. The count is here so that putting back an old file gives no more tries.
#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub secret: Key,
    pub tries: u32,
}

impl Record {
    /// One that cannot be read counts as none: the master password still works.
    pub fn read(home: &Home, vault: Id) -> Option<Self> {
        let record: Self = serde_json::from_slice(&fs::read(path(home, vault)).ok()?).ok()?;
        (record.vault == vault).then_some(record)
    }

    pub fn write(&self, home: &Home) -> io::Result<()> {
        private_file::replace_durably(&path(home, self.vault), &serde_json::to_vec(self)?)
    }

    pub fn remove(&self, home: &Home) -> io::Result<()> {
        fs::remove_file(path(home, self.vault))
    }

    pub fn seal(&mut self, entry: &Entry, proof: Option<&Key>, vault_key: &Key) {
        let key = wrapping_key(entry, proof);
        self.sealed_key = Bytes(CIPHER.seal(&key, &self.binding(), vault_key.expose()));
    }

    pub fn open(&self, entry: &Entry, proof: Option<&Key>) -> Option<Key> {
        CIPHER.open_key(&wrapping_key(entry, proof), &self.binding(), &self.sealed_key).ok()
    }

    /// Editing any of these in the file, the expiry above all, leaves a key that does not open.
    fn binding(&self) -> Vec<u8> {
        frame(&[
            labels::QUICK_UNLOCK.as_bytes(),
            self.vault.as_bytes(),
            self.generation.as_bytes(),
            &self.created_at.to_be_bytes(),
            &self.expires_at.to_be_bytes(),
        ])
    }

    pub fn entry_name(&self) -> String {
        format!("quick-unlock-{}", self.id)
    }

    pub fn read_entry(&self, keychain: &dyn Keychain) -> Result<Option<Entry>, Error> {
        Ok(keychain.get(&self.entry_name())?.and_then(|json| serde_json::from_slice(&json).ok()))
    }

    pub fn write_entry(&self, keychain: &dyn Keychain, entry: &Entry) -> Result<(), Error> {
        let json = Zeroizing::new(serde_json::to_vec(entry).expect("a key and a number"));
        Ok(keychain.set(&self.entry_name(), &json)?)
    }
}

/// `proof` is the stretched PIN or the passkey's output.
fn wrapping_key(entry: &Entry, proof: Option<&Key>) -> Key {
    entry.secret.derive(proof.map_or(&[], Key::expose), labels::QUICK_UNLOCK)
}

fn path(home: &Home, vault: Id) -> PathBuf {
    home.path().join(format!("quick-unlock-{vault}.json"))
}
