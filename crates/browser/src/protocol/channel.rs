//! The encryption that one key exchange sets up.

use std::{collections::HashSet, sync::Arc};

use crypto_box::{Nonce, PublicKey, SalsaBox, SecretKey, aead::Aead};
use serde_json::{Value, json};
use sparekey_crypto::{Bytes, random};
use zeroize::Zeroizing;

use super::{Call, Refusal, Reply, Request, reply};

const NONCE_LENGTH: usize = 24;

pub struct Channel {
    cipher: Arc<SalsaBox>,
    used_nonces: HashSet<Nonce>,
    keys: Vec<Bytes>,
}

/// Seals the reply to one request.
pub struct Seal {
    cipher: Arc<SalsaBox>,
    nonce: Bytes,
}

impl Channel {
    /// Also returns the reply. Our key is new each time, so no earlier message opens here.
    pub fn exchange_keys(client_key: &[u8], nonce: &Bytes) -> Result<(Self, Value), Refusal> {
        let client_key = PublicKey::from_slice(client_key).or(Err(Refusal::NoKeys))?;
        let own_key = SecretKey::from_bytes(random::bytes());
        let reply = json!({ "publicKey": Bytes::from(own_key.public_key().to_bytes()) });
        let cipher = Arc::new(SalsaBox::new(&client_key, &own_key));
        let channel = Self { cipher, used_nonces: HashSet::new(), keys: Vec::new() };
        Ok((channel, reply::successful(reply, &following(nonce))))
    }

    pub fn open(
        &mut self,
        action: &str,
        message: &[u8],
        nonce: &Bytes,
    ) -> Result<(Call, Seal), Refusal> {
        let used = <[u8; NONCE_LENGTH]>::try_from(&**nonce).or(Err(Refusal::Unreadable))?.into();
        let body =
            Zeroizing::new(self.cipher.decrypt(&used, message).or(Err(Refusal::Unreadable))?);
        if !self.used_nonces.insert(used) {
            return Err(Refusal::Unreadable);
        }
        let request = Request::parse(action, &body)?;
        if let Some(keys) = request.shown_keys() {
            self.keys = keys;
        }
        let seal = Seal { cipher: Arc::clone(&self.cipher), nonce: following(nonce) };
        Ok((Call { request, keys: self.keys.clone() }, seal))
    }
}

impl Seal {
    pub fn apply(self, reply: Reply) -> Result<Value, Refusal> {
        let body = Zeroizing::new(reply.into_body(&self.nonce).to_string());
        let sealed = self.cipher.encrypt(Nonce::from_slice(&self.nonce), body.as_bytes());
        Ok(json!({ "message": Bytes(sealed.or(Err(Refusal::Failed))?), "nonce": self.nonce }))
    }
}

/// Plus one, little-endian.
fn following(nonce: &Bytes) -> Bytes {
    let mut next = nonce.clone();
    for byte in &mut next.0 {
        *byte = byte.wrapping_add(1);
        if *byte != 0 {
            break;
        }
    }
    next
}
