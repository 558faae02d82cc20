use std::collections::HashMap;

#[cfg(target_os = "macos")]
use apple_native_keyring_store::keychain::Store;
use base64::prelude::{BASE64_STANDARD, Engine as _};
use keyring_core::api::CredentialStoreApi;
use keyring_core::{Entry, Error};
#[cfg(windows)]
use windows_native_keyring_store::Store;
#[cfg(target_os = "linux")]
use zbus_secret_service_keyring_store::Store;
use zeroize::Zeroizing;

use super::{Keychain, KeychainError};

const SERVICE: &str = "Sparekey";

/// The Secret Service on Linux, the Credential Manager on Windows, the login keychain on macOS.
///
/// Every call connects afresh, so a keychain that starts after Sparekey is found. Entries are
/// stored as Base64 because KWallet keeps only text.
#[derive(Debug, Default, Clone, Copy)]
pub struct SystemKeychain;

impl Keychain for SystemKeychain {
    fn is_ready(&self) -> bool {
        #[cfg(target_os = "linux")]
        return default_collection_is_locked().is_ok_and(|locked| !locked);
        #[cfg(not(target_os = "linux"))]
        return Store::new().is_ok();
    }

    fn get(&self, name: &str) -> Result<Option<Zeroizing<Vec<u8>>>, KeychainError> {
        let text = match entry(name)?.get_secret() {
            Err(Error::NoEntry) => return Ok(None),
            found => Zeroizing::new(found.map_err(explain)?),
        };
        let secret = BASE64_STANDARD.decode(&*text).map_err(|_| KeychainError::Damaged)?;
        Ok(Some(Zeroizing::new(secret)))
    }

    fn set(&self, name: &str, secret: &[u8]) -> Result<(), KeychainError> {
        let text = Zeroizing::new(BASE64_STANDARD.encode(secret));
        entry(name)?.set_secret(text.as_bytes()).map_err(explain)
    }

    fn delete(&self, name: &str) -> Result<(), KeychainError> {
        match entry(name)?.delete_credential() {
            Err(Error::NoEntry) => Ok(()),
            outcome => outcome.map_err(explain),
        }
    }
}

fn entry(name: &str) -> Result<Entry, KeychainError> {
    let store = Store::new().map_err(|_| KeychainError::Missing)?;
    // Windows would otherwise copy the entry to the user's other computers.
    let modifiers = cfg!(windows).then(|| HashMap::from([("persistence", "Local")]));
    store.build(SERVICE, name, modifiers.as_ref()).map_err(explain)
}

#[cfg(target_os = "linux")]
fn default_collection_is_locked() -> zbus::Result<bool> {
    zbus::blocking::Proxy::new(
        &zbus::blocking::Connection::session()?,
        "org.freedesktop.secrets",
        "/org/freedesktop/secrets/aliases/default",
        "org.freedesktop.Secret.Collection",
    )?
    .get_property("Locked")
}

fn explain(error: Error) -> KeychainError {
    match error {
        Error::NoStorageAccess(_) => KeychainError::Locked,
        Error::BadEncoding(_) | Error::BadDataFormat(..) => KeychainError::Damaged,
        Error::Ambiguous(_) => KeychainError::Failed("it holds the same entry twice".to_owned()),
        other => KeychainError::Failed(other.to_string()),
    }
}
