//! Factors as the owner thinks of them: ten codes are one list.

use serde::Serialize;
use sparekey_crypto::Id;
use sparekey_recovery::{Factor, FactorKind, Setup};

use crate::{Change, Engine, Error};

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct FactorSummary {
    pub id: Id,
    pub kind: FactorKind,
    pub name: String,
    pub added_at: i64,
    pub last_rehearsed: Option<i64>,
    /// For one-time codes, how many are left.
    pub count: usize,
    pub trustees: Vec<String>,
    pub threshold: u8,
    /// It opens the vault by itself, like the master password.
    pub unlocks: bool,
    /// Some route takes it. If not, it is of no use until the policy changes.
    pub on_a_route: bool,
    pub state: FactorState,
}

/// What a staged change does to a factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum FactorState {
    Kept,
    New,
    Removed,
}

impl Engine {
    /// The unlocked vault's factors, without new papers that are not confirmed yet.
    pub fn factor_summaries(&self) -> Result<Vec<FactorSummary>, Error> {
        let setup = &self.recovery_setup()?.confirmed();
        let summarise = |factor| {
            let last_rehearsed = self.last_rehearsed(factor)?;
            Ok(FactorSummary { last_rehearsed, ..summary(factor, setup, FactorState::Kept) })
        };
        listed(setup).into_iter().map(summarise).collect()
    }
}

impl Change {
    /// Every factor, for the owner to keep or remove. A replaced one shows only as its successor.
    pub fn review(&self) -> Vec<FactorSummary> {
        let (before, after) = (&self.setup_before().confirmed(), &self.setup().confirmed());
        let present = listed(after).into_iter().map(|factor| {
            let is_new = before.factor(factor.id()).is_none();
            summary(factor, after, if is_new { FactorState::New } else { FactorState::Kept })
        });
        let is_removed = |factor: &&Factor| match factor.kind() {
            FactorKind::Passkey | FactorKind::SecurityKey => after.factor(factor.id()).is_none(),
            kind => !after.has(kind),
        };
        let removed = listed(before).into_iter().filter(is_removed);
        let removed = removed.map(|factor| summary(factor, before, FactorState::Removed));
        let mut all: Vec<_> = present.chain(removed).collect();
        all.sort_by_key(|factor| (factor.kind, factor.added_at, factor.name.clone()));
        all
    }
}

fn listed(setup: &Setup) -> Vec<&Factor> {
    let mut factors: Vec<_> = setup.factors().collect();
    factors.sort_by_key(|factor| factor.kind());
    factors.dedup_by(|a, b| a.kind() == b.kind() && a.kind() == FactorKind::OneTimeCode);
    factors
}

fn summary(factor: &Factor, setup: &Setup, state: FactorState) -> FactorSummary {
    let kind = factor.kind();
    let unlocks = setup.unlocking_passkeys().any(|passkey| passkey.id() == factor.id());
    let takes_it = |route: &sparekey_recovery::Route| {
        route.contains(&kind) && (kind != FactorKind::Passkey || route.len() > 1 || unlocks)
    };
    FactorSummary {
        id: factor.id(),
        kind,
        name: factor.name.clone(),
        added_at: factor.added_at,
        last_rehearsed: None,
        count: setup.of_kind(kind).count(),
        trustees: factor.trustees.clone(),
        threshold: factor.public.shares.as_ref().map_or(0, |set| set.threshold),
        unlocks,
        on_a_route: setup.routes().iter().any(takes_it),
        state,
    }
}
