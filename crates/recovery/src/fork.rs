//! Joining the set-ups of two devices that changed them apart. What either removed stays removed.

use strum::VariantArray;

use crate::{Factor, FactorKind, Policy, Route, Setup};

impl Setup {
    /// This set-up as it is saved, remembering which of `earlier`'s factors it no longer has.
    pub fn succeeding(&self, earlier: &Self) -> Self {
        let mut saved = self.clone();
        saved
            .retired
            .extend(earlier.factors().map(Factor::id).filter(|id| self.factor(*id).is_none()));
        saved
    }

    /// Where each side has a key, shares or codes of its own, these stay and `other`'s go.
    pub fn joined_with(&self, other: &Self) -> Self {
        let mut joined = self.clone();
        joined.policy = self.policy.joined_with(other.policy);
        joined.retired.extend(&other.retired);
        joined.factors.retain(|factor| !other.retired.contains(&factor.id()));
        for factor in &mut joined.factors {
            factor.public.unlocks &=
                other.factor(factor.id()).is_none_or(|theirs| theirs.public.unlocks);
        }
        let is_new = |factor: &&Factor| {
            self.factor(factor.id()).is_none() && !self.retired.contains(&factor.id())
        };
        let has_room = |factor: &&Factor| !factor.kind().is_paper() || !joined.has(factor.kind());
        let added: Vec<Factor> = other.factors().filter(is_new).filter(has_room).cloned().collect();
        joined.factors.extend(added);
        joined.succeeding(other)
    }
}

impl Policy {
    /// The stricter of each setting. An extra route stays only if both sides would let it in.
    fn joined_with(self, other: Self) -> Self {
        let strict = Self {
            level: self.level.max(other.level),
            further_factor: self.further_factor || other.further_factor,
            wait: self.wait || other.wait,
            spare_route: false,
            heirs: false,
        };
        let both_admit = |with_switch: Self| {
            let mut added = with_switch.possible_routes();
            added.retain(|route| !strict.admits(route));
            added.iter().all(|route| self.admits(route) && other.admits(route))
        };
        Self {
            spare_route: (self.spare_route || other.spare_route)
                && both_admit(Self { spare_route: true, ..strict }),
            heirs: (self.heirs || other.heirs) && both_admit(Self { heirs: true, ..strict }),
            ..strict
        }
    }

    fn possible_routes(self) -> Vec<Route> {
        self.routes(&FactorKind::VARIANTS.iter().copied().collect())
    }

    /// Whether these factors together would open a vault with this policy.
    pub fn admits(self, factors: &Route) -> bool {
        self.possible_routes().iter().any(|route| route.is_subset(factors))
    }
}
