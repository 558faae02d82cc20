//! How values that are not secret are written down.

use std::{array, fmt, ops::Deref, str::FromStr};

use base64::{Engine as _, engine::general_purpose::STANDARD};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::random;

/// Joins values so that no two lists give the same bytes: each follows its 32-bit big-endian length.
pub fn frame(parts: &[&[u8]]) -> Vec<u8> {
    let mut framed = Vec::with_capacity(parts.iter().map(|part| part.len() + 4).sum());
    for part in parts {
        framed.extend_from_slice(&(part.len() as u32).to_be_bytes());
        framed.extend_from_slice(part);
    }
    framed
}

/// Bytes that are base64 in JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes(pub Vec<u8>);

impl Bytes {
    pub fn random(length: usize) -> Self {
        let mut bytes = vec![0; length];
        random::fill(&mut bytes);
        Self(bytes)
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl From<[u8; 32]> for Bytes {
    fn from(digest: [u8; 32]) -> Self {
        Self(digest.to_vec())
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        STANDARD.decode(text).map(Self).map_err(|_| de::Error::custom("expected base64"))
    }
}

/// A random 128-bit identifier, written as 32 lower-case hex digits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, ts_rs::TS)]
pub struct Id(#[ts(type = "string")] [u8; 16]);

impl Id {
    pub fn random() -> Self {
        Self(random::bytes())
    }

    pub const fn from_bytes(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }

    pub fn as_bytes(&self) -> &[u8; 16] {
        &self.0
    }

    fn digits(&self) -> Digits {
        let values = self.0.map(|byte| [byte >> 4, byte & 0xf]);
        Digits(array::from_fn(|at| b"0123456789abcdef"[usize::from(values.as_flattened()[at])]))
    }
}

/// Vaults hold several ids an item, so they are written without allocating.
struct Digits([u8; 32]);

impl Digits {
    fn as_str(&self) -> &str {
        str::from_utf8(&self.0).expect("hex is ASCII")
    }
}

impl fmt::Display for Id {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.digits().as_str())
    }
}

impl fmt::Debug for Id {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl FromStr for Id {
    type Err = hex::FromHexError;

    /// Not `hex::decode`, whose branch on each random digit took a tenth of opening a large vault.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let digits: &[u8; 32] =
            text.as_bytes().try_into().map_err(|_| Self::Err::InvalidStringLength)?;
        if let Some(index) = digits.iter().position(|digit| !digit.is_ascii_hexdigit()) {
            return Err(Self::Err::InvalidHexCharacter { c: digits[index].into(), index });
        }
        let values = digits.map(|digit| (digit & 0xf) + 9 * (digit >> 6));
        Ok(Self(array::from_fn(|at| values[2 * at] << 4 | values[2 * at + 1])))
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.digits().as_str())
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct IdVisitor;

        impl de::Visitor<'_> for IdVisitor {
            type Value = Id;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("32 hex digits")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Id, E> {
                text.parse().map_err(|_| E::custom("expected 32 hex digits"))
            }
        }

        deserializer.deserialize_str(IdVisitor)
    }
}
