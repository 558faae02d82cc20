use std::collections::HashMap;
use std::time::{Duration, Instant};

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
/// Elsewhere a second try could repeat a dialog that the user has refused.
const RETRIES: usize = if cfg!(target_os = "linux") { 4 } else { 0 };
/// A store that hangs until each call times out is not tried again and again.
const PATIENCE: Duration = Duration::from_secs(10);

/// The Secret Service on Linux, the Credential Manager on Windows, the login keychain on macOS.
///
/// Every call connects afresh, so a keychain that starts after Sparekey is found. Entries are
/// stored as Base64 because KWallet keeps only text.
#[derive(Debug, Default, Clone, Copy)]
pub struct SystemKeychain;

impl Keychain for SystemKeychain {
    fn is_ready(&self) -> bool {
        #[cfg(target_os = "linux")]
        return super::quiet_unlock::unlock().unwrap_or(false);
        #[cfg(not(target_os = "linux"))]
        return Store::new().is_ok();
    }

    fn get(&self, name: &str) -> Result<Option<Zeroizing<Vec<u8>>>, KeychainError> {
        in_fresh_sessions(name, |entry| {
            let text = match entry.get_secret() {
                Err(Error::NoEntry) => return Ok(None),
                found => Zeroizing::new(found.map_err(explain)?),
            };
            let secret = BASE64_STANDARD.decode(&*text).map_err(|_| KeychainError::Damaged)?;
            Ok(Some(Zeroizing::new(secret)))
        })
    }

    fn set(&self, name: &str, secret: &[u8]) -> Result<(), KeychainError> {
        let text = Zeroizing::new(BASE64_STANDARD.encode(secret));
        in_fresh_sessions(name, |entry| {
            entry.set_secret(text.as_bytes()).map_err(explain)?;
            // A session with the wrong key may store rubbish and report success.
            match self.get(name)? {
                Some(stored) if *stored == secret => Ok(()),
                _ => Err(KeychainError::Failed("it did not keep what it was given".to_owned())),
            }
        })
    }

    fn delete(&self, name: &str) -> Result<(), KeychainError> {
        in_fresh_sessions(name, |entry| match entry.delete_credential() {
            Err(Error::NoEntry) => Ok(()),
            outcome => outcome.map_err(explain),
        })
    }
}

/// Tries `work` a few times. Before 6.25, KWallet refuses about one session in a hundred or
/// derives the wrong key for it.
fn in_fresh_sessions<T>(
    name: &str,
    work: impl Fn(&Entry) -> Result<T, KeychainError>,
) -> Result<T, KeychainError> {
    let attempt = || work(&entry(name)?);
    let mut outcome = attempt();
    let since = Instant::now();
    for _ in 0..RETRIES {
        // `Locked` may be a dismissed dialog, which must not come back.
        if matches!(outcome, Ok(_) | Err(KeychainError::Locked)) || since.elapsed() > PATIENCE {
            break;
        }
        outcome = attempt();
    }
    outcome
}

fn entry(name: &str) -> Result<Entry, KeychainError> {
    let store = Store::new().map_err(|_| KeychainError::Missing)?;
    // Windows would otherwise copy the entry to the user's other computers.
    let modifiers = cfg!(windows).then(|| HashMap::from([("persistence", "Local")]));
    store.build(SERVICE, name, modifiers.as_ref()).map_err(explain)
}

fn explain(error: Error) -> KeychainError {
    match error {
        Error::NoStorageAccess(_) => KeychainError::Locked,
        Error::BadEncoding(_) | Error::BadDataFormat(..) => KeychainError::Damaged,
        Error::Ambiguous(_) => KeychainError::Failed("it holds the same entry twice".to_owned()),
        other => KeychainError::Failed(other.to_string()),
    }
}
