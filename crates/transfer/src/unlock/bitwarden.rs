//! Bitwarden's password-protected export: PBKDF2 or Argon2id, then AES-CBC with an HMAC.

use hkdf::Hkdf;
use serde_json::Value;
use sha2::Sha256;

use super::cipher;
use super::kdf::{self, Argon2, Key};
use crate::error::{Error, Result};
use crate::input::bytes::{Plain, from_base64};
use crate::input::json::Json;

const MALFORMED: Error = Error::Damaged("its encrypted parts are malformed");

pub(crate) fn open(file: &Value, password: &str) -> Result<Plain> {
    let cost = |name: &str| file[name].integer().map(i64::unsigned_abs).ok_or(MALFORMED);
    // The salt is used as the text it is, not as the bytes that this base64 stands for.
    let salt = file["salt"].text();
    let key: Key = match file["kdfType"].integer() {
        Some(0) => {
            kdf::pbkdf2_sha256(password.as_bytes(), salt.as_bytes(), cost("kdfIterations")?)?
        }
        Some(1) => {
            let memory_kib = cost("kdfMemory")?.saturating_mul(1024);
            Argon2::id(memory_kib, cost("kdfIterations")?, cost("kdfParallelism")?)
                .derive(password.as_bytes(), &kdf::sha256(&[salt.as_bytes()])[..])?
        }
        _ => return Err(Error::UnknownProtection),
    };
    match decrypt(&key, &file["data"].text())? {
        Some(plain) => Ok(plain),
        None if decrypt(&key, &file["encKeyValidation_DO_NOT_EDIT"].text())?.is_some() => {
            Err(Error::Altered)
        }
        None => Err(Error::WrongPassword),
    }
}

/// Opens `2.iv|data|mac`.
fn decrypt(key: &Key, text: &str) -> Result<Option<Plain>> {
    let parts = text.strip_prefix("2.").ok_or(Error::UnknownProtection)?.split('|');
    let parts: Vec<_> = parts.map(from_base64).collect::<Option<_>>().ok_or(MALFORMED)?;
    let [iv, data, mac] = &parts[..] else { return Err(MALFORMED) };
    if !cipher::hmac_matches(&expand(key, b"mac")?[..], &[iv, data], mac) {
        return Ok(None);
    }
    let mut plain =
        cipher::cbc::<aes::Aes256>(&expand(key, b"enc")?[..], iv, data).ok_or(MALFORMED)?;
    cipher::unpad(&mut plain).ok_or(MALFORMED)?;
    Ok(Some(plain))
}

fn expand(key: &Key, label: &[u8]) -> Result<Key> {
    let mut expanded = Key::default();
    let hkdf = Hkdf::<Sha256>::from_prk(&key[..]).map_err(|_| MALFORMED)?;
    hkdf.expand(label, &mut *expanded).map_err(|_| MALFORMED)?;
    Ok(expanded)
}
