//! What a client may ask.

use serde::Deserialize;
use sparekey_crypto::{Bytes, Id, SecretText, sha256};

use super::{Refusal, groups};

pub struct Call {
    pub request: Request,
    /// The SHA-256 of each pairing key that the client last showed on this connection.
    pub keys: Vec<Bytes>,
}

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case", rename_all_fields = "camelCase")]
pub enum Request {
    #[serde(rename = "get-databasehash")]
    Hash,
    Associate {
        id_key: Bytes,
    },
    TestAssociate {
        key: Bytes,
    },
    GetLogins {
        url: String,
        #[serde(default)]
        keys: Vec<ShownKey>,
    },
    SetLogin(LoginToSave),
    GetTotp {
        uuid: Id,
    },
    GeneratePassword,
    GetDatabaseGroups,
    CreateNewGroup {
        group_name: String,
    },
    LockDatabase,
    #[serde(other)]
    Unknown,
}

#[derive(Deserialize)]
pub struct ShownKey {
    key: Bytes,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LoginToSave {
    /// The item to update, if it is not a new one.
    pub uuid: Option<Id>,
    pub url: String,
    pub login: String,
    pub password: SecretText,
    #[serde(default)]
    group_uuid: String,
}

impl Request {
    /// `action` is the envelope's, which is not authenticated and must agree with the body's.
    pub(super) fn parse(action: &str, body: &[u8]) -> Result<Self, Refusal> {
        let body: serde_json::Value = serde_json::from_slice(body).or(Err(Refusal::Unreadable))?;
        let request = Some(&body).filter(|body| body["action"] == action).map(Self::deserialize);
        request.and_then(Result::ok).ok_or(Refusal::Unreadable)
    }

    /// `None` for the requests that rely on the keys of an earlier one.
    pub(super) fn shown_keys(&self) -> Option<Vec<Bytes>> {
        let keys = match self {
            Self::Associate { id_key: key } | Self::TestAssociate { key } => vec![key],
            Self::GetLogins { keys, .. } => keys.iter().map(|shown| &shown.key).collect(),
            _ => return None,
        };
        // A short key could be guessed by another program.
        Some(keys.into_iter().filter(|key| key.len() == 32).map(|key| sha256(key).into()).collect())
    }
}

impl LoginToSave {
    pub fn folder(&self) -> String {
        groups::folder_of(&self.group_uuid)
    }
}
