//! What the app answers, in the shapes that the extension expects.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::{Value, json};
use sparekey_crypto::{Bytes, Id, SecretText, sha256};

use super::groups;

/// The KeePassXC version that has one-time passwords and the generator, but no passkeys.
const VERSION: &str = "2.7.0";

pub enum Reply {
    Vault(Id),
    Paired { vault: Id, name: String },
    Logins(Vec<Login>),
    Code(String),
    Password(SecretText),
    Folders(BTreeSet<String>),
    Folder(String),
    Done,
}

#[derive(Serialize)]
pub struct Login {
    pub uuid: Id,
    pub name: String,
    pub login: String,
    pub password: SecretText,
    pub group: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub totp: Option<String>,
}

impl Reply {
    pub(super) fn into_body(self, nonce: &Bytes) -> Value {
        let hash = |vault: Id| hex::encode(sha256(vault.as_bytes()));
        let body = match self {
            Self::Vault(vault) => json!({ "hash": hash(vault) }),
            Self::Paired { vault, name } => json!({ "hash": hash(vault), "id": name }),
            Self::Logins(logins) => json!({ "count": logins.len(), "entries": logins }),
            Self::Code(code) => json!({ "totp": code }),
            Self::Password(password) => json!({ "password": password }),
            Self::Folders(all) => json!({ "groups": { "groups": [groups::tree_of(&all)] } }),
            Self::Folder(folder) => groups::group_of(&folder),
            Self::Done => json!({ "error": "success" }),
        };
        successful(body, nonce)
    }
}

pub(super) fn successful(mut body: Value, nonce: &Bytes) -> Value {
    body["success"] = json!("true");
    body["version"] = json!(VERSION);
    body["nonce"] = json!(nonce);
    body
}
