//! RoboForm's CSV. Each row ends in the fields of the form that it was saved from.

use super::{Layout, Record};
use crate::import::Format;
use crate::import::draft::Draft;
use crate::input::table::{Dialect, Rows};

pub(super) const LAYOUT: Layout = Layout {
    format: Format::RoboformCsv,
    matches: |headings| {
        ["rffields", "rffieldsv2", "matchurl"].iter().any(|word| headings.has(word))
    },
    read,
};

fn read(record: &mut Record) -> Option<Draft> {
    let mut draft = Draft::default();
    draft.url(record.take("url"));
    draft.url(record.take("matchurl"));
    let known = [record.get("login"), record.get("pwd"), record.get("password")];
    if known.iter().any(|value| ["'@", "''", "'=", "'+", "'-"].iter().any(|s| value.starts_with(s)))
    {
        draft.warn(
            "its user name or password starts with an apostrophe, kept as it is. RoboForm may have \
             added it for spreadsheets, so try this login",
        );
    }
    let mut cells = vec![record.take("rffields"), record.take("rffieldsv2")];
    cells.extend(record.take_overflow());
    for cell in cells.into_iter().filter(|cell| !cell.is_empty()) {
        let parts =
            if record.headings.has("rffieldsv2") { new_field(cell) } else { old_field(cell) };
        let Some([label, field_type, value]) = parts else {
            draft.hidden("Form field", cell);
            continue;
        };
        match label.trim_end_matches('$') {
            _ if known.contains(&&*value) => {}
            "TOTP KEY" => draft.otp(&value),
            label => draft.custom(label, &value, field_type == "pwd"),
        }
    }
    Some(draft)
}

/// `label:type:value`
fn old_field(cell: &str) -> Option<[String; 3]> {
    cell.splitn(3, ':').map(str::to_owned).collect::<Vec<_>>().try_into().ok()
}

/// `label,id,name,type,value`, itself a row of CSV.
fn new_field(cell: &str) -> Option<[String; 3]> {
    let mut rows = Rows::new(cell, Dialect { separator: ',', padded: false, backslashes: false });
    let row = rows.next()?.ok().filter(|row| row.cells.len() >= 5 && rows.next().is_none())?;
    Some([row.cell(0).to_owned(), row.cell(3).to_owned(), row.cells[4..].join(",")])
}
