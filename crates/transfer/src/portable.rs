//! An item in our own JSON export. `docs/import-export.md` describes the layout.

use serde::{Deserialize, Serialize};
use sparekey_vault::{Content, Id, Item};

pub(crate) const FORMAT: &str = "sparekey";
pub(crate) const VERSION: i64 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct PortableItem {
    pub id: Id,
    pub created: i64,
    pub modified: i64,
    /// When the content last changed, which is what a password's age is counted from.
    pub since: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trashed: Option<i64>,
    #[serde(flatten)]
    pub content: Content,
    /// Oldest first.
    #[serde(default)]
    pub history: Vec<PortableVersion>,
    /// The vault's own record, only where it holds more: both sides of an unresolved conflict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub record: Option<Item>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct PortableVersion {
    pub since: i64,
    #[serde(flatten)]
    pub content: Content,
}

impl PortableItem {
    pub fn of(item: &Item) -> Self {
        let history = item.history().into_iter().rev();
        let history: Vec<_> =
            history.map(|old| PortableVersion { since: old.at, content: old.content }).collect();
        Self {
            id: item.id(),
            created: item.created_at(),
            modified: item.modified_at(),
            since: item.content_changed_at(),
            trashed: item.trashed_at(),
            content: item.content(),
            history,
            record: (!item.conflicts().is_empty()).then(|| item.clone()),
        }
    }
}
