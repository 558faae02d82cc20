//! How a key or a set of shares finds its vault on a server, when no copy of the vault is at hand.

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Key, SecretText, labels, sha256, shamir};
use zeroize::Zeroizing;

use crate::{Error, FactorKind, Half, RecoveryKey, Share};

/// Kept in the payload, so that a server can be linked in the factor's absence. It opens nothing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ServerSeed(Key);

impl ServerSeed {
    pub(crate) fn of_key(key: &RecoveryKey) -> Self {
        let digest = Zeroizing::new(sha256(key.normalised().as_bytes()));
        Self::of_secret(&Key::from_slice(&*digest).expect("a digest is as long as a key"))
    }

    pub(crate) fn of_secret(secret: &Key) -> Self {
        Self(secret.derive(&[], labels::SERVER_SEED))
    }

    /// From the key, its two halves, or enough shares. Typos are found here, before anything is sent.
    pub fn of_typed(kind: FactorKind, typed: &[SecretText]) -> Result<Self, Error> {
        let incomplete = |what: &str| Error::IncompleteRoute(what.to_owned());
        match (kind, typed) {
            (FactorKind::Trustees, _) => Self::of_shares(typed),
            (_, [half]) if Half::is_meant(half) => {
                Half::parse(half).and(Err(incomplete("the key's other half")))
            }
            (_, [key]) => Ok(Self::of_key(&RecoveryKey::parse(key)?)),
            (_, [one, other]) => Ok(Self::of_key(&Half::parse(one)?.join(&Half::parse(other)?)?)),
            _ => Err(incomplete("the recovery key, or its two halves")),
        }
    }

    fn of_shares(typed: &[SecretText]) -> Result<Self, Error> {
        let mut shares: Vec<Share> = Vec::new();
        for share in typed.iter().map(Share::parse) {
            let share = share?;
            if shares.iter().any(|earlier| earlier.set() != share.set()) {
                return Err(Error::OutdatedShare(share.number()));
            }
            if shares.iter().any(|earlier| earlier.number() == share.number()) {
                return Err(Error::RepeatedShare(share.number()));
            }
            shares.push(share);
        }
        let threshold = shares.first().map_or(2, Share::threshold);
        let points: Vec<_> = shares.iter().map(Share::point).collect();
        let needed = || format!("{threshold} trustees' shares ({} so far)", shares.len());
        let secret = shamir::combine(&points, threshold);
        Ok(Self::of_secret(&secret.ok_or_else(|| Error::IncompleteRoute(needed()))?))
    }

    /// Different for every server, so that none can use it at another.
    pub fn token(&self, server_id: &[u8]) -> Key {
        self.0.derive(server_id, labels::RECOVERY_TOKEN)
    }
}
