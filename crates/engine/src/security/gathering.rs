//! The first state of a recovery or a rehearsal: factors are gathered until they make a route.
//!
//! A recovery tries each factor on every copy in reach that has keys of its own, and aims at the
//! newest of those that take the most.

use std::{cmp::Reverse, collections::BTreeSet, path::Path};

use serde::Serialize;
use sparekey_crypto::{Id, Key, SecretText};
use sparekey_recovery::{FactorKind, Gathered, Route, ShareProgress};
use sparekey_vault::{Header, SealedVault};

use super::Attempt;
use crate::{
    Engine, Error,
    guardian::{Gates, Holdings, Released},
    sync::server::{EngineAccess, Rescued},
};

/// Each costs a key derivation for every key that is typed.
const MOST_COPIES: usize = 6;

/// Holds factors' secrets, and writes nothing. Dropping it spends nothing.
pub struct Gathering {
    /// Locked, and used in place of the caller's engine for whatever is slow.
    pub(super) twin: Engine,
    /// Newest first, as far as headers tell. The last is the file that the recovery began with.
    pub(super) copies: Vec<Candidate>,
    pub(super) purpose: Purpose,
    holdings: Holdings,
    unreached: Vec<String>,
}

pub(super) struct Candidate {
    /// The folder's file or the server. `None` for the file that the recovery began with.
    pub source: Option<String>,
    pub attempt: Attempt,
}

impl Candidate {
    /// How many of the user's own factors it has taken, and how many shares.
    fn entered(&self) -> (usize, usize) {
        let factors = &self.attempt.factors;
        let owned = factors.kinds().into_iter().filter(|kind| !kind.is_held_by_guardian());
        (owned.count(), factors.share_progress().numbers.len())
    }
}

pub(super) enum Purpose {
    Recovery,
    /// The file is a backup or a saved copy, and is left as it is.
    RecoveryFromCopy,
    /// The file has just come from the server, after its freeze.
    Rescue,
    /// The vault is unlocked, with this key, and a copy that sync holds is to be opened.
    HeldCopy(Key),
    Rehearsal,
}

/// One route, and whether it can work on this computer now.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
pub struct Way {
    pub needs: Vec<FactorKind>,
    /// Why it cannot, and what would help.
    pub obstacle: Option<String>,
}

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Progress {
    /// Shortest first.
    pub routes: Vec<Vec<FactorKind>>,
    /// The same routes, each with what stands in its way.
    pub ways: Vec<Way>,
    pub held: Vec<FactorKind>,
    pub shares: ShareProgress,
    pub complete: bool,
    /// What was entered and is right, but was disabled by a cancelled recovery.
    pub disabled: Vec<FactorKind>,
    /// Why the folder or the server could not be asked for a newer copy.
    pub unreached: Vec<String>,
}

impl Gathering {
    /// Recovers the vault at `path`, or the newer one in its folder or on its server.
    pub fn recover(engine: &mut impl EngineAccess, path: &Path) -> Result<Self, Error> {
        Self::begin(engine.with(|engine| engine.twin()), path, Purpose::Recovery)
    }

    /// The same for a backup or a saved copy. The vault takes up a free name in the home folder.
    pub fn recover_from_copy(engine: &mut impl EngineAccess, path: &Path) -> Result<Self, Error> {
        Self::begin(engine.with(|engine| engine.twin()), path, Purpose::RecoveryFromCopy)
    }

    /// Goes on from the server's freeze, with the key or shares that began it already accepted.
    pub fn after_rescue(engine: &mut impl EngineAccess, rescued: Rescued) -> Result<Self, Error> {
        let twin = engine.with(|engine| engine.twin());
        let mut gathering = Self::begin(twin, &rescued.path, Purpose::Rescue)?;
        let (kind, typed) = rescued.typed;
        typed.iter().try_for_each(|text| gathering.add(kind, text))?;
        Ok(gathering)
    }

    /// For a [`crate::sync::SyncQuestion::Password`] whose password is forgotten. It ends like any
    /// recovery, with both copies' items in one vault.
    pub fn recover_held_copy(engine: &mut impl EngineAccess) -> Result<Self, Error> {
        let (twin, path, key) = engine.with(|engine| {
            let vault = engine.vault()?;
            Ok::<_, Error>((engine.twin(), vault.path().to_owned(), vault.key().key.clone()))
        })?;
        Self::begin(twin, &path, Purpose::HeldCopy(key))
    }

    /// Tries factors against the unlocked vault's file, as a real recovery would.
    pub fn rehearse(engine: &mut impl EngineAccess) -> Result<Self, Error> {
        let (twin, attempt, guardian) = engine.with(|engine| {
            Ok::<_, Error>((engine.twin(), engine.begin_rehearsal()?, engine.guardian()?))
        })?;
        let holdings = guardian.holdings(attempt.factors.sealed());
        let copies = vec![Candidate { source: None, attempt }];
        Ok(Self { twin, copies, purpose: Purpose::Rehearsal, holdings, unreached: Vec::new() })
    }

    fn begin(twin: Engine, path: &Path, purpose: Purpose) -> Result<Self, Error> {
        let own = twin.begin_recovery(path)?;
        let (found, unreached) = twin.other_copies(&own.location, own.header());
        let mut copies: Vec<Candidate> = Vec::new();
        for (source, sealed) in newest_first(found, own.header()) {
            let is_known = |known: &Attempt| has_same_keys(known.header(), sealed.header());
            if !is_known(&own) && !copies.iter().any(|known| is_known(&known.attempt)) {
                let attempt = Attempt::on(own.location.clone(), sealed).ok();
                copies.extend(attempt.map(|attempt| Candidate { source: Some(source), attempt }));
            }
        }
        copies.truncate(MOST_COPIES);
        copies.push(Candidate { source: None, attempt: own });
        let holdings = Self::ask_guardians(&twin, &copies);
        Ok(Self { twin, copies, purpose, holdings, unreached })
    }

    fn ask_guardians(twin: &Engine, copies: &[Candidate]) -> Holdings {
        let routes = copies.iter().map(|copy| copy.attempt.factors.sealed());
        twin.holdings(copies[0].attempt.header().vault, routes)
    }

    /// For after the user has unlocked the keychain or mended the connection.
    pub fn check_again(&mut self) {
        if !self.is_rehearsal() {
            self.holdings = Self::ask_guardians(&self.twin, &self.copies);
        }
    }

    /// The file that it began with.
    pub fn path(&self) -> &Path {
        self.copies[0].attempt.path()
    }

    pub fn is_rehearsal(&self) -> bool {
        matches!(self.purpose, Purpose::Rehearsal)
    }

    /// The attempt on the copy that is aimed at.
    pub fn attempt(&self) -> &Attempt {
        &self.target().attempt
    }

    pub(super) fn target(&self) -> &Candidate {
        let rank = |copy: &&Candidate| {
            let (generation, factors) =
                (copy.attempt.header().generation.id, &copy.attempt.factors);
            let open: Vec<Way> = self.ways_of(copy).filter(|way| way.obstacle.is_none()).collect();
            // Between the sides of a fork: what is typed finds its copy, but a gate must be aimed.
            let is_latest = !self.copies.iter().any(|it| it.attempt.header().follows(generation));
            let has_gate =
                open.iter().flat_map(|way| &way.needs).any(|it| it.is_held_by_guardian());
            let nearness = is_latest.then(|| (factors.is_complete(), has_gate));
            Reverse((copy.entered(), !open.is_empty(), nearness))
        };
        self.aimed_at().min_by_key(rank).unwrap_or(&self.copies[0])
    }

    fn aimed_at(&self) -> impl Iterator<Item = &Candidate> {
        let is_open = matches!(self.purpose, Purpose::HeldCopy(_));
        let own = self.copies[self.copies.len() - 1].attempt.header().generation;
        self.copies.iter().filter(move |copy| !is_open || copy.attempt.header().generation != own)
    }

    pub(super) fn ways_of<'a>(&'a self, copy: &'a Candidate) -> impl Iterator<Item = Way> + 'a {
        let sealed = copy.attempt.factors.sealed();
        sealed.routes().map(move |route| Way {
            needs: route.iter().copied().collect(),
            obstacle: self.holdings.obstacle(route, &copy.attempt.factors),
        })
    }

    /// Shortest first. They include those of other copies that took all that was entered. A copy
    /// that was replaced adds only ways with something that the newer one lacks, as it may have
    /// been added there meanwhile.
    pub fn ways(&self) -> Vec<Way> {
        let (mut ways, aimed_at): (Vec<Way>, _) =
            (self.ways_of(self.target()).collect(), self.attempt());
        let entered = self.target().entered();
        let is_unknown =
            |kind: &FactorKind| aimed_at.factors.sealed().of_kind(*kind).next().is_none();
        for copy in self.aimed_at().filter(|copy| copy.entered() == entered) {
            let is_replaced = aimed_at.header().follows(copy.attempt.header().generation.id);
            for way in
                self.ways_of(copy).filter(|way| !is_replaced || way.needs.iter().any(is_unknown))
            {
                if ways.iter().all(|known| known.needs != way.needs) {
                    ways.push(way);
                }
            }
        }
        ways.sort_by_key(|way| way.needs.len());
        ways
    }

    /// The quickest way that can work here for someone who has these. This computer and the wait
    /// are not things to have, and count as given.
    pub fn best_way(&self, have: &Route) -> Option<Way> {
        let held = self.attempt().factors.kinds();
        let is_given = |kind: &FactorKind| {
            matches!(kind, FactorKind::Device | FactorKind::Wait)
                || have.contains(kind)
                || held.contains(kind)
        };
        let ways = self.ways().into_iter();
        ways.filter(|way| way.obstacle.is_none() && way.needs.iter().all(is_given)).min_by_key(
            |way| {
                let missing = way.needs.iter().filter(|kind| !held.contains(kind));
                (way.needs.contains(&FactorKind::Wait), missing.count())
            },
        )
    }

    pub fn progress(&self) -> Progress {
        let (factors, ways) = (&self.attempt().factors, self.ways());
        let held = factors.kinds();
        let is_passed =
            |way: &Way| way.obstacle.is_none() && way.needs.iter().all(|it| held.contains(it));
        Progress {
            routes: ways.iter().map(|way| way.needs.clone()).collect(),
            shares: factors.share_progress(),
            // The guardian lets the owner through its gates whatever has been disabled.
            complete: factors.is_complete() && (!self.is_rehearsal() || ways.iter().any(is_passed)),
            disabled: self.holdings.disabled(factors),
            unreached: self.unreached.clone(),
            held: held.iter().copied().collect(),
            ways,
        }
    }

    /// Takes a key, one of its halves, a share or a one-time code.
    pub fn add(&mut self, kind: FactorKind, typed: &SecretText) -> Result<(), Error> {
        self.offer(|factors| match kind {
            FactorKind::Trustees => factors.add_share(typed).map(drop),
            FactorKind::OneTimeCode => factors.add_code(typed),
            _ => factors.add_key(typed).map(drop),
        })
    }

    /// Takes what [`crate::passkeys::Passkeys::ask`] returned.
    pub fn add_passkey(&mut self, secret: &Key) -> Result<(), Error> {
        self.offer(|factors| factors.add_secret(FactorKind::Passkey, secret.clone()).map(drop))
    }

    /// Takes what one of the [`Gathering::gates`] released.
    pub fn accept(&mut self, released: Released) -> Result<(), Error> {
        self.offer(|factors| factors.add_secret(released.kind, released.secret.clone()).map(drop))
    }

    /// The gates of whichever guardian has the secrets of the copy that is aimed at.
    pub fn gates(&self) -> Gates {
        self.holdings.gates(self.attempt())
    }

    /// For the length of a wait: the key is not kept meanwhile, and is entered again at the end.
    pub fn forget_factors(&mut self) -> Result<(), Error> {
        self.copies.iter_mut().try_for_each(|copy| copy.attempt.forget_factors())
    }

    /// It is accepted if the copy that is aimed at afterwards takes it.
    fn offer(
        &mut self,
        add: impl Fn(&mut Gathered) -> Result<(), sparekey_recovery::Error>,
    ) -> Result<(), Error> {
        let aimed_at = self.attempt().header().clone();
        let (codes, mut is_spent) = (codes_of(self.attempt()), false);
        let mut outcomes = Vec::new();
        for Candidate { attempt, .. } in &mut self.copies {
            // An older copy still has a code that was spent since, and must not draw the aim.
            let is_earlier = aimed_at.follows(attempt.header().generation.id);
            let outcome = match is_spent && is_earlier && !codes.is_disjoint(&codes_of(attempt)) {
                true => Err(sparekey_recovery::Error::WrongCode),
                false => add(&mut attempt.factors),
            };
            is_spent |= has_same_keys(attempt.header(), &aimed_at)
                && matches!(outcome, Err(sparekey_recovery::Error::WrongCode));
            outcomes.push(outcome);
        }
        let mut answers = self.copies.iter().zip(outcomes);
        let target = answers.find(|(copy, _)| copy.source == self.target().source);
        Ok(target.map_or(Ok(()), |(_, outcome)| outcome)?)
    }
}

fn codes_of(attempt: &Attempt) -> BTreeSet<Id> {
    attempt.factors.sealed().of_kind(FactorKind::OneTimeCode).map(|code| code.id).collect()
}

/// Without those that `own` is known to have replaced.
fn newest_first(
    mut copies: Vec<(String, SealedVault)>,
    own: &Header,
) -> Vec<(String, SealedVault)> {
    copies.retain(|(_, copy)| !own.follows(copy.header().generation.id));
    let generations: Vec<_> = copies.iter().map(|(_, copy)| copy.header().generation.id).collect();
    copies.sort_by_cached_key(|(_, copy)| {
        let header = copy.header();
        let replaced = generations.iter().filter(|generation| header.follows(**generation));
        Reverse((replaced.count(), header.generation != own.generation, header.factor_ids().len()))
    });
    copies
}

fn has_same_keys(one: &Header, other: &Header) -> bool {
    one.generation == other.generation && one.recovery == other.recovery
}
