//! A vault's factors and policy, and enrolling or removing factors.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sparekey_crypto::{Bytes, Id, Key, SecretText, random, shamir};

use crate::{
    Error, Factor, FactorKind, KeyForm, OneTimeCode, Policy, RecoveryKey, Route, ServerSeed, Share,
    ShareSet, factor::Stretch,
};

pub const CODES_IN_A_SET: usize = 10;
const LONGEST_NAME: usize = 100;

/// The payload's recovery section.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub policy: Policy,
    pub(crate) factors: Vec<Factor>,
    /// Every factor ever removed, so that no merge brings one back.
    pub(crate) retired: BTreeSet<Id>,
    #[serde(flatten)]
    unknown: Map<String, Value>,
}

/// A share on its way to a trustee.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
pub struct IssuedShare {
    /// May be empty.
    pub trustee: String,
    pub number: u8,
    pub threshold: u8,
    pub count: u8,
    pub text: SecretText,
}

impl Setup {
    pub fn factors(&self) -> impl Iterator<Item = &Factor> {
        self.factors.iter()
    }

    pub fn of_kind(&self, kind: FactorKind) -> impl Iterator<Item = &Factor> {
        self.factors().filter(move |factor| factor.kind() == kind)
    }

    pub fn has(&self, kind: FactorKind) -> bool {
        self.of_kind(kind).next().is_some()
    }

    pub fn factor(&self, id: Id) -> Option<&Factor> {
        self.factors().find(|factor| factor.id() == id)
    }

    /// Shortest first.
    pub fn routes(&self) -> Vec<Route> {
        let mut routes = self.policy.routes(&self.factors().map(Factor::kind).collect());
        if self.unlocking_passkeys().next().is_some() {
            routes.push([FactorKind::Passkey].into());
            routes.sort_by_key(Route::len);
        }
        routes
    }

    /// The passkeys that open the vault by themselves.
    pub fn unlocking_passkeys(&self) -> impl Iterator<Item = &Factor> {
        let allowed = self.policy.lets_passkeys_unlock();
        self.of_kind(FactorKind::Passkey).filter(move |factor| allowed && factor.public.unlocks)
    }

    /// Whether anything that opens `earlier` no longer should. The vault key must then change.
    pub fn revokes(&self, earlier: &Self) -> bool {
        let routes = self.routes();
        let still_unlocks = |id: Id| self.unlocking_passkeys().any(|factor| factor.id() == id);
        earlier.factors().any(|factor| self.factor(factor.id()).is_none())
            || earlier.routes().iter().any(|route| !routes.contains(route))
            || earlier.unlocking_passkeys().any(|factor| !still_unlocks(factor.id()))
    }

    /// The key or trustees that, under this stricter policy, would still open old copies too easily.
    pub fn outgrown_papers(&self, earlier: &Self) -> Vec<&Factor> {
        let routes = self.routes();
        let mut too_weak = earlier.routes();
        too_weak.retain(|old| {
            self.policy != earlier.policy && !routes.iter().any(|new| new.is_subset(old))
        });
        self.factors()
            .filter(|factor| {
                matches!(factor.kind(), FactorKind::RecoveryKey | FactorKind::Trustees)
            })
            .filter(|factor| earlier.factor(factor.id()).is_some())
            // Not one whose successor is being handed over in this very step.
            .filter(|factor| {
                !self.of_kind(factor.kind()).any(|new| earlier.factor(new.id()).is_none())
            })
            .filter(|factor| too_weak.iter().any(|route| route.contains(&factor.kind())))
            .collect()
    }

    /// Replaces any earlier key.
    pub fn issue_key(&mut self, form: KeyForm, now: i64) -> Result<RecoveryKey, Error> {
        let key = RecoveryKey::generate(form);
        let mut factor = stretched(
            FactorKind::RecoveryKey,
            key.normalised().as_bytes(),
            &self.stretch_for(FactorKind::RecoveryKey),
            now,
        )?;
        factor.key_form = Some(form);
        factor.server_seed = Some(ServerSeed::of_key(&key));
        self.replace_kind(FactorKind::RecoveryKey, vec![factor]);
        Ok(key)
    }

    /// Replaces any earlier codes. They share a salt, so one derivation checks a typed code.
    pub fn issue_codes(&mut self, now: i64) -> Result<Vec<SecretText>, Error> {
        let stretch = self.stretch_for(FactorKind::OneTimeCode);
        let codes: Vec<OneTimeCode> =
            (0..CODES_IN_A_SET).map(|_| OneTimeCode::generate()).collect();
        let factors = codes
            .iter()
            .map(|code| stretched(FactorKind::OneTimeCode, code.normalised(), &stretch, now));
        self.replace_kind(FactorKind::OneTimeCode, factors.collect::<Result<_, _>>()?);
        Ok(codes.iter().map(OneTimeCode::text).collect())
    }

    /// One share for each name. Replaces any earlier trustees.
    pub fn issue_shares(
        &mut self,
        names: &[String],
        threshold: u8,
        now: i64,
    ) -> Result<Vec<IssuedShare>, Error> {
        let names: Vec<String> =
            names.iter().map(|name| checked_name(name)).collect::<Result<_, _>>()?;
        let count = u8::try_from(names.len()).unwrap_or(u8::MAX);
        let (secret, set) = (Key::random(), random::bytes());
        let points = shamir::split(&secret, threshold, count)?;
        let shares: Vec<Share> =
            points.into_iter().map(|point| Share::new(set, threshold, point)).collect();

        let mut factor = Factor::new(FactorKind::Trustees, &secret.clone().into(), now);
        factor.server_seed = Some(ServerSeed::of_secret(&secret));
        let hashes = shares.iter().map(|share| share.hash().into()).collect();
        factor.public.shares = Some(ShareSet { set: Bytes(set.into()), threshold, hashes });
        factor.trustees.clone_from(&names);
        self.replace_kind(FactorKind::Trustees, vec![factor]);

        let issued = shares.iter().zip(names).map(|(share, trustee)| IssuedShare {
            trustee,
            number: share.number(),
            threshold,
            count,
            text: share.text(),
        });
        Ok(issued.collect())
    }

    pub fn add_passkey(
        &mut self,
        name: &str,
        credential: Value,
        prf_output: Key,
        now: i64,
    ) -> Result<Id, Error> {
        let id = self.add_secret(FactorKind::Passkey, name, prf_output, now)?;
        self.factor_mut(id)?.public.credential = Some(credential);
        Ok(id)
    }

    /// Enrols a secret that is kept elsewhere: in this computer's keychain, or by the guardian.
    pub fn add_secret(
        &mut self,
        kind: FactorKind,
        name: &str,
        secret: Key,
        now: i64,
    ) -> Result<Id, Error> {
        let mut factor = Factor::new(kind, &secret.into(), now);
        factor.name = checked_name(name)?;
        let id = factor.id();
        self.factors.push(factor);
        Ok(id)
    }

    pub fn rename(&mut self, id: Id, name: &str) -> Result<(), Error> {
        self.factor_mut(id)?.name = checked_name(name)?;
        Ok(())
    }

    /// Has effect while [`Policy::lets_passkeys_unlock`].
    pub fn set_unlocks(&mut self, passkey: Id, unlocks: bool) -> Result<(), Error> {
        self.factor_mut(passkey)?.public.unlocks = unlocks;
        Ok(())
    }

    pub fn remove(&mut self, id: Id) -> Result<(), Error> {
        self.factor(id).ok_or(Error::NoSuchFactor)?;
        self.factors.retain(|factor| factor.id() != id);
        Ok(())
    }

    /// Takes back a factor that was removed from this set-up.
    pub fn put_back(&mut self, factor: Factor) {
        if self.factor(factor.id()).is_none() {
            self.factors.push(factor);
        }
    }

    pub fn remove_kind(&mut self, kind: FactorKind) {
        self.factors.retain(|factor| factor.kind() != kind);
    }

    /// A new paper shares the old one's salt, so that one derivation serves while both work.
    fn stretch_for(&self, kind: FactorKind) -> Stretch {
        let present = self.of_kind(kind).find_map(|factor| factor.public.stretch.clone());
        present.unwrap_or_else(Stretch::fresh)
    }

    fn replace_kind(&mut self, kind: FactorKind, factors: Vec<Factor>) {
        self.remove_kind(kind);
        self.factors.extend(factors);
    }

    fn factor_mut(&mut self, id: Id) -> Result<&mut Factor, Error> {
        self.factors.iter_mut().find(|factor| factor.id() == id).ok_or(Error::NoSuchFactor)
    }
}

fn stretched(
    kind: FactorKind,
    normalised: &[u8],
    stretch: &Stretch,
    now: i64,
) -> Result<Factor, Error> {
    let mut factor = Factor::new(kind, &stretch.apply(normalised)?, now);
    factor.public.stretch = Some(stretch.clone());
    Ok(factor)
}

fn checked_name(name: &str) -> Result<String, Error> {
    let name = name.trim();
    let fits = name.chars().count() <= LONGEST_NAME && !name.contains(char::is_control);
    fits.then(|| name.to_owned()).ok_or(Error::BadName)
}
