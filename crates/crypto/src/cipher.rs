use aes_gcm::{
    Aes256Gcm,
    aead::{AeadInOut, KeyInit},
};
use chacha20poly1305::XChaCha20Poly1305;
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::{Error, Key, random, secret::scrubbed};

pub const TAG_LENGTH: usize = 16;

/// A sealed message is always `nonce | ciphertext | tag`, with a fresh random nonce.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
pub enum Cipher {
    #[default]
    #[serde(rename = "aes-256-gcm")]
    Aes256Gcm,
    #[serde(rename = "xchacha20-poly1305")]
    XChaCha20Poly1305,
}

impl Cipher {
    pub const fn nonce_length(self) -> usize {
        match self {
            Self::Aes256Gcm => 12,
            Self::XChaCha20Poly1305 => 24,
        }
    }

    pub fn seal(self, key: &Key, context: &[u8], plaintext: &[u8]) -> Vec<u8> {
        let mut message = vec![0; self.nonce_length() + plaintext.len() + TAG_LENGTH];
        message[self.nonce_length()..][..plaintext.len()].copy_from_slice(plaintext);
        self.seal_in_place(key, context, &mut message);
        message
    }

    pub fn open(
        self,
        key: &Key,
        context: &[u8],
        sealed: &[u8],
    ) -> Result<Zeroizing<Vec<u8>>, Error> {
        let mut message = Zeroizing::new(sealed.to_vec());
        let length = self.open_in_place(key, context, &mut message)?.len();
        message.drain(..self.nonce_length());
        message.truncate(length);
        Ok(message)
    }

    /// Opens a sealed key.
    pub fn open_key(self, key: &Key, context: &[u8], sealed: &[u8]) -> Result<Key, Error> {
        scrubbed(|| Key::from_slice(&self.open(key, context, sealed)?).ok_or(Error::Tampered))
    }

    /// Seals without a copy. `message` is the plaintext with room for the nonce and the tag.
    ///
    /// # Panics
    /// If that room is missing.
    pub fn seal_in_place(self, key: &Key, context: &[u8], message: &mut [u8]) {
        let mut parts = self.parts(message).expect("room for the nonce and the tag");
        random::fill(parts.nonce);
        scrubbed(|| match self {
            Self::Aes256Gcm => parts.encrypt::<Aes256Gcm>(key, context),
            Self::XChaCha20Poly1305 => parts.encrypt::<XChaCha20Poly1305>(key, context),
        })
        .expect("lengths are within the cipher's limits");
    }

    /// Opens without a copy, and returns the part of `message` that is now the plaintext.
    pub fn open_in_place<'a>(
        self,
        key: &Key,
        context: &[u8],
        message: &'a mut [u8],
    ) -> Result<&'a [u8], Error> {
        let mut parts = self.parts(message).ok_or(Error::Tampered)?;
        scrubbed(|| match self {
            Self::Aes256Gcm => parts.decrypt::<Aes256Gcm>(key, context),
            Self::XChaCha20Poly1305 => parts.decrypt::<XChaCha20Poly1305>(key, context),
        })
        .ok_or(Error::Tampered)?;
        Ok(parts.body)
    }

    fn parts(self, message: &mut [u8]) -> Option<Parts<'_>> {
        let (nonce, rest) = message.split_at_mut_checked(self.nonce_length())?;
        let (body, tag) = rest.split_at_mut(rest.len().checked_sub(TAG_LENGTH)?);
        Some(Parts { nonce, body, tag })
    }
}

struct Parts<'a> {
    nonce: &'a mut [u8],
    body: &'a mut [u8],
    tag: &'a mut [u8],
}

impl Parts<'_> {
    fn encrypt<A: AeadInOut + KeyInit>(&mut self, key: &Key, context: &[u8]) -> Option<()> {
        let nonce = (&*self.nonce).try_into().ok()?;
        let cipher = A::new_from_slice(key.expose()).ok()?;
        let tag = cipher.encrypt_inout_detached(nonce, context, (&mut *self.body).into()).ok()?;
        self.tag.copy_from_slice(&tag);
        Some(())
    }

    fn decrypt<A: AeadInOut + KeyInit>(&mut self, key: &Key, context: &[u8]) -> Option<()> {
        let (nonce, tag) = ((&*self.nonce).try_into().ok()?, (&*self.tag).try_into().ok()?);
        let cipher = A::new_from_slice(key.expose()).ok()?;
        cipher.decrypt_inout_detached(nonce, context, (&mut *self.body).into(), tag).ok()
    }
}
