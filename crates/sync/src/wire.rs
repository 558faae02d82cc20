//! The JSON bodies. Bytes are base64.

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Id, Kdf, Key, Profile, SecretText, sha256};
use sparekey_guardian::{WaitStatus, mail::Address};

use crate::Username;

#[derive(Debug, Serialize, Deserialize)]
pub struct Identity {
    /// The certificate of the server's own authority, in DER.
    pub authority: Bytes,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Registration {
    pub invitation: SecretText,
    pub username: Username,
    pub owner_key: Bytes,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PasswordParameters {
    pub kdf: Kdf,
    pub salt: Bytes,
}

/// Whether a linked vault may use it. With less, a server could ask for a cheap hash to guess at.
pub fn is_strong_enough(kdf: Kdf) -> bool {
    match (kdf, Profile::Standard.kdf()) {
        (
            Kdf::Argon2id { memory_kib, passes, .. },
            Kdf::Argon2id { memory_kib: least_memory, passes: least_passes, .. },
        ) => memory_kib >= least_memory && passes >= least_passes,
        _ => false,
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ParametersRequest {
    pub username: Username,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct SignIn {
    pub username: Username,
    pub token: Key,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SignInCheck {
    pub parameters: PasswordParameters,
    pub token_hash: Bytes,
}

/// One version of the vault.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Stored {
    /// The file up to its attachments.
    pub recovery_data: Bytes,
    /// The SHA-256 of each sealed attachment, in the file's order.
    pub attachments: Vec<Bytes>,
    pub etag: String,
}

/// The other fields are absent while there is no vault, and if the caller named the current ETag.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Lock {
    pub lock_identifier: Id,
    #[serde(flatten)]
    pub stored: Option<Stored>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Upload {
    pub recovery_data: Bytes,
    pub lock_identifier: Id,
    pub attachments: Vec<Bytes>,
    pub access: Access,
}

/// Who may get at the vault. It travels with every version, so the two switch in one step.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Access {
    pub owner_key: Bytes,
    pub sign_in: SignInCheck,
    pub recovery_tokens: Vec<RecoveryToken>,
    pub revoked_devices: Vec<Id>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RecoveryToken {
    pub token: Key,
    /// The guardian's name for the same key or shares.
    pub starter: Bytes,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Written {
    pub etag: String,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct News {
    /// Grows with every write and every entry in the log.
    pub count: i64,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Enrolment {
    pub name: String,
    pub public_key: Bytes,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Enrolled {
    /// X.509, in DER.
    pub authenticator_certificate: Bytes,
}

pub fn device_id(public_key: &[u8]) -> Id {
    let digest = sha256(public_key);
    Id::from_bytes(std::array::from_fn(|index| digest[index]))
}

#[derive(Clone, Debug, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ServerAccount")]
pub struct Account {
    /// Those that are not revoked, oldest first.
    pub devices: Vec<Device>,
    /// Newest first.
    pub log: Vec<LogEntry>,
    pub used_bytes: i64,
    pub quota_bytes: i64,
    pub sends_mail: bool,
    /// Where warnings go, once it is confirmed.
    pub address: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ServerDevice")]
pub struct Device {
    pub id: Id,
    pub name: String,
    pub enrolled_at: i64,
    pub last_seen_at: i64,
}

#[derive(Clone, Debug, Serialize, Deserialize, ts_rs::TS)]
#[ts(rename = "ServerLogEntry")]
pub struct LogEntry {
    pub at: i64,
    pub text: String,
    /// The network address that the request came from.
    pub from: String,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "step", rename_all = "camelCase")]
pub enum AddressStep {
    Send { address: Address },
    Confirm { code: SecretText },
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Recover {
    pub token: Key,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "state", rename_all = "camelCase")]
pub enum Recovery {
    Frozen { wait: WaitStatus },
    Released { username: Username, vault: Stored },
}
