//! The factors that someone has presented so far. A refused one changes nothing.

use std::collections::BTreeSet;

use serde::Serialize;
use sparekey_crypto::{FactorSecret, Id, Key, SecretText, constant_time_eq, shamir};
use sparekey_vault::Header;

use crate::{
    Error, FactorKind, Half, OneTimeCode, PublicFactor, RecoveryKey, Route, SealedRoutes, Share,
    ShareSet,
};

#[derive(Clone, Debug)]
pub struct Gathered {
    vault: Id,
    generation: Id,
    sealed: SealedRoutes,
    held: Vec<(PublicFactor, FactorSecret)>,
    shares: Vec<Share>,
    half: Option<Half>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum KeyProgress {
    Accepted,
    NeedsOtherHalf,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, ts_rs::TS)]
pub struct ShareProgress {
    /// The shares accepted so far.
    pub numbers: Vec<u8>,
    pub threshold: u8,
    pub count: u8,
}

impl Gathered {
    pub fn new(header: &Header) -> Result<Self, Error> {
        Ok(Self::for_routes(header.vault, header.generation.id, SealedRoutes::read(header)?))
    }

    pub fn for_routes(vault: Id, generation: Id, sealed: SealedRoutes) -> Self {
        Self { vault, generation, sealed, held: Vec::new(), shares: Vec::new(), half: None }
    }

    pub fn sealed(&self) -> &SealedRoutes {
        &self.sealed
    }

    /// The accepted factors with their secrets.
    pub fn held(&self) -> &[(PublicFactor, FactorSecret)] {
        &self.held
    }

    pub fn kinds(&self) -> BTreeSet<FactorKind> {
        self.held.iter().map(|(factor, _)| factor.kind).collect()
    }

    /// Takes the whole key in either form, or one of its halves.
    pub fn add_key(&mut self, typed: &SecretText) -> Result<KeyProgress, Error> {
        let key = match (Half::parse(typed), &self.half) {
            (Ok(half), Some(first)) => match first.join(&half) {
                // The first may be the wrong one, so the next half is tried with this one.
                Err(Error::MismatchedHalves) => {
                    self.half = Some(half);
                    return Err(Error::MismatchedHalves);
                }
                joined => joined?,
            },
            (Ok(half), None) => {
                self.half = Some(half);
                return Ok(KeyProgress::NeedsOtherHalf);
            }
            (Err(error), _) if Half::is_meant(typed) => return Err(error),
            (Err(_), _) => RecoveryKey::parse(typed)?,
        };
        self.half = None;
        self.add_stretched(FactorKind::RecoveryKey, key.normalised().as_bytes(), Error::WrongKey)?;
        Ok(KeyProgress::Accepted)
    }

    /// Holds one code at a time, so that a recovery spends just one.
    pub fn add_code(&mut self, typed: &SecretText) -> Result<(), Error> {
        let code = OneTimeCode::parse(typed)?;
        self.add_stretched(FactorKind::OneTimeCode, code.normalised(), Error::WrongCode)
    }

    /// Shares beyond the threshold are checked and accepted too.
    pub fn add_share(&mut self, typed: &SecretText) -> Result<ShareProgress, Error> {
        let share = Share::parse(typed)?;
        let number = share.number();
        self.share_sets().next().ok_or(Error::NotSetUp(FactorKind::Trustees.name()))?;
        let set = self.set_of(&share).ok_or(Error::OutdatedShare(number))?;
        let handed_out = set.hashes.get(usize::from(number) - 1);
        if !handed_out.is_some_and(|hash| constant_time_eq(hash, &share.hash())) {
            return Err(Error::WrongShare(number));
        }
        if self.shares_with(&share).any(|earlier| earlier.number() == number) {
            return Err(Error::RepeatedShare(number));
        }
        let points: Vec<_> = self.shares_with(&share).chain([&share]).map(Share::point).collect();
        if let Some(secret) = shamir::combine(&points, share.threshold()) {
            self.add_secret(FactorKind::Trustees, secret)?;
        }
        self.shares.push(share);
        Ok(self.share_progress())
    }

    /// While new sheets stand beside the old ones, it counts the set of the share entered last.
    pub fn share_progress(&self) -> ShareProgress {
        let last = self.shares.last();
        let set = last.map_or_else(|| self.share_sets().next(), |last| self.set_of(last));
        let accepted = last.into_iter().flat_map(|last| self.shares_with(last));
        set.map_or_else(ShareProgress::default, |set| ShareProgress {
            numbers: accepted.map(Share::number).collect(),
            threshold: set.threshold,
            count: set.hashes.len() as u8,
        })
    }

    fn share_sets(&self) -> impl Iterator<Item = &ShareSet> {
        self.sealed.of_kind(FactorKind::Trustees).filter_map(|factor| factor.shares.as_ref())
    }

    fn set_of(&self, share: &Share) -> Option<&ShareSet> {
        self.share_sets().find(|set| share.set() == &*set.set)
    }

    fn shares_with<'a>(&'a self, share: &'a Share) -> impl Iterator<Item = &'a Share> {
        self.shares.iter().filter(|earlier| earlier.set() == share.set())
    }

    /// Takes a passkey's PRF output, this computer's secret or one that the guardian released.
    /// Returns the factor it belongs to.
    pub fn add_secret(&mut self, kind: FactorKind, secret: Key) -> Result<Id, Error> {
        self.hold(kind, secret.into()).ok_or(Error::WrongFactor(kind.name()))
    }

    /// The least that would complete a route; empty if one is complete.
    pub fn missing(&self) -> Route {
        let held = self.kinds();
        let gaps = self.sealed.routes().map(|route| {
            // A passkey that is not allowed to unlock does not make up a route by itself.
            let is_passkey_alone = *route == [FactorKind::Passkey].into();
            let counts = !is_passkey_alone || self.held.iter().any(|(factor, _)| factor.unlocks);
            if counts { route - &held } else { route.clone() }
        });
        // Among equals, the route whose shares or halves are already being entered.
        let is_begun = |kind: &FactorKind| match kind {
            FactorKind::Trustees => !self.shares.is_empty(),
            FactorKind::RecoveryKey => self.half.is_some(),
            _ => false,
        };
        gaps.min_by_key(|gap| (gap.len(), !gap.iter().any(is_begun))).unwrap_or_default()
    }

    pub fn is_complete(&self) -> bool {
        self.vault_key().is_ok()
    }

    pub fn vault_key(&self) -> Result<Key, Error> {
        self.sealed.open(self.vault, self.generation, &self.held).ok_or_else(|| {
            let needs: Vec<String> =
                self.missing().into_iter().map(|kind| self.need(kind)).collect();
            if needs.is_empty() {
                Error::RoutesUnreadable
            } else {
                Error::IncompleteRoute(needs.join(", "))
            }
        })
    }

    fn need(&self, kind: FactorKind) -> String {
        let ShareProgress { numbers, threshold, .. } = self.share_progress();
        match kind {
            FactorKind::Trustees => {
                format!("{threshold} trustees' shares ({} so far)", numbers.len())
            }
            FactorKind::RecoveryKey if self.half.is_some() => "the key's other half".to_owned(),
            _ => kind.name().to_owned(),
        }
    }

    fn add_stretched(
        &mut self,
        kind: FactorKind,
        normalised: &[u8],
        wrong: Error,
    ) -> Result<(), Error> {
        let stretch = self.sealed.of_kind(kind).find_map(|factor| factor.stretch.as_ref());
        let secret = stretch.ok_or(Error::NotSetUp(kind.name()))?.apply(normalised)?;
        let id = self.hold(kind, secret).ok_or(wrong)?;
        self.held.retain(|(factor, _)| factor.kind != kind || factor.id == id);
        Ok(())
    }

    fn hold(&mut self, kind: FactorKind, secret: FactorSecret) -> Option<Id> {
        let factor = self.sealed.of_kind(kind).find(|factor| factor.accepts(&secret))?.clone();
        let id = factor.id;
        self.held.retain(|(earlier, _)| earlier.id != id);
        self.held.push((factor, secret));
        Some(id)
    }
}
