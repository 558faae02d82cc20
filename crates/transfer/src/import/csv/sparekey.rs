//! Our own CSV, which keeps each item's kind and other fields in two further columns.

use super::{Layout, Record};
use crate::import::draft::Draft;
use crate::import::{Format, Role, kinds};
use crate::input::json::{self, Json};
use crate::input::time;

pub(super) const LAYOUT: Layout = Layout {
    format: Format::Csv,
    matches: |headings| headings.has_all(&["kind", "fields", "moreurls"]),
    read,
};

fn read(record: &mut Record) -> Option<Draft> {
    let mut draft = Draft::of(kinds::named(record.take("kind")));
    let expires = record.take("expires");
    draft.expires = time::parse(expires);
    if draft.expires.is_none() {
        draft.text("Expires", expires);
    }
    draft.url(record.take("url"));
    record.take("moreurls").lines().for_each(|url| draft.url(url));
    let fields = record.take("fields");
    match json::parse(fields.as_bytes()) {
        Ok(list) if list.is_array() => {
            for field in list.list() {
                let role = if field["hidden"].flag() { Role::Hidden } else { Role::Field };
                draft.put(role, &field["name"].text(), &field["value"].text());
            }
        }
        _ => draft.hidden("Fields", fields),
    }
    Some(draft)
}
