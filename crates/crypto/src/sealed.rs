//! Data sealed under a password, for encrypted exports: `salt | nonce | ciphertext | tag`.

use zeroize::Zeroizing;

use crate::{Cipher, Error, Key, Profile, SecretText, TAG_LENGTH, random};

const SALT_LENGTH: usize = 16;
const CIPHER: Cipher = Cipher::Aes256Gcm;

pub fn seal(password: &SecretText, plaintext: &[u8]) -> Result<Vec<u8>, Error> {
    let salt: [u8; SALT_LENGTH] = random::bytes();
    Ok([&salt[..], &CIPHER.seal(&key(password, &salt)?, &[], plaintext)].concat())
}

/// The layout has no validator, so damage cannot be told from a wrong password.
pub fn open(password: &SecretText, sealed: &[u8]) -> Result<Zeroizing<Vec<u8>>, Error> {
    if sealed.len() < SALT_LENGTH + CIPHER.nonce_length() + TAG_LENGTH {
        return Err(Error::Tampered);
    }
    let (salt, message) = sealed.split_at(SALT_LENGTH);
    CIPHER.open(&key(password, salt)?, &[], message).map_err(|_| Error::WrongPassword)
}

fn key(password: &SecretText, salt: &[u8]) -> Result<Key, Error> {
    let [key, ..] = Profile::Standard.kdf().split_password(password, salt)?;
    Ok(key)
}
