//! The copies of a vault that the user has saved, and recovering from one.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use sparekey_crypto::Id;
use sparekey_recovery::{Factor, FactorKind, Route, Setup};

use crate::{Attempt, Change, Engine, Error, settings::Section};

const MOST_REMEMBERED: usize = 8;
const STALE_AFTER_SECONDS: i64 = 30 * 86_400;

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct KnownCopy {
    pub path: PathBuf,
    pub saved_at: i64,
    /// It would survive this computer: a guess from its drive, until the user says.
    pub away: bool,
    /// The vault's key has changed since.
    pub outdated: bool,
    /// The vault was still being changed more than a month later.
    pub stale: bool,
    #[serde(skip)]
    #[ts(skip)]
    routes: Vec<RouteFactors>,
}

/// For each kind on a route, the factors that would do.
type RouteFactors = BTreeMap<FactorKind, Vec<Id>>;

fn routes_of(setup: &Setup) -> Vec<RouteFactors> {
    let factors_of = |route: &Route| {
        let ids = |kind| match kind {
            FactorKind::Passkey if route.len() == 1 => {
                setup.unlocking_passkeys().map(Factor::id).collect()
            }
            _ => setup.of_kind(kind).map(Factor::id).collect(),
        };
        route.iter().map(|kind| (*kind, ids(*kind))).collect()
    };
    setup.routes().iter().map(factors_of).collect()
}

impl KnownCopy {
    /// As it will be once it has been written again with `setup`.
    pub(super) fn take_up(&mut self, setup: &Setup) {
        (self.routes, self.outdated, self.stale) = (routes_of(setup), false, false);
    }

    /// Those that are on its routes.
    pub(crate) fn factors(&self) -> BTreeSet<Id> {
        self.routes.iter().flat_map(BTreeMap::values).flatten().copied().collect()
    }

    pub(super) fn routes_open_to(&self, is_held: impl Fn(&Id) -> bool) -> Vec<Route> {
        let opens = |route: &&RouteFactors| route.values().all(|ids| ids.iter().any(&is_held));
        self.routes.iter().filter(opens).map(|route| route.keys().copied().collect()).collect()
    }
}

/// What the copy's header said, since the drive that it is on is usually not plugged in.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Record {
    of: PathBuf,
    vault: Id,
    generation: Id,
    path: PathBuf,
    saved_at: i64,
    away: bool,
    routes: Vec<RouteFactors>,
}

/// Newest first.
#[derive(Default, Serialize, Deserialize)]
struct Records(Vec<Record>);

impl Section for Records {
    const NAME: &str = "copies";
}

impl Engine {
    /// Remembers that the unlocked vault was just copied to `path`.
    pub fn note_copy(&mut self, path: &Path) -> Result<(), Error> {
        let (vault, setup) = (self.vault()?, self.recovery_setup()?);
        let Records(mut records) = self.settings().get();
        let earlier = records.iter().position(|record| record.path == path);
        let earlier = earlier.map(|place| records.remove(place));
        let record = Record {
            of: vault.path().to_owned(),
            vault: vault.header().vault,
            generation: vault.header().generation.id,
            path: path.to_owned(),
            saved_at: self.now(),
            away: earlier.map_or_else(|| is_on_removable_drive(path), |old| old.away),
            routes: routes_of(&setup),
        };
        let mut of_this_vault = 0;
        records.insert(0, record);
        records.retain(|record| {
            of_this_vault += usize::from(record.of == vault.path());
            record.of != vault.path() || of_this_vault <= MOST_REMEMBERED
        });
        self.settings().set(&Records(records))
    }

    pub fn set_copy_away(&mut self, path: &Path, away: bool) -> Result<(), Error> {
        let Records(mut records) = self.settings().get();
        records.iter_mut().filter(|record| record.path == path).for_each(|found| found.away = away);
        self.settings().set(&Records(records))
    }

    /// The file stays where it is.
    pub fn forget_copy(&mut self, path: &Path) -> Result<(), Error> {
        let Records(mut records) = self.settings().get();
        records.retain(|record| record.path != path);
        self.settings().set(&Records(records))
    }

    /// Like [`Engine::finish_recovery`], for an attempt on a backup. The backup is left as it is,
    /// and the vault takes up a free name in the home folder.
    pub fn finish_recovery_from_copy(&self, attempt: &Attempt) -> Result<Change, Error> {
        attempt.verify()?;
        let path = self.place_for_recovered();
        self.home().locate(&path).replace_with(attempt.path())?;
        let mut placed = self.begin_recovery(&path)?;
        placed.factors = attempt.factors.clone();
        self.finish_recovery(&placed)
    }

    /// Newest first. While the vault is locked, their age cannot be judged.
    pub(crate) fn copies_of(&self, vault_path: &Path) -> Vec<KnownCopy> {
        let vault = self.vault().ok().filter(|vault| vault.path() == vault_path);
        let Records(mut records) = self.settings().get();
        // Another vault may once have had this path.
        let is_same = |id| vault.is_none_or(|vault| vault.header().vault == id);
        records.retain(|record| record.of == vault_path && is_same(record.vault));
        let known = |record: Record| KnownCopy {
            outdated: vault.is_some_and(|vault| vault.header().generation.id != record.generation),
            stale: vault.is_some_and(|v| v.saved_at() - record.saved_at > STALE_AFTER_SECONDS),
            path: record.path,
            saved_at: record.saved_at,
            away: record.away,
            routes: record.routes,
        };
        records.into_iter().map(known).collect()
    }
}

/// Errs towards "no": only the places where desktops mount removable drives count.
fn is_on_removable_drive(path: &Path) -> bool {
    ["/media", "/run/media", "/Volumes"].iter().any(|mounts| path.starts_with(mounts))
}
