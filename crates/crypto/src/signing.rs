//! Ed25519 signatures (RFC 8032), for requests to the server.

use ed25519_dalek::{Signature, Signer, VerifyingKey};
use serde::{Deserialize, Serialize};

use crate::{Bytes, Key, secret::scrubbed};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SigningKey(Key);

impl From<Key> for SigningKey {
    fn from(seed: Key) -> Self {
        Self(seed)
    }
}

impl SigningKey {
    pub fn public_key(&self) -> Bytes {
        scrubbed(|| self.expanded().verifying_key().to_bytes().into())
    }

    pub fn sign(&self, message: &[u8]) -> Bytes {
        scrubbed(|| Bytes(self.expanded().sign(message).to_bytes().to_vec()))
    }

    fn expanded(&self) -> ed25519_dalek::SigningKey {
        self.0.expose().try_into().expect("a key is as long as a seed")
    }
}

pub fn is_signed_by(public_key: &[u8], message: &[u8], signature: &[u8]) -> bool {
    match (VerifyingKey::try_from(public_key), Signature::from_slice(signature)) {
        (Ok(key), Ok(signature)) => key.verify_strict(message, &signature).is_ok(),
        _ => false,
    }
}
