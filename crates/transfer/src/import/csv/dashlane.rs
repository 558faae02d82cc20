//! Dashlane's five tables (credentials, notes, payments, IDs, personal details), and its old one.

use super::shape::is_url;
use super::{BareLayout, Layout, Record, is_column_of};
use crate::import::draft::Draft;
use crate::import::{Format, Role, kinds};
use crate::input::table::Row;
use crate::input::text::unix_lines;

pub(super) const LAYOUT: Layout = Layout {
    format: Format::DashlaneCsv,
    matches: |headings| {
        let notes = ["title", "note", "category"];
        ["username2", "ccnumber", "placeofissue", "placeofbirth"]
            .iter()
            .any(|word| headings.has(word))
            || headings.has_all(&notes[..2])
                && headings.keywords.iter().all(|w| notes.contains(&&**w))
    },
    read,
};

/// No headings: title, address, one or more user names, password, note.
pub(super) const OLD_LAYOUT: BareLayout = BareLayout {
    format: Format::DashlaneCsv,
    matches: |rows| {
        rows.iter().filter(|row| row.cells.len() == 5).count() * 2 > rows.len()
            && is_column_of(rows, 1, is_url)
            && rows.iter().filter(|row| row.cell(4).is_empty()).count() * 2 > rows.len()
    },
    roles: &[Role::Title, Role::Url, Role::Username, Role::Password, Role::Notes],
    read: read_old,
};

fn read(record: &mut Record) -> Option<Draft> {
    let mut draft = Draft::default();
    let type_name = record.take("type");
    if record.headings.has("ccnumber") {
        payment(record, type_name, &mut draft);
    } else if record.headings.has("placeofissue") {
        draft.kind = Some(kinds::IDENTITY);
        let holder = record.take("name");
        draft.title(format!("{holder} {}", type_name.replace('_', " ")).trim());
        draft.text("Type", type_name);
        draft.text("Full name", holder);
        draft.hidden("Number", record.take("number"));
    } else if record.headings.has("placeofbirth") {
        draft.kind = Some(kinds::IDENTITY);
        let name = format!("{} {}", record.get("firstname"), record.get("lastname"));
        let titles = [record.take("itemname"), name.trim(), type_name];
        draft.title(titles.into_iter().find(|title| !title.is_empty()).unwrap_or_default());
        draft.text("Title", record.take("title"));
    }
    Some(draft)
}

fn payment(record: &mut Record, type_name: &str, draft: &mut Draft) {
    let (name, account) = (record.take("name"), record.take("accountname"));
    draft.title(if name.is_empty() { account } else { name });
    if type_name == "bank" {
        draft.kind = Some(kinds::BANK_ACCOUNT);
        if !name.is_empty() {
            draft.text("Account name", account);
        }
    } else {
        draft.kind = Some(kinds::CARD);
        draft.put(Role::Field, "Cardholder", account);
        draft.card_expiry(record.take("expirationmonth"), record.take("expirationyear"));
    }
}

fn read_old(row: &Row) -> Option<Draft> {
    let mut draft = Draft::default();
    draft.title(row.cell(0));
    match &row.cells[1..] {
        [url, names @ .., password, note] if row.cells.len() == 5 || is_url(url) => {
            draft.url(url);
            names.iter().for_each(|name| draft.username(name));
            draft.password(password);
            draft.notes(&unix_lines(note));
        }
        // Cards, addresses and notes have no fixed layout.
        cells => cells.iter().for_each(|cell| draft.notes(&unix_lines(cell))),
    }
    Some(draft)
}
