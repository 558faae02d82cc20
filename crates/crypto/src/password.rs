//! The password slot: the vault key sealed under the master password.

use serde::{Deserialize, Serialize};

use crate::{
    Bytes, Cipher, Error, Kdf, Key, Profile, SecretText, constant_time_eq, frame, labels, sha256,
};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PasswordSlot {
    pub kdf: Kdf,
    pub salt: Bytes,
    pub validator: Bytes,
    pub sealed_key: Bytes,
    pub mac: Bytes,
}

/// What a password stretches to. Kept only for the length of an unlock or a security change.
#[derive(Debug)]
pub struct PasswordKeys {
    kdf: Kdf,
    salt: Bytes,
    encryption: Key,
    auth: Key,
    validator: Key,
}

impl PasswordKeys {
    /// Keys for a new slot, under a fresh salt.
    pub fn new(password: &SecretText, profile: Profile) -> Result<Self, Error> {
        Self::derive(password, profile.kdf(), Bytes::random(profile.salt_length()))
    }

    pub fn derive(password: &SecretText, kdf: Kdf, salt: Bytes) -> Result<Self, Error> {
        let [encryption, auth, validator] = kdf.split_password(password, &salt)?;
        Ok(Self { kdf, salt, encryption, auth, validator })
    }

    pub fn parameters(&self) -> (Kdf, &Bytes) {
        (self.kdf, &self.salt)
    }

    /// Shows one server that the password is known, and is of no use at another.
    pub fn sign_in_token(&self, server_id: &[u8]) -> Key {
        self.auth.derive(server_id, labels::SIGN_IN_TOKEN)
    }

    /// `binding` names the vault and key generation that the slot belongs to.
    pub fn seal(&self, cipher: Cipher, binding: &[u8], vault_key: &Key) -> PasswordSlot {
        let sealed_key = Bytes(cipher.seal(&self.encryption, binding, vault_key.expose()));
        PasswordSlot {
            kdf: self.kdf,
            salt: self.salt.clone(),
            validator: sha256(self.validator.expose()).into(),
            mac: self.auth.mac(&self.authenticated(&sealed_key)).into(),
            sealed_key,
        }
    }

    fn authenticated(&self, sealed_key: &[u8]) -> Vec<u8> {
        let parameters = self.kdf.description();
        frame(&[labels::PASSWORD_SLOT.as_bytes(), parameters.as_bytes(), &self.salt, sealed_key])
    }
}

impl PasswordSlot {
    /// The vault key, and the keys with which a security change can seal another.
    pub fn open(
        &self,
        password: &SecretText,
        cipher: Cipher,
        binding: &[u8],
    ) -> Result<(Key, PasswordKeys), Error> {
        let keys = PasswordKeys::derive(password, self.kdf, self.salt.clone())?;
        let validated = constant_time_eq(&sha256(keys.validator.expose()), &self.validator);
        let authentic = keys.auth.verifies(&keys.authenticated(&self.sealed_key), &self.mac);
        match (validated, authentic) {
            (true, true) => {
                Ok((cipher.open_key(&keys.encryption, binding, &self.sealed_key)?, keys))
            }
            (false, false) => Err(Error::WrongPassword),
            // Only the right password passes either test.
            _ => Err(Error::Tampered),
        }
    }
}
