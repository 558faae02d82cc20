//! APM's vault files (versions 3 and 4) and its encrypted export.

use chacha20poly1305::XChaCha20Poly1305;
use serde_json::Value;
use zeroize::Zeroizing;

use super::cipher;
use super::kdf::{self, Argon2, Key};
use crate::error::{Error, Result};
use crate::input::bytes::{Cursor, Plain, from_base64};
use crate::input::json::{self, Json};

pub(crate) const MAGIC: &[u8] = b"APMVAULT";
const MAC_LENGTH: usize = 32;
const SLOT_LENGTH: usize = 48;
const ZERO_NONCE: [u8; 12] = [0; 12];
const BAD_HEADER: Error = Error::Damaged("its header cannot be read");

pub(crate) struct Vault<'a> {
    profile: Value,
    recovery: Value,
    salt: &'a [u8],
    validator: &'a [u8],
    nonce: &'a [u8],
    slot: Option<&'a [u8]>,
    body: &'a [u8],
    signed: &'a [u8],
    mac: &'a [u8],
}

impl<'a> Vault<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (signed, mac) = bytes.split_last_chunk::<MAC_LENGTH>().ok_or(Error::CutShort)?;
        let mut cursor = Cursor(signed);
        cursor.take(MAGIC.len())?;
        let has_slot = match cursor.byte()? {
            3 => false,
            4 => true,
            _ => {
                return Err(Error::Unsupported(
                    "This APM vault is of a version that Sparekey cannot read. Open it in APM 8 \
                     to 11, save or export it, and import that.",
                ));
            }
        };
        let profile = header_json(&mut cursor)?;
        let recovery = if has_slot { header_json(&mut cursor)? } else { Value::Null };
        let salt = cursor.take(setting(&profile, "SaltLen")? as usize)?;
        let validator = cursor.take(32)?;
        let nonce = cursor.take(setting(&profile, "NonceLen")? as usize)?;
        let slot = has_slot.then(|| cursor.take(SLOT_LENGTH)).transpose()?;
        Ok(Self { profile, recovery, salt, validator, nonce, slot, body: cursor.0, signed, mac })
    }

    /// Whether anyone who holds the file can read its recovery key from the header.
    pub fn exposes_recovery_key(&self) -> bool {
        !self.recovery["obfuscated_key"].text().is_empty()
    }

    /// Opens the vault by its password or, failing that, by its recovery key.
    pub fn open(&self, secret: &str) -> Result<Plain> {
        let key = match self.key_by_password(secret) {
            Err(error @ (Error::WrongPassword | Error::Unsupported(_))) => {
                self.key_by_recovery_key(secret)?.ok_or(error)?
            }
            other => other?,
        };
        self.decrypt(&key, self.nonce, self.body)?.ok_or(Error::Altered)
    }

    fn key_by_password(&self, password: &str) -> Result<Plain> {
        let cost = |name| setting(&self.profile, name);
        if cost("Memory")? == 0 {
            return Err(Error::Unsupported(
                "This APM vault uses the legacy profile. Switch it to the standard profile in \
                 APM, or open it with its recovery key.",
            ));
        }
        let keys: Key<96> = Argon2::id(cost("Memory")?, cost("Time")?, cost("Parallelism")?)
            .derive(password.as_bytes(), self.salt)?;
        let (key, mac_key, validator) = (&keys[..32], &keys[32..64], &keys[64..]);
        let intact = cipher::hmac_matches(mac_key, &[self.signed], self.mac);
        if !intact {
            return Err(if validator == self.validator {
                Error::Altered
            } else {
                Error::WrongPassword
            });
        }
        let Some(slot) = self.slot else { return Ok(Plain::new(key.to_vec())) };
        // The slot's nonce changed twice between releases, and the file does not say which it has.
        let salt_hash = kdf::sha256(&[self.salt]);
        let zeros = vec![0; self.nonce.len()];
        for nonce in [&salt_hash[..self.nonce.len().min(32)], &zeros] {
            if let Some(body_key) = self.decrypt(key, nonce, slot)? {
                return Ok(body_key);
            }
        }
        cipher::aes_gcm(key, &ZERO_NONCE, slot)?.ok_or(Error::Altered)
    }

    fn key_by_recovery_key(&self, typed: &str) -> Result<Option<Plain>> {
        let part = |name: &str| from_base64(&self.recovery[name].text()).ok_or(BAD_HEADER);
        let (salt, slot) = (part("salt")?, part("dek_slot")?);
        let typed = Zeroizing::new(typed.trim().to_uppercase());
        match slot.len() {
            0 => Ok(None),
            48 => cipher::aes_gcm(&kdf::sha256(&[typed.as_bytes(), &salt])[..], &ZERO_NONCE, &slot),
            60 => {
                let key: Key = Argon2::id(65_536, 2, 2).derive(typed.as_bytes(), &salt)?;
                cipher::aes_gcm(&key[..], &slot[..12], &slot[12..])
            }
            _ => Err(BAD_HEADER),
        }
    }

    fn decrypt(&self, key: &[u8], nonce: &[u8], data: &[u8]) -> Result<Option<Plain>> {
        match &*self.profile["Cipher"].text() {
            "" | "aes-gcm" => cipher::aes_gcm(key, nonce, data),
            "xchacha20-poly1305" => Ok(cipher::aead::<XChaCha20Poly1305>(key, nonce, data)),
            _ => Err(Error::UnknownProtection),
        }
    }
}

/// Opens an encrypted export, with or without the HMAC that newer releases append.
/// It has no signature, so `None` is a wrong password or some other file.
pub(crate) fn open_export(bytes: &[u8], password: &str) -> Result<Option<Plain>> {
    let mut cursor = Cursor(bytes);
    let (Ok(salt), Ok(nonce)) = (cursor.take(16), cursor.take(12)) else { return Ok(None) };
    let keys: Key<96> = Argon2::id(65_536, 3, 2).derive(password.as_bytes(), salt)?;
    let (signed, mac) = bytes.split_at(bytes.len().saturating_sub(MAC_LENGTH));
    let has_mac = cipher::hmac_matches(&keys[32..64], &[signed], mac);
    let length = cursor.0.len().saturating_sub(if has_mac { MAC_LENGTH } else { 0 });
    cipher::aes_gcm(&keys[..32], nonce, &cursor.0[..length])
}

fn header_json(cursor: &mut Cursor) -> Result<Value> {
    let length = u16::from_be_bytes(cursor.array()?);
    match cursor.take(length.into())? {
        [] => Ok(Value::Null),
        text => json::parse(text).map_err(|_| BAD_HEADER),
    }
}

fn setting(profile: &Value, name: &str) -> Result<u64> {
    profile[name].as_u64().ok_or(BAD_HEADER)
}
