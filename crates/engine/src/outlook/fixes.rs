//! What would turn an answer to "yes".

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use sparekey_recovery::{Factor, FactorKind, KeyForm, Level, Policy, Route, Setup};

use crate::{Change, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Fix {
    SaveCopy,
    AddKey,
    AddCodes,
    AddTrustees,
    SpareRoute,
    FurtherFactor,
}

impl Fix {
    /// The policy after the fix, and the kinds that must then be enrolled.
    fn entails(self, policy: Policy) -> (Policy, &'static [FactorKind]) {
        match self {
            Self::SaveCopy => (policy, &[]),
            Self::AddKey => (policy, &[FactorKind::RecoveryKey]),
            Self::AddCodes => (policy, &[FactorKind::OneTimeCode]),
            Self::AddTrustees => (policy, &[FactorKind::Trustees]),
            Self::SpareRoute => (
                Policy { spare_route: true, ..policy },
                &[FactorKind::RecoveryKey, FactorKind::OneTimeCode],
            ),
            Self::FurtherFactor => (Policy { further_factor: true, ..policy }, &[]),
        }
    }
}

/// The simplest fix that would give `setup` a `wanted` route that it lacks.
pub(super) fn for_a_route(setup: &Setup, wanted: impl Fn(&Route) -> bool) -> Option<Fix> {
    if setup.routes().iter().any(&wanted) {
        return None;
    }
    [Fix::AddKey, Fix::AddCodes, Fix::AddTrustees, Fix::SpareRoute].into_iter().find(|fix| {
        let (policy, added) = fix.entails(setup.policy);
        let kinds: BTreeSet<_> = setup.factors().map(Factor::kind).chain(added.to_vec()).collect();
        policy.routes(&kinds).iter().any(&wanted)
    })
}

pub(super) fn further_factor_applies(setup: &Setup) -> bool {
    setup.policy.level == Level::Offline && !setup.policy.further_factor
}

impl Change {
    /// Stages a fix. Saving a copy and naming trustees are the user's to do, and stage nothing.
    pub fn apply_fix(&mut self, fix: Fix) -> Result<(), Error> {
        let (policy, needed) = fix.entails(self.setup().policy);
        self.set_policy(policy);
        let lacks = |setup: &Setup, kind| needed.contains(&kind) && !setup.confirmed().has(kind);
        if lacks(self.setup(), FactorKind::RecoveryKey) {
            self.issue_key(KeyForm::default())?;
        }
        let nothing_further =
            fix == Fix::FurtherFactor && self.setup().confirmed().routes().is_empty();
        if nothing_further || lacks(self.setup(), FactorKind::OneTimeCode) {
            self.issue_codes()?;
        }
        Ok(())
    }
}
