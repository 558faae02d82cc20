//! NordPass's CSV: one wide table for logins, notes, cards, identities and folders.

use super::{Layout, Record};
use crate::import::draft::Draft;
use crate::import::{Format, kinds};
use crate::input::json::{self, Json};
use crate::input::text::keyword;

pub(super) const LAYOUT: Layout = Layout {
    format: Format::NordpassCsv,
    matches: |headings| headings.has_all(&["name", "cardholdername", "cvc"]),
    read,
};

fn read(record: &mut Record) -> Option<Draft> {
    let type_name = keyword(record.take("type"));
    let is_filled = |names: &[&str]| names.iter().any(|name| !record.get(name).is_empty());
    let mut draft = Draft::of(
        kinds::named(&type_name)
            .or_else(|| is_filled(&["cardnumber", "cardholdername"]).then_some(kinds::CARD))
            .or_else(|| {
                is_filled(&["fullname", "address1", "phonenumber"]).then_some(kinds::IDENTITY)
            }),
    );
    // Older exports have no type: there a folder is a name with nothing else.
    if type_name == "folder" || type_name.is_empty() && record.filled() == 1 && is_filled(&["name"])
    {
        draft.title(record.take("name"));
        draft.is_folder = true;
        return Some(draft);
    }
    draft.url(record.take("url"));
    let urls = record.take("additionalurls");
    match json::parse(urls.as_bytes()) {
        Ok(list) if list.is_array() => list.list().iter().for_each(|url| draft.url(&url.text())),
        _ => draft.url(urls),
    }
    let fields = record.take("customfields");
    match json::parse(fields.as_bytes()) {
        Ok(list) if list.is_array() => {
            for field in list.list() {
                draft.custom(
                    &field["label"].text(),
                    &field["value"].text(),
                    field["type"] == "hidden",
                );
            }
        }
        _ => draft.hidden("Custom fields", fields),
    }
    Some(draft)
}
