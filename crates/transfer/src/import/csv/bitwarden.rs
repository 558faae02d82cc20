//! Bitwarden's CSV, of a personal vault (`folder`) or an organisation (`collections`).

use super::shape::split_urls;
use super::{Layout, Record};
use crate::import::draft::Draft;
use crate::import::{Format, Role, kinds};
use crate::input::text::keyword;

pub(super) const LAYOUT: Layout = Layout {
    format: Format::BitwardenCsv,
    matches: |headings| headings.has("loginusername") && headings.has("loginpassword"),
    read,
};

fn read(record: &mut Record) -> Option<Draft> {
    let mut draft = match &*keyword(record.take("type")) {
        "login" => Draft::of(kinds::LOGIN),
        "note" => Draft::of(kinds::NOTE),
        _ => Draft::default(),
    };
    for collection in record.take("collections").split(',') {
        draft.folder(collection);
    }
    for url in split_urls(record.take("loginuri")) {
        draft.url(url);
    }
    for (label, value) in fields(record.take("fields")) {
        draft.custom(label, &value, Role::custom(label) == Role::Hidden);
    }
    draft.archived = !record.take("archiveddate").trim().is_empty();
    if record.take("reprompt").trim() == "1" {
        draft.leave_out("Bitwarden's “master password re-prompt” settings");
    }
    Some(draft)
}

/// `label: value` on each line; a line without a label continues the value before it.
fn fields(cell: &str) -> Vec<(&str, String)> {
    let mut fields: Vec<(&str, String)> = Vec::new();
    for line in cell.lines().flat_map(|line| line.split('\r')) {
        match (line.split_once(": "), fields.last_mut()) {
            (Some((label, value)), _) => fields.push((label, value.to_owned())),
            (None, Some((_, value))) => value.extend(["\n", line]),
            (None, None) => fields.push(("", line.to_owned())),
        }
    }
    fields
}
