//! CSV under the headings that browsers and other managers look for.

use std::borrow::Cow;

use serde_json::json;
use sparekey_vault::{Content, Item, kinds};

use super::{flat, unwritable};
use crate::error::Result;
use crate::input::bytes::Plain;

const HEADINGS: [&str; 14] = [
    "name",
    "url",
    "username",
    "password",
    "note",
    "totp",
    "folder",
    "tags",
    "favorite",
    "archived",
    "expires",
    "kind",
    "more_urls",
    "fields",
];

pub(super) fn write(items: &[&Item], for_spreadsheets: bool) -> Result<Plain> {
    // Without a byte-order mark Excel reads UTF-8 as a legacy code page. Some importers trip on one.
    let start = if for_spreadsheets { "\u{feff}" } else { "" };
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::Always)
        .terminator(csv::Terminator::CRLF)
        .from_writer(start.as_bytes().to_vec());
    writer.write_record(HEADINGS).map_err(unwritable)?;
    for item in items {
        let content = item.content();
        let cells = row(&content).map(|cell| {
            if for_spreadsheets && is_formula(&cell) {
                format!("'{cell}")
            } else {
                cell.into_owned()
            }
        });
        writer.write_record(cells).map_err(unwritable)?;
    }
    writer.into_inner().map(Plain::new).map_err(|error| unwritable(error.error()))
}

pub(super) fn has_formula(content: &Content) -> bool {
    row(content).iter().any(|cell| is_formula(cell))
}

fn is_formula(cell: &str) -> bool {
    cell.starts_with(['\t', '\r', '\n'])
        || cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

fn row(content: &Content) -> [Cow<'_, str>; HEADINGS.len()] {
    let mut urls = content.urls.iter().map(|site| site.url.as_str());
    let fields = flat::fields(content, &[kinds::USERNAME, kinds::PASSWORD]).into_iter();
    let fields: Vec<_> =
        fields.map(|f| json!({ "name": f.label, "value": f.value, "hidden": f.hidden })).collect();
    let flag = |is_set| if is_set { "true" } else { "" }.into();
    [
        (&content.title).into(),
        urls.next().unwrap_or_default().into(),
        content.username().into(),
        content.password().into(),
        (&content.notes).into(),
        (&content.otp).into(),
        (&content.folder).into(),
        content.tags.join(",").into(),
        flag(content.favourite),
        flag(content.archived),
        (&content.expires).into(),
        (&content.kind).into(),
        urls.collect::<Vec<_>>().join("\n").into(),
        if fields.is_empty() { "".into() } else { json!(fields).to_string().into() },
    ]
}
