//! What an import would add. It holds no secret, unless the user asked to see a table's values.

use serde::Serialize;
use sparekey_transfer::{Import, Table};
use sparekey_vault::{Item, kinds};
use ts_rs::TS;

const ITEMS_SHOWN: usize = 50;

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ImportPreview {
    pub format: &'static str,
    pub new: usize,
    pub duplicates: usize,
    /// How many of the new items were in the other program's trash, and go into ours.
    pub trashed: usize,
    pub attachments: usize,
    pub kinds: Vec<KindCount>,
    /// The first of the new items.
    pub items: Vec<PreviewItem>,
    pub warnings: Vec<String>,
    pub table: Option<Table>,
    pub guessed_encoding: Option<&'static str>,
}

#[derive(Debug, Serialize, TS)]
#[ts(rename = "PreviewKind")]
pub struct KindCount {
    pub name: &'static str,
    pub count: usize,
}

#[derive(Debug, Serialize, TS)]
pub struct PreviewItem {
    pub title: String,
    pub subtitle: String,
    pub url: String,
    pub folder: String,
    /// Names the secrets that the item has.
    pub holds: Vec<&'static str>,
}

impl ImportPreview {
    pub(super) fn of(import: &Import, novelty: &[bool]) -> Self {
        let new: Vec<_> = import
            .items()
            .zip(novelty)
            .filter_map(|(item, is_new)| is_new.then_some(item))
            .collect();
        let count = |kind: &'static kinds::Kind| KindCount {
            name: kind.plural,
            count: new.iter().filter(|item| item.kind() == kind.id).count(),
        };
        let attachments = |item: &&Item| item.content().attachments.len();
        Self {
            format: import.format.label(),
            new: new.len(),
            duplicates: import.repeats + novelty.len() - new.len(),
            trashed: new.iter().filter(|item| item.is_trashed()).count(),
            attachments: if import.has_attachments() {
                new.iter().map(attachments).sum()
            } else {
                0
            },
            kinds: kinds::KINDS.iter().map(count).filter(|kind| kind.count > 0).collect(),
            items: new.iter().take(ITEMS_SHOWN).map(|item| PreviewItem::of(item)).collect(),
            warnings: import.warnings.clone(),
            table: import.table.clone(),
            guessed_encoding: import.guessed_encoding,
        }
    }
}

impl PreviewItem {
    fn of(item: &Item) -> Self {
        let content = item.content();
        let parts = [
            ("Trash", item.is_trashed()),
            ("File", !content.attachments.is_empty()),
            ("Note", !content.notes.is_empty()),
            ("Code", !content.otp.is_empty()),
            ("Password", !content.password().is_empty()),
        ];
        Self {
            subtitle: item.subtitle().to_owned(),
            url: item.urls().next().unwrap_or_default().to_owned(),
            holds: parts.into_iter().filter_map(|(name, has)| has.then_some(name)).collect(),
            title: content.title,
            folder: content.folder,
        }
    }
}
