//! Aegis's encrypted vault: scrypt opens a slot, and the slot's key opens the entries.

use serde_json::Value;

use super::{cipher, kdf};
use crate::error::{Error, Result};
use crate::input::bytes::{Plain, from_base64};
use crate::input::json::Json;

const PASSWORD_SLOT: i64 = 1;
/// Aegis writes one password slot, and one more for a separate backup password.
const MAX_SLOTS: usize = 8;
const MALFORMED: Error = Error::Damaged("its encrypted parts are malformed");

pub(crate) fn open(file: &Value, password: &str) -> Result<Plain> {
    let slots = file["header"]["slots"].list().iter();
    let slots: Vec<_> =
        slots.filter(|slot| slot["type"].integer() == Some(PASSWORD_SLOT)).collect();
    match slots.len() {
        0 => return Err(Error::UnknownProtection),
        1..=MAX_SLOTS => {}
        _ => return Err(Error::TooCostly),
    }
    for slot in slots {
        let cost = |name: &str| slot[name].integer().map(i64::unsigned_abs).ok_or(MALFORMED);
        let salt = unhex(&slot["salt"])?;
        let key = kdf::scrypt(password.as_bytes(), &salt, cost("n")?, cost("r")?, cost("p")?)?;
        if let Some(master) = decrypt(&key[..], &slot["key_params"], unhex(&slot["key"])?)? {
            let entries = from_base64(&file["db"].text()).ok_or(MALFORMED)?;
            return decrypt(&master, &file["header"]["params"], entries)?.ok_or(Error::Altered);
        }
    }
    Err(Error::WrongPassword)
}

fn decrypt(key: &[u8], params: &Value, mut data: Vec<u8>) -> Result<Option<Plain>> {
    data.extend(unhex(&params["tag"])?);
    cipher::aes_gcm(key, &unhex(&params["nonce"])?, &data)
}

fn unhex(value: &Value) -> Result<Vec<u8>> {
    hex::decode(&*value.text()).map_err(|_| MALFORMED)
}
