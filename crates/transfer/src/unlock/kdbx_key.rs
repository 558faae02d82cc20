//! KeePass's composite key: a password, a key file, or both.

use super::kdf::{Key, sha256};
use crate::error::{Error, Result};
use crate::input::bytes::{Plain, from_base64};
use crate::input::xml;

/// The keys that these secrets may stand for: to KeePass, an empty password and none at all differ.
pub(super) fn candidates(password: Option<&str>, key_file: Option<&[u8]>) -> Result<Vec<Key>> {
    let password = password.unwrap_or_default();
    let file_key = key_file.map(file_key).transpose()?.unwrap_or_default();
    let with_password = sha256(&[&sha256(&[password.as_bytes()])[..], &file_key]);
    if password.is_empty() {
        return Ok(vec![sha256(&[&file_key]), with_password]);
    }
    Ok(vec![with_password])
}

/// An XML key file, 32 bytes, 64 hex digits, or any other file by its hash.
fn file_key(file: &[u8]) -> Result<Plain> {
    let key = xml_key(file).transpose()?.or_else(|| match file.len() {
        32 => Some(file.to_vec()),
        64 => hex::decode(file).ok(),
        _ => None,
    });
    Ok(Plain::new(key.unwrap_or_else(|| sha256(&[file]).to_vec())))
}

fn xml_key(file: &[u8]) -> Option<Result<Vec<u8>>> {
    let text = std::str::from_utf8(file).ok()?.trim_start_matches('\u{feff}');
    let document = xml::parse(text).ok()?;
    let root = Some(document.root_element()).filter(|root| root.has_tag_name("KeyFile"))?;
    let data = xml::find(root, "Key/Data")?;
    if !xml::text(root, "Meta/Version").trim().starts_with('2') {
        return from_base64(data.text()?).map(Ok);
    }
    let key = hex::decode(data.text()?.split_whitespace().collect::<String>()).ok();
    let check = hex::decode(data.attribute("Hash").unwrap_or_default()).unwrap_or_default();
    Some(key.filter(|key| sha256(&[key]).starts_with(&check)).ok_or(Error::DamagedKeyFile))
}
