//! The computers that a synced vault is on, and which keys each one's file had when it last said.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use sparekey_crypto::Id;

use crate::Header;

/// One computer's own account of its file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Computer {
    pub name: String,
    pub generation: Id,
    pub factors: BTreeSet<Id>,
    /// Orders one computer's accounts without a clock.
    step: u64,
}

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Computers(pub BTreeMap<Id, Computer>);

impl Computers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Changes nothing while the keys are the same, or computers would answer each other for ever.
    pub fn note(&mut self, computer: Id, header: &Header) {
        let (generation, factors) = (header.generation.id, header.factor_ids());
        let known = self.0.get(&computer);
        if known.is_none_or(|known| (known.generation, &known.factors) != (generation, &factors)) {
            let name = gethostname::gethostname().to_string_lossy().into_owned();
            let step = known.map_or(0, |known| known.step.saturating_add(1));
            self.0.insert(computer, Computer { name, generation, factors, step });
        }
    }

    pub fn merge(&mut self, other: &Self) {
        let order = |computer: &Computer| (computer.step, computer.generation);
        for (id, theirs) in &other.0 {
            if self.0.get(id).is_none_or(|ours| order(ours) < order(theirs)) {
                self.0.insert(*id, theirs.clone());
            }
        }
    }
}
