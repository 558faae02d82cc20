//! The unencrypted header of a KDBX file, and the key derivation that it names.

use std::collections::HashMap;

use argon2::{Algorithm, Version};

use super::kdf::{self, Argon2, Key};
use crate::error::{Error, Result};
use crate::input::bytes::Cursor;

const MALFORMED: Error = Error::Damaged("its header cannot be read");

const AES_KDF: u128 = 0xc9d9f39a_628a_4460_bf74_0d08c18a4fea;
const AES_KDF_KEEPASSXC: u128 = 0x7c02bb82_79a7_4ac0_927d_114a00648238;
const ARGON2D: u128 = 0xef636ddf_8c29_444b_91f7_a9a403e30a0c;
const ARGON2ID: u128 = 0x9e298b19_56db_4773_b23d_fc3ec6f0a1e6;

#[derive(Clone, Copy)]
pub(super) enum Field {
    Cipher = 2,
    Compression = 3,
    MasterSeed = 4,
    TransformSeed = 5,
    TransformRounds = 6,
    Iv = 7,
    StreamKey = 8,
    StreamStart = 9,
    StreamCipher = 10,
    KdfParameters = 11,
}

pub(super) struct Header<'a> {
    pub is_version_4: bool,
    pub bytes: &'a [u8],
    pub body: &'a [u8],
    fields: HashMap<u8, &'a [u8]>,
}

impl<'a> Header<'a> {
    pub fn parse(file: &'a [u8]) -> Result<Self> {
        let mut cursor = Cursor(file);
        let [_, _, _, _, family, _, _, _, _, _, major, _] = cursor.array()?;
        if family == 0x65 {
            return Err(Error::Unsupported(
                "This is a KeePass 1 database. Import it into KeePassXC or KeePass 2, save it as \
                 KDBX, and import that.",
            ));
        }
        if major > 4 {
            return Err(Error::Unsupported(
                "This KeePass database is of a newer version than Sparekey reads. Save it as \
                 KDBX 4, or export it as XML.",
            ));
        }
        let mut fields = HashMap::new();
        loop {
            let id = cursor.byte()?;
            let value = if major == 4 {
                cursor.sized()?
            } else {
                let length = u16::from_le_bytes(cursor.array()?);
                cursor.take(length.into())?
            };
            if id == 0 {
                break;
            }
            fields.insert(id, value);
        }
        let (bytes, body) = file.split_at(file.len() - cursor.0.len());
        Ok(Self { is_version_4: major == 4, bytes, body, fields })
    }

    pub fn get(&self, field: Field) -> Result<&'a [u8]> {
        self.fields.get(&(field as u8)).copied().ok_or(MALFORMED)
    }

    pub fn stretch(&self, composite: &Key) -> Result<Key> {
        if !self.is_version_4 {
            let rounds = number(self.get(Field::TransformRounds)?)?;
            return kdf::aes_rounds(composite, self.get(Field::TransformSeed)?, rounds);
        }
        let parameters = dictionary(self.get(Field::KdfParameters)?)?;
        let get = |name: &str| parameters.get(name.as_bytes()).copied().ok_or(MALFORMED);
        let algorithm = match uuid(get("$UUID")?)? {
            AES_KDF | AES_KDF_KEEPASSXC => {
                return kdf::aes_rounds(composite, get("S")?, number(get("R")?)?);
            }
            ARGON2D => Algorithm::Argon2d,
            ARGON2ID => Algorithm::Argon2id,
            _ => return Err(Error::UnknownProtection),
        };
        let version = match number(get("V")?)? {
            0x10 => Version::V0x10,
            0x13 => Version::V0x13,
            _ => return Err(Error::UnknownProtection),
        };
        if ["K", "A"].into_iter().any(|extra| get(extra).is_ok_and(|value| !value.is_empty())) {
            return Err(Error::UnknownProtection);
        }
        let (memory_kib, passes) = (number(get("M")?)? / 1024, number(get("I")?)?);
        Argon2 { algorithm, version, memory_kib, passes, lanes: number(get("P")?)? }
            .derive(&composite[..], get("S")?)
    }
}

pub(super) fn number(bytes: &[u8]) -> Result<u64> {
    let mut padded = [0; 8];
    padded.get_mut(..bytes.len()).ok_or(MALFORMED)?.copy_from_slice(bytes);
    Ok(u64::from_le_bytes(padded))
}

pub(super) fn uuid(bytes: &[u8]) -> Result<u128> {
    Ok(u128::from_be_bytes(bytes.try_into().map_err(|_| MALFORMED)?))
}

/// A version, then typed names and values until type 0.
fn dictionary(bytes: &[u8]) -> Result<HashMap<&[u8], &[u8]>> {
    let mut cursor = Cursor(bytes);
    cursor.take(2)?;
    let mut entries = HashMap::new();
    while cursor.byte()? != 0 {
        entries.insert(cursor.sized()?, cursor.sized()?);
    }
    Ok(entries)
}
