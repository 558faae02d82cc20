//! What a vault remembers of each factor. None of it opens the vault.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sparekey_crypto::{Bytes, FactorSecret, Id, Kdf, Profile, Recipient, constant_time_eq, sha256};

use crate::{Error, KeyForm, ServerSeed};

const STRETCH_SALT_LENGTH: usize = 32;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    ts_rs::TS,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[serde(rename_all = "camelCase")]
#[strum(serialize_all = "camelCase")]
pub enum FactorKind {
    RecoveryKey,
    Trustees,
    /// A passkey with PRF.
    Passkey,
    OneTimeCode,
    Device,
    /// A passkey without PRF. Like the next two, a secret that the guardian releases.
    SecurityKey,
    Email,
    Wait,
}

impl FactorKind {
    /// As the middle of a sentence has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::RecoveryKey => "recovery key",
            Self::Trustees => "trustees",
            Self::Passkey => "passkey",
            Self::OneTimeCode => "one-time code",
            Self::Device => "this computer",
            Self::SecurityKey => "security key",
            Self::Email => "email code",
            Self::Wait => "wait",
        }
    }

    /// Held as one key, one set or one list, which is replaced as a whole.
    pub fn is_paper(self) -> bool {
        matches!(self, Self::RecoveryKey | Self::Trustees | Self::OneTimeCode)
    }

    pub fn is_held_by_guardian(self) -> bool {
        matches!(self, Self::SecurityKey | Self::Email | Self::Wait)
    }
}

/// A factor as the header has it, readable by anyone with the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PublicFactor {
    pub id: Id,
    pub kind: FactorKind,
    verifier: Bytes,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) stretch: Option<Stretch>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shares: Option<ShareSet>,
    /// A passkey's WebAuthn credential.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub credential: Option<Value>,
    /// The owner wants this passkey to open the vault by itself, where the policy allows that.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unlocks: bool,
    #[serde(flatten)]
    unknown: Map<String, Value>,
}

/// How a typed key or code becomes its secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stretch {
    kdf: Kdf,
    salt: Bytes,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShareSet {
    pub(crate) set: Bytes,
    pub threshold: u8,
    /// One for each share, by number.
    pub hashes: Vec<Bytes>,
}

/// A factor as the sealed payload has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Factor {
    pub public: PublicFactor,
    pub(crate) recipient: Recipient,
    /// SHA-256 of [`FactorSecret::guardian_proof`], so a guardian can be set up in its absence.
    pub proof_hash: Bytes,
    pub added_at: i64,
    /// What the owner calls a passkey or device.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// Who holds each share, by number.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trustees: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub key_form: Option<KeyForm>,
    /// For the recovery key and the trustees.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub server_seed: Option<ServerSeed>,
    /// A new paper that works, but that the owner has not yet said was saved. Until then the paper
    /// that it replaces works too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unconfirmed: bool,
    #[serde(flatten)]
    unknown: Map<String, Value>,
}

impl PublicFactor {
    /// SHA-256 of the factor's secret.
    pub fn verifier(&self) -> &Bytes {
        &self.verifier
    }

    pub(crate) fn accepts(&self, secret: &FactorSecret) -> bool {
        constant_time_eq(&secret.verifier(), &self.verifier)
    }
}

impl Stretch {
    pub fn fresh() -> Self {
        Self { kdf: Profile::Standard.kdf(), salt: Bytes::random(STRETCH_SALT_LENGTH) }
    }

    pub fn apply(&self, normalised: &[u8]) -> Result<FactorSecret, Error> {
        Ok(self.kdf.stretch(normalised, &self.salt)?.into())
    }
}

impl Factor {
    pub(crate) fn new(kind: FactorKind, secret: &FactorSecret, now: i64) -> Self {
        let public = PublicFactor {
            id: Id::random(),
            kind,
            verifier: secret.verifier().into(),
            stretch: None,
            shares: None,
            credential: None,
            unlocks: false,
            unknown: Map::new(),
        };
        Self {
            public,
            recipient: secret.recipient(),
            proof_hash: sha256(secret.guardian_proof().expose()).into(),
            added_at: now,
            name: String::new(),
            trustees: Vec::new(),
            key_form: None,
            server_seed: None,
            unconfirmed: false,
            unknown: Map::new(),
        }
    }

    pub fn id(&self) -> Id {
        self.public.id
    }

    pub fn kind(&self) -> FactorKind {
        self.public.kind
    }
}
