//! An item is the list of edits made to it.
//!
//! An edit holds the cells it wrote. A later edit that has seen a value and overwrites it moves
//! that value from its edit's `set` to its `was`. Values only ever move that way, so two copies
//! merge alike in any order, whatever their clocks say. A cell that is `set` by two edits was
//! written twice without either writer knowing: a conflict.

mod cells;
mod conflict;
mod content;
mod history;
mod merge;
mod read;
mod value;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};
use sparekey_crypto::Id;

use self::{cells::Cells, value::Value};
pub use self::{
    conflict::{Conflict, ConflictValue},
    content::{Content, CustomField, DeviceCertificate, MatchMode, Website},
    history::Revision,
};
use crate::Error;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Item {
    id: Id,
    /// Sorted by [`Edit::order`].
    #[serde(deserialize_with = "value::short_list")]
    edits: Vec<Edit>,
    #[serde(flatten)]
    unknown: Map<String, Json>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Edit {
    id: Id,
    /// One more than the highest its writer had seen. It orders edits where `at` cannot be trusted.
    #[serde(default, skip_serializing_if = "is_default")]
    step: u64,
    at: i64,
    #[serde(default, skip_serializing_if = "Cells::is_empty")]
    set: Cells,
    #[serde(default, skip_serializing_if = "Cells::is_empty")]
    was: Cells,
    /// History was cleared after this edit, so the item as of then cannot be rebuilt.
    #[serde(default, skip_serializing_if = "is_default")]
    forgotten: bool,
    #[serde(flatten)]
    unknown: Map<String, Json>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The edits that a reader had seen. An editor hands it back, so that its save overwrites only
/// what the user saw.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
pub struct Version(Vec<Id>);

impl Version {
    fn includes(&self, edit: &Edit) -> bool {
        self.0.contains(&edit.id)
    }

    pub(crate) fn absorb(&mut self, other: &Self) {
        self.0.extend(&other.0);
        self.0.sort_unstable();
        self.0.dedup();
    }
}

impl Edit {
    fn new(step: u64, at: i64, set: Cells) -> Self {
        let (was, unknown) = Default::default();
        Self { id: Id::random(), step, at, set, was, forgotten: false, unknown }
    }

    fn order(&self) -> (u64, i64, Id) {
        (self.step, self.at, self.id)
    }

    fn written(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.set.iter().chain(self.was.iter())
    }
}

impl Item {
    pub fn new(content: &Content, at: i64) -> Result<Self, Error> {
        Self::with_id(Id::random(), content, at)
    }

    pub fn with_id(id: Id, content: &Content, at: i64) -> Result<Self, Error> {
        content.check()?;
        Ok(Self { id, edits: vec![Edit::new(0, at, cells::encode(content))], unknown: Map::new() })
    }

    pub fn id(&self) -> Id {
        self.id
    }

    pub fn version(&self) -> Version {
        Version(self.edits.iter().map(|edit| edit.id).collect())
    }

    /// Makes `content` current, and the present content history. An importer builds an item's
    /// past with this, oldest version first.
    pub fn revise(&mut self, content: &Content, at: i64) -> Result<(), Error> {
        self.edit(&self.version(), content, at)
    }

    /// Writes the cells in which `content` differs from the item as of `base`. Changes made
    /// since `base` stay: beside these, or in conflict with them.
    pub(crate) fn edit(&mut self, base: &Version, content: &Content, at: i64) -> Result<(), Error> {
        content.check()?;
        let before = cells::encode(&self.content_as_of(base));
        let changes = cells::encode(content).changes_since(&before);
        if !changes.is_empty() {
            self.write(base, changes, at);
        }
        Ok(())
    }

    /// Gives an imported item the dates it had elsewhere, without adding to its history.
    pub fn set_dates(&mut self, created: i64, modified: i64) {
        if created < self.created_at() {
            self.edits
                .insert(0, Edit { forgotten: true, ..Edit::new(0, created, Cells::default()) });
        }
        if modified > self.modified_at() {
            self.write(&self.version(), Cells::default(), modified);
        }
    }

    pub fn trash(&mut self, at: i64) {
        let mut changes = Cells::default();
        changes.push(cells::TRASHED, Json::from(at));
        self.write(&self.version(), changes, at);
    }

    pub(crate) fn untrash(&mut self, at: i64) {
        self.write(&self.version(), Cells::default(), at);
    }

    fn write(&mut self, base: &Version, mut changes: Cells, at: i64) {
        // Every other edit says "not trashed", which is how it beats a concurrent trashing.
        if !changes.has(cells::TRASHED) {
            changes.push(cells::TRASHED, Value::Null);
        }
        for edit in self.edits.iter_mut().filter(|edit| base.includes(edit)) {
            edit.was.0.extend(edit.set.0.extract_if(.., |(name, _)| changes.has(name)));
        }
        let step = self.edits.last().map_or(0, |last| last.step.saturating_add(1));
        self.edits.push(Edit::new(step, at, changes));
    }

    /// Whether a deletion that had seen `version` saw everything here.
    pub(crate) fn is_covered_by(&self, version: &Version) -> bool {
        self.edits.iter().all(|edit| version.includes(edit))
    }
}

impl std::fmt::Debug for Item {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Item").field("id", &self.id).finish_non_exhaustive()
    }
}
