//! Proton Pass's CSV, with or without the `email` and `vault` columns.

use super::shape::split_urls;
use super::{Layout, Record};
use crate::import::draft::Draft;
use crate::import::{Format, kinds, proton};
use crate::input::json::{self, Json};

pub(super) const LAYOUT: Layout = Layout {
    format: Format::ProtonCsv,
    matches: |headings| headings.has_all(&["type", "name", "createtime", "modifytime"]),
    read,
};

fn read(record: &mut Record) -> Option<Draft> {
    let mut draft = Draft::default();
    let type_name = record.take("type");
    draft.kind = kinds::named(type_name);
    draft.remember_type(type_name);
    for url in split_urls(record.take("url")) {
        draft.url(url);
    }
    // Cards, identities and the like have their fields as JSON in the note.
    if !matches!(draft.kind, Some(kinds::LOGIN | kinds::NOTE))
        && let Ok(content) = json::parse(record.get("note").as_bytes())
        && content.members().next().is_some()
    {
        record.take("note");
        proton::read_content(&content, &mut draft);
    }
    Some(draft)
}
