//! Types that hold secrets: wiped when dropped, redacted when printed.

use std::{fmt, sync::Mutex};

use base64::{Engine as _, engine::general_purpose::STANDARD};
use hkdf::Hkdf;
use hmac::{Hmac, KeyInit, Mac};
use memmap2::MmapMut;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use sha2::Sha256;
use zeroize::{Zeroize, Zeroizing};

use crate::{constant_time_eq, random};

/// Overwrites the stack below the caller, where finished calls leave copies of keys.
#[inline(never)]
pub fn scrub_stack() {
    zeroize::zeroize_stack::<{ 32 * 1024 }>();
}

/// Runs `work` in a frame of its own, then wipes that frame and those below it.
pub(crate) fn scrubbed<T>(work: impl FnOnce() -> T) -> T {
    #[inline(never)]
    fn in_own_frame<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    let result = in_own_frame(work);
    scrub_stack();
    result
}

/// Wiped pages that are still locked. Getting one from the system takes three calls and a fault,
/// and reading a vault's settings makes dozens of keys.
static SPARE_PAGES: Mutex<Vec<MmapMut>> = Mutex::new(Vec::new());
const MOST_SPARE_PAGES: usize = 128;

/// A 32-byte secret. It has a page to itself, because memory is locked and unlocked by the page.
pub struct Key(
    /// `None` only while being dropped.
    Option<MmapMut>,
);

impl Key {
    pub const LENGTH: usize = 32;

    pub(crate) fn filled_by(fill: impl FnOnce(&mut [u8])) -> Self {
        let spare = SPARE_PAGES.lock().ok().and_then(|mut spare| spare.pop());
        let mut key = Self(None);
        let page = key.0.insert(spare.unwrap_or_else(|| {
            let page = MmapMut::map_anon(Self::LENGTH).expect("no memory left for a key");
            // A low limit on locked memory must not keep anyone out of their vault.
            #[cfg(unix)]
            let _ = page.lock();
            page
        }));
        scrubbed(|| fill(page));
        key
    }

    pub fn random() -> Self {
        Self::filled_by(random::fill)
    }

    /// `None` unless `bytes` is 32 long.
    pub fn from_slice(bytes: &[u8]) -> Option<Self> {
        (bytes.len() == Self::LENGTH).then(|| Self::filled_by(|key| key.copy_from_slice(bytes)))
    }

    pub fn expose(&self) -> &[u8] {
        self.0.as_ref().expect("held until dropped")
    }

    /// HKDF-SHA256 of this key. `label` comes from [`crate::labels`]; `salt` may be empty.
    pub fn derive(&self, salt: &[u8], label: &str) -> Self {
        Self::filled_by(|derived| self.expand(salt, label, derived))
    }

    pub(crate) fn expand(&self, salt: &[u8], label: &str, output: &mut [u8]) {
        Hkdf::<Sha256>::new(Some(salt), self.expose())
            .expand(label.as_bytes(), output)
            .expect("far below HKDF's output limit");
    }

    /// HMAC-SHA256 of `message`.
    pub fn mac(&self, message: &[u8]) -> [u8; 32] {
        scrubbed(|| {
            let mac = Hmac::<Sha256>::new_from_slice(self.expose()).expect("HMAC takes any key");
            mac.chain_update(message).finalize().into_bytes().into()
        })
    }

    pub fn verifies(&self, message: &[u8], mac: &[u8]) -> bool {
        constant_time_eq(&self.mac(message), mac)
    }

    pub fn xor(&self, other: &Self) -> Self {
        Self::filled_by(|result| {
            for ((byte, left), right) in result.iter_mut().zip(self.expose()).zip(other.expose()) {
                *byte = left ^ right;
            }
        })
    }
}

impl Drop for Key {
    fn drop(&mut self) {
        let Some(mut page) = self.0.take() else { return };
        page[..].zeroize();
        if let Ok(mut spare) = SPARE_PAGES.lock()
            && spare.len() < MOST_SPARE_PAGES
        {
            spare.push(page);
        }
    }
}

impl Clone for Key {
    fn clone(&self) -> Self {
        Self::filled_by(|copy| copy.copy_from_slice(self.expose()))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        constant_time_eq(self.expose(), other.expose())
    }
}

impl Eq for Key {}

impl fmt::Debug for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Key(redacted)")
    }
}

/// Base64, for the sealed payload and the keychain only.
impl Serialize for Key {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&Zeroizing::new(STANDARD.encode(self.expose())))
    }
}

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Zeroizing::new(String::deserialize(deserializer)?);
        let bytes = STANDARD.decode(&*text).ok().map(Zeroizing::new);
        bytes
            .and_then(|bytes| Self::from_slice(&bytes))
            .ok_or_else(|| de::Error::custom("expected 32 bytes in base64"))
    }
}

/// A password, recovery key, share or code as the user sees it.
#[derive(Clone, Default, Serialize, Deserialize, ts_rs::TS)]
pub struct SecretText(#[ts(type = "string")] Zeroizing<String>);

impl SecretText {
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl From<String> for SecretText {
    fn from(text: String) -> Self {
        Self(Zeroizing::new(text))
    }
}

impl From<&str> for SecretText {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl PartialEq for SecretText {
    fn eq(&self, other: &Self) -> bool {
        constant_time_eq(self.0.as_bytes(), other.0.as_bytes())
    }
}

impl Eq for SecretText {}

impl fmt::Debug for SecretText {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("SecretText(redacted)")
    }
}
