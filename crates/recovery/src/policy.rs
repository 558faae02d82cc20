//! Which sets of factors open a vault.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::FactorKind::{
    self, Device, Email, OneTimeCode, Passkey, RecoveryKey, SecurityKey, Trustees, Wait,
};

/// One factor of each of these kinds, together, opens the vault.
pub type Route = BTreeSet<FactorKind>;

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ts_rs::TS,
)]
#[serde(rename_all = "camelCase")]
pub enum Level {
    #[default]
    Offline,
    One,
    Two,
    Three,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(default, rename_all = "camelCase")]
pub struct Policy {
    pub level: Level,
    /// At the Offline level: the key or the trustees need one more factor.
    pub further_factor: bool,
    /// A route that needs no guardian and no mailbox.
    pub spare_route: bool,
    /// Every route but the spare one also needs the wait.
    pub wait: bool,
    /// The trustees and the wait are a route.
    pub heirs: bool,
}

impl Policy {
    /// A passkey that opened the vault alone would undercut anything stricter.
    pub fn lets_passkeys_unlock(self) -> bool {
        self.level == Level::Offline && !self.further_factor && !self.wait
    }

    /// The routes that the `enrolled` kinds can form, shortest first. None contains another.
    pub fn routes(self, enrolled: &BTreeSet<FactorKind>) -> Vec<Route> {
        let mut all = self.level_routes();
        if self.wait {
            all.iter_mut().for_each(|route| route.extend([Wait]));
        }
        if self.spare_route {
            all.extend(self.spare_routes());
        }
        if self.heirs {
            all.push([Trustees, Wait].into());
        }
        all.retain(|route| route.is_subset(enrolled));
        all.sort_by_key(|route| (route.len(), route.clone()));
        let mut minimal: Vec<Route> = Vec::new();
        for route in all {
            if !minimal.iter().any(|shorter| shorter.is_subset(&route)) {
                minimal.push(route);
            }
        }
        minimal
    }

    fn level_routes(self) -> Vec<Route> {
        let mut routes: Vec<Route> = Vec::new();
        for (paper, other) in [(RecoveryKey, Trustees), (Trustees, RecoveryKey)] {
            match self.level {
                Level::Offline if self.further_factor => {
                    routes.extend([Passkey, OneTimeCode, other].map(|more| [paper, more].into()));
                }
                Level::Offline => routes.push([paper].into()),
                Level::One | Level::Two => routes.push([Email, paper].into()),
                Level::Three => {
                    let further = [Passkey, SecurityKey, OneTimeCode, other];
                    routes.extend(further.map(|more| [Email, paper, more].into()));
                }
            }
        }
        if self.level == Level::One {
            routes.push([Email, Device].into());
        }
        routes
    }

    fn spare_routes(self) -> Vec<Route> {
        if self.level != Level::Three {
            return vec![[RecoveryKey, OneTimeCode].into()];
        }
        let pairs = [(OneTimeCode, Passkey), (OneTimeCode, Trustees), (Passkey, Trustees)];
        pairs.map(|(one, another)| [RecoveryKey, one, another].into()).into()
    }
}
