//! 1Password's CSV: version 8's nine columns, and the wide tables of versions 4 to 7.

use super::{Layout, Record};
use crate::import::draft::Draft;
use crate::import::{Format, Role, kinds};

pub(super) const LAYOUT: Layout = Layout {
    format: Format::OnePasswordCsv,
    matches: |headings| {
        let telling = [["otpauth", "archived"], ["uuid", "scope"], ["type", "modifieddate"]];
        headings.has("title") && telling.iter().any(|pair| headings.has_all(pair))
    },
    read,
};

fn read(record: &mut Record) -> Option<Draft> {
    let is_filled = |name: &str| {
        let mut words = record.headings.keywords.iter();
        words.any(|word| word.ends_with(name) && !record.get(word).is_empty())
    };
    let mut draft = Draft::default();
    if is_filled("verificationnumber") {
        draft.kind = Some(kinds::CARD);
    } else if is_filled("firstname") {
        draft.kind = Some(kinds::IDENTITY);
    }
    let type_name = record.take("type");
    draft.kind = kinds::named(type_name).or(draft.kind);
    draft.remember_type(type_name);
    for internal in ["uuid", "scope", "autosubmit"] {
        if !record.take(internal).is_empty() {
            draft.leave_out("1Password's internal ids and auto-submit settings");
        }
    }
    let tags = record.take("tags");
    match tags.strip_prefix("{(").and_then(|list| list.strip_suffix(")}")) {
        Some(list) => list.split(',').for_each(|tag| draft.tag(tag.trim().trim_matches('"'))),
        None => draft.put(Role::Tags, "Tags", tags),
    }
    for (column, heading) in record.headings.labels.iter().enumerate() {
        if let Some(label) = field_label(heading) {
            draft.put(Role::custom(label), label, record.take_at(column));
        }
    }
    Some(draft)
}

/// The label in `number(ccnum)`, as the Mac writes it, or in `NAME 1: FIRST NAME`, as Windows does.
fn field_label(heading: &str) -> Option<&str> {
    let mac =
        heading.strip_suffix(')').and_then(|text| text.rsplit_once('(')).map(|(label, _)| label);
    mac.or_else(|| heading.split_once(": ").map(|(_, label)| label))
}
