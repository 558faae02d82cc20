//! The ciphers that foreign formats share. `None` means a wrong key or altered data.

use aes::Aes256;
use aes::cipher::block_padding::NoPadding;
use aes::cipher::{BlockCipherDecrypt, BlockModeDecrypt, KeyInit, KeyIvInit, consts};
use aes_gcm::AesGcm;
use aes_gcm::aead::{Aead, Nonce};
use hmac::{Hmac, Mac};
use sha2::Sha256;

use crate::error::{Error, Result};
use crate::input::bytes::Plain;

/// Decrypts whole blocks and leaves their padding on.
pub(super) fn cbc<C: BlockCipherDecrypt + KeyInit>(
    key: &[u8],
    iv: &[u8],
    data: &[u8],
) -> Option<Plain> {
    let cipher = cbc::Decryptor::<C>::new_from_slices(key, iv).ok()?;
    cipher.decrypt_padded_vec::<NoPadding>(data).ok().map(Plain::new)
}

/// Removes PKCS #7 padding, from data whose integrity something else vouches for.
pub(super) fn unpad(plain: &mut Plain) -> Option<()> {
    let padding = usize::from(*plain.last().filter(|length| (1..=16).contains(*length))?);
    let length = plain.len().checked_sub(padding)?;
    plain.truncate(length);
    Some(())
}

pub(super) fn aead<A: Aead + KeyInit>(key: &[u8], nonce: &[u8], data: &[u8]) -> Option<Plain> {
    let nonce = Nonce::<A>::try_from(nonce).ok()?;
    A::new_from_slice(key).ok()?.decrypt(&nonce, data).ok().map(Plain::new)
}

/// AES-256-GCM with a nonce of any usual length; the library fixes the length in the type.
pub(super) fn aes_gcm(key: &[u8], nonce: &[u8], data: &[u8]) -> Result<Option<Plain>> {
    macro_rules! by_nonce_length {
        ($($length:literal => $size:ident),*) => {
            match nonce.len() {
                $($length => Ok(aead::<AesGcm<Aes256, consts::$size>>(key, nonce, data)),)*
                _ => Err(Error::UnknownProtection),
            }
        };
    }
    by_nonce_length!(8 => U8, 12 => U12, 16 => U16, 20 => U20, 24 => U24, 32 => U32, 64 => U64)
}

pub(super) fn hmac_matches(key: &[u8], parts: &[&[u8]], tag: &[u8]) -> bool {
    Hmac::<Sha256>::new_from_slice(key).is_ok_and(|mac| {
        parts.iter().fold(mac, |mac, part| mac.chain_update(part)).verify_slice(tag).is_ok()
    })
}
