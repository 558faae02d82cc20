//! Passkeys as recovery factors. The ceremonies wait on a person, so they take no engine.

use serde::Deserialize;
use sparekey_crypto::{Id, Key, labels, sha256};
pub use sparekey_platform::passkey_browser::{Cancel, Ceremony, Created};
use sparekey_platform::passkey_browser::{Credential, PasskeyError};
use sparekey_recovery::{FactorKind, Level, PublicFactor};

use crate::{Attempt, Change, Class, Engine, Error, guardian::PasskeyCredential};

/// The passkeys that a ceremony is about.
pub struct Passkeys(Vec<Credential>);

impl Passkeys {
    fn of<'a>(factors: impl Iterator<Item = &'a PublicFactor>) -> Self {
        let stored = factors.filter_map(|factor| factor.credential.as_ref());
        // One that this build cannot read must not keep the others from being used.
        Self(stored.filter_map(|credential| Credential::deserialize(credential).ok()).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Asks for any one of them and returns its secret, for `add_secret` on the attempt's factors.
    pub fn ask(&self, ceremony: Ceremony) -> Result<Key, Error> {
        Ok(ceremony.evaluate_prf(&self.0, &prf_salt())?.1)
    }

    /// Creates a further one, for [`Engine::enrol_passkey`], on an authenticator that holds none
    /// of these.
    pub fn create_another(&self, ceremony: Ceremony) -> Result<Created, Error> {
        Ok(ceremony.create("Sparekey vault", &self.0, &prf_salt())?)
    }
}

impl Attempt {
    /// The vault's passkeys, or `only` one of them.
    pub fn passkeys(&self, only: Option<Id>) -> Passkeys {
        let all = self.factors.sealed().of_kind(FactorKind::Passkey);
        Passkeys::of(all.filter(|factor| only.is_none_or(|id| id == factor.id)))
    }

    /// The passkeys that open the vault by themselves.
    pub fn unlocking_passkeys(&self) -> Passkeys {
        let sealed = self.factors.sealed();
        let allowed = sealed.routes().any(|route| *route == [FactorKind::Passkey].into());
        Passkeys::of(sealed.of_kind(FactorKind::Passkey).filter(|factor| allowed && factor.unlocks))
    }
}

impl Change {
    pub fn passkeys(&self) -> Passkeys {
        Passkeys::of(self.setup().of_kind(FactorKind::Passkey).map(|factor| &factor.public))
    }
}

impl Engine {
    /// Stages a new passkey. It `unlocks` the vault by itself only while the policy allows that.
    ///
    /// One without PRF holds no key, so it is of use only where a guardian keeps one for it.
    pub fn enrol_passkey(
        &mut self,
        change: &mut Change,
        name: &str,
        created: Created,
        unlocks: bool,
    ) -> Result<(), Error> {
        let Some(secret) = created.prf_output else {
            if change.setup().policy.level == Level::Offline {
                return Err(PasskeyError::PrfUnsupported.into());
            }
            let Created { credential: Credential(passkey), user_handle, .. } = created;
            let credential = PasskeyCredential { passkey, user_handle };
            return self.enrol_security_key(change, name, credential).map(drop);
        };
        let credential = serde_json::to_value(created.credential);
        let credential = credential.map_err(|_| PasskeyError::PasskeyRejected)?;
        let id = change.add_passkey(name, credential, secret)?;
        change.set_passkey_unlocks(id, unlocks)
    }
}

fn prf_salt() -> [u8; 32] {
    sha256(labels::PASSKEY_PRF_SALT.as_bytes())
}

impl From<PasskeyError> for Error {
    fn from(error: PasskeyError) -> Self {
        let class = match error {
            PasskeyError::PasskeyRejected | PasskeyError::NoPasskey => Class::WrongSecret,
            _ => Class::Other,
        };
        Self::of(class, &error)
    }
}
