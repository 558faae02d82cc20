//! Sealing a piece of the vault key to a recovery factor, with HPKE in PSK mode (RFC 9180).

use hpke::{
    Deserializable, Kem as _, OpModeR, OpModeS, PskBundle, Serializable, aead::AesGcm256,
    kdf::HkdfSha256, kem::X25519HkdfSha256 as Kem,
};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::{Bytes, Error, Key, labels, secret::scrubbed, sha256};

type PublicKey = <Kem as hpke::Kem>::PublicKey;
type PrivateKey = <Kem as hpke::Kem>::PrivateKey;
type EncappedKey = <Kem as hpke::Kem>::EncappedKey;

const ENCAPPED_LENGTH: usize = 32;

/// The 32 bytes that a factor yields.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FactorSecret(Key);

/// Enough to seal to a factor in its absence, and not enough to open. Kept in the payload.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Recipient {
    public_key: Bytes,
    /// Stops an outsider from forging a vault that the factor would open.
    psk: Key,
}

impl From<Key> for FactorSecret {
    fn from(key: Key) -> Self {
        Self(key)
    }
}

impl FactorSecret {
    /// Public: it tells a right secret from a wrong one.
    pub fn verifier(&self) -> [u8; 32] {
        scrubbed(|| sha256(self.0.expose()))
    }

    /// Shows the guardian that the factor is at hand, without giving it away.
    pub fn guardian_proof(&self) -> Key {
        self.0.derive(&[], labels::GUARDIAN_PROOF)
    }

    pub fn recipient(&self) -> Recipient {
        let public_key = scrubbed(|| Bytes(self.key_pair().1.to_bytes().to_vec()));
        Recipient { public_key, psk: self.psk() }
    }

    pub fn open(&self, binding: &[u8], sealed: &[u8]) -> Result<Key, Error> {
        let opened = scrubbed(|| {
            let (encapped, ciphertext) = sealed.split_at_checked(ENCAPPED_LENGTH)?;
            let psk = self.psk();
            let piece = hpke::single_shot_open::<AesGcm256, HkdfSha256, Kem>(
                &OpModeR::Psk(psk_bundle(&psk)),
                &self.key_pair().0,
                &EncappedKey::from_bytes(encapped).ok()?,
                binding,
                ciphertext,
                &[],
            );
            Key::from_slice(&Zeroizing::new(piece.ok()?))
        });
        opened.ok_or(Error::Tampered)
    }

    fn key_pair(&self) -> (PrivateKey, PublicKey) {
        Kem::derive_keypair(self.0.derive(&[], labels::FACTOR_KEY_PAIR).expose())
    }

    fn psk(&self) -> Key {
        self.0.derive(&[], labels::FACTOR_PSK)
    }
}

impl Recipient {
    /// Returns `encapsulated key | ciphertext`.
    pub fn seal(&self, binding: &[u8], piece: &Key) -> Result<Bytes, Error> {
        let public_key = PublicKey::from_bytes(&self.public_key).map_err(|_| Error::Tampered)?;
        let (encapped, ciphertext) = scrubbed(|| {
            hpke::single_shot_seal::<AesGcm256, HkdfSha256, Kem>(
                &OpModeS::Psk(psk_bundle(&self.psk)),
                &public_key,
                binding,
                piece.expose(),
                &[],
            )
        })
        .map_err(|_| Error::Tampered)?;
        Ok(Bytes([&encapped.to_bytes()[..], &ciphertext].concat()))
    }
}

fn psk_bundle(psk: &Key) -> PskBundle<'_> {
    PskBundle::new(psk.expose(), labels::FACTOR_PSK.as_bytes()).expect("neither part is empty")
}
