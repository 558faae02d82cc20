//! The CSV of KeePassXC and KeePassX 2.

use super::{Layout, Record};
use crate::import::Format;
use crate::import::draft::Draft;

pub(super) const LAYOUT: Layout = Layout {
    format: Format::KeepassxcCsv,
    matches: |headings| {
        headings.has_all(&["group", "title", "username", "password", "url", "notes"])
    },
    read,
};

fn read(record: &mut Record) -> Option<Draft> {
    let mut draft = Draft::default();
    // Every path starts at the database's root group. Only its usual names are known to be that.
    let path = record.take("group");
    let (root, below) = path.split_once('/').unwrap_or((path, ""));
    let folder = if ["Root", "Passwords"].contains(&root) { below } else { path };
    draft.trashed = below.split('/').next() == Some("Recycle Bin");
    draft.folder(folder);
    if !matches!(record.take("icon").trim(), "" | "0") {
        draft.leave_out("Icons");
    }
    Some(draft)
}
