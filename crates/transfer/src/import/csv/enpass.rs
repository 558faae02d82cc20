//! Enpass's CSV: a title, pairs of label and value, and perhaps a note. A star marks a secret.

use super::BareLayout;
use crate::import::draft::Draft;
use crate::import::{Format, Role, kinds};
use crate::input::table::Row;
use crate::input::text::{keyword, unix_lines};

pub(super) const LAYOUT: BareLayout =
    BareLayout { format: Format::EnpassCsv, matches: is_pairs, roles: &[], read };

/// Labels in most rows, where a table with headings would have them in one.
pub(super) fn is_pairs(rows: &[Row]) -> bool {
    let is_label = |cell: &str| {
        let word = keyword(cell);
        ["username", "password", "email", "website", "url", "cvc", "number"].contains(&&*word)
    };
    let has_labels = |row: &&Row| {
        let labels = row.cells.iter().take(row.cells.len() - 1).skip(1).step_by(2);
        let is_headings = row.cells.iter().step_by(2).filter(|cell| is_heading(cell)).count() > 1;
        !is_headings && labels.into_iter().any(|cell| is_label(cell))
    };
    let labelled = rows.iter().filter(has_labels).count();
    let wide = rows.iter().filter(|row| row.cells.len() > 2).count();
    rows.iter().any(is_legend) || labelled * 2 > wide
}

fn is_heading(cell: &str) -> bool {
    Role::named(&keyword(cell)).is_some()
}

/// Enpass 5 starts with a row that explains the layout.
fn is_legend(row: &Row) -> bool {
    ["title", "field", "value", "field"]
        .iter()
        .enumerate()
        .all(|(at, word)| keyword(row.cell(at)) == *word)
}

fn read(row: &Row) -> Option<Draft> {
    if is_legend(row) {
        return None;
    }
    let mut draft = Draft::default();
    draft.title(row.cell(0));
    for pair in row.cells[1..].chunks(2) {
        match pair {
            // A spreadsheet pads short rows, which leaves the note looking like a label.
            [note, padding] if padding.is_empty() && is_last(row, note) && !is_heading(note) => {
                draft.notes(&unix_lines(note));
            }
            [label, value] => {
                let name = label.trim_start_matches('*');
                if ["cvc", "cardholder"].contains(&&*keyword(name)) {
                    draft.kind = Some(kinds::CARD);
                }
                match Role::of_field(name) {
                    Role::Field if label.starts_with('*') => draft.put(Role::Hidden, name, value),
                    role => draft.put(role, name, value),
                }
            }
            note => draft.notes(&unix_lines(&note[0])),
        }
    }
    Some(draft)
}

fn is_last(row: &Row, cell: &str) -> bool {
    row.cells.iter().rfind(|cell| !cell.is_empty()).is_some_and(|last| std::ptr::eq(&**last, cell))
}
