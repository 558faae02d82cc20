//! New papers that stand beside the old ones until the owner says which to keep.

use std::collections::BTreeSet;

use crate::{Factor, FactorKind, Setup};

impl Setup {
    /// The kinds of which a new paper is waiting to be confirmed.
    pub fn unconfirmed_kinds(&self) -> BTreeSet<FactorKind> {
        self.factors().filter(|factor| factor.unconfirmed).map(Factor::kind).collect()
    }

    /// Only the factors that the owner is known to hold.
    pub fn confirmed(&self) -> Self {
        let mut confirmed = self.clone();
        confirmed.factors.retain(|factor| !factor.unconfirmed);
        confirmed
    }

    /// This set-up with its papers of the `new` kinds unconfirmed, and `old` ones still beside them.
    pub fn with_old_papers(&self, new: &BTreeSet<FactorKind>, old: &[Factor]) -> Self {
        let mut both = self.clone();
        for factor in &mut both.factors {
            factor.unconfirmed |= new.contains(&factor.kind());
        }
        // First, because a reader that knows of only one set of shares takes the first.
        both.factors.splice(..0, old.iter().filter(|old| new.contains(&old.kind())).cloned());
        both
    }

    /// Keeps either the new paper of this kind or the old one. Does nothing if none is unconfirmed.
    pub fn settle(&mut self, kind: FactorKind, keep_new: bool) {
        if self.unconfirmed_kinds().contains(&kind) {
            self.factors.retain(|factor| factor.kind() != kind || factor.unconfirmed == keep_new);
            for factor in &mut self.factors {
                factor.unconfirmed &= factor.kind() != kind;
            }
        }
    }
}
