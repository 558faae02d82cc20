//! An item's earlier versions, rebuilt by replaying its edits.

use std::collections::BTreeMap;

use sparekey_crypto::Id;

use super::{Content, Edit, Item, Version, cells};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Revision {
    pub id: Id,
    /// When the item came to look like this.
    pub at: i64,
    pub content: Content,
}

impl Item {
    /// Earlier versions, newest first. The current one is not among them.
    pub fn history(&self) -> Vec<Revision> {
        let mut state = BTreeMap::new();
        let mut revisions: Vec<Revision> = Vec::new();
        for edit in &self.edits {
            state.extend(edit.written());
            if edit.forgotten {
                continue;
            }
            let content = cells::decode(state.iter().map(|(name, value)| (*name, *value)));
            if revisions.last().is_none_or(|last| last.content != content) {
                revisions.push(Revision { id: edit.id, at: edit.at, content });
            }
        }
        revisions.pop();
        revisions.reverse();
        revisions
    }

    pub(super) fn content_as_of(&self, version: &Version) -> Content {
        let mut state = BTreeMap::new();
        state.extend(
            self.edits.iter().filter(|edit| version.includes(edit)).flat_map(Edit::written),
        );
        cells::decode(state)
    }

    /// Erases replaced values for good. The edits' ids stay, so no other copy brings them back.
    pub(crate) fn forget_history(&mut self) {
        let last = self.edits.len().saturating_sub(1);
        for (place, edit) in self.edits.iter_mut().enumerate() {
            edit.was.0.clear();
            edit.forgotten |= place < last;
        }
    }
}
