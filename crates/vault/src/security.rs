//! The payload's security settings, and which of two copies' settings came later.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};
use sparekey_crypto::{Id, Key};

use crate::Error;

/// The section that the header's routes are sealed from.
pub const RECOVERY_SECTION: &str = "recovery";

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Security {
    /// An id for every change so far to this object or to the header's slots.
    pub changes: BTreeSet<Id>,
    /// By key generation.
    pub earlier_keys: BTreeMap<Id, Key>,
    pub sections: BTreeMap<String, Value>,
    /// The change that last wrote each section.
    section_changes: BTreeMap<String, Id>,
    #[serde(flatten)]
    unknown: Map<String, Value>,
}

/// Another copy's settings, compared with ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lineage {
    SameOrOlder,
    Newer,
    /// Each has a change that the other lacks.
    Forked,
}

impl Security {
    pub fn revision(&self) -> u64 {
        self.changes.len() as u64
    }

    pub fn note_change(&mut self) -> Id {
        let change = Id::random();
        self.changes.insert(change);
        change
    }

    pub fn section<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Error> {
        let section = self.sections.get(name).map(T::deserialize);
        section.transpose().map_err(|_| Error::Damaged("its settings are unreadable"))
    }

    pub fn set_section(&mut self, name: &str, section: Value) {
        let change = self.note_change();
        self.sections.insert(name.to_owned(), section);
        self.section_changes.insert(name.to_owned(), change);
    }

    pub fn lineage_of(&self, other: &Self) -> Lineage {
        if other.changes.is_subset(&self.changes) {
            Lineage::SameOrOlder
        } else if other.changes.is_superset(&self.changes) {
            Lineage::Newer
        } else {
            Lineage::Forked
        }
    }

    /// Whether these settings came after `other`'s last change to its factors or policy.
    pub fn has_seen_routes_of(&self, other: &Self) -> bool {
        other.section_changes.get(RECOVERY_SECTION).is_some_and(|last| self.changes.contains(last))
    }

    /// Joins a fork. Each section is taken whole from the side that changed it; where both did,
    /// `theirs_wins` decides from our change's id and theirs.
    pub fn join(&mut self, other: &Self, theirs_wins: impl Fn(Id, Id) -> bool) {
        for (name, theirs) in &other.section_changes {
            let rival = self.section_changes.get(name).filter(|ours| !other.changes.contains(ours));
            if !self.changes.contains(theirs)
                && rival.is_none_or(|ours| theirs_wins(*ours, *theirs))
                && let Some(section) = other.sections.get(name)
            {
                self.sections.insert(name.clone(), section.clone());
                self.section_changes.insert(name.clone(), *theirs);
            }
        }
        self.changes.extend(&other.changes);
        self.earlier_keys.extend(other.earlier_keys.clone());
    }
}
