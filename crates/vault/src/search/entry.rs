//! Which parts of an item are searched. No secret field is read here.

use std::sync::Arc;

use super::fold::{push_folded, site};
use super::query::Text;
use crate::{Id, Item, kinds};

/// Only the start of a very long text is searched, so that one item cannot slow every keystroke.
const FIELD_BYTES: usize = 1 << 10;
const NOTES_BYTES: usize = 16 << 10;
/// Not secret, but its base64 would match almost any short word.
const PUBLIC_KEY: &str = "publicKey";

/// An item, and where its folded text lies in the index's buffer.
pub(super) struct Entry {
    pub item: Arc<Item>,
    pub id: Id,
    pub trashed: bool,
    /// The folded title's first bytes, which settle most comparisons.
    pub title_key: u128,
    standing: u8,
    start: usize,
    // Counted from `start`.
    title_end: usize,
    account_end: usize,
    fields_end: usize,
    end: usize,
}

impl Entry {
    /// Appends the item's text to `buffer`.
    pub(super) fn new(item: &Arc<Item>, buffer: &mut String) -> Self {
        let start = buffer.len();
        let mut push_line = |text: &str, most: usize| {
            if !text.is_empty() {
                push_folded(buffer, &text[..text.floor_char_boundary(most)]);
                buffer.push('\n');
            }
            buffer.len() - start
        };
        let title_end = push_line(item.title().trim(), FIELD_BYTES).saturating_sub(1);

        let kind = kinds::find(item.kind());
        let subtitle = kind.and_then(|kind| kind.subtitle_field).unwrap_or(kinds::USERNAME);
        let mut account_end = push_line(item.field(subtitle), FIELD_BYTES);
        for text in item.urls().map(site).chain(item.tags()) {
            account_end = push_line(text, FIELD_BYTES);
        }

        let own_fields = kind.iter().flat_map(|kind| kind.fields).filter(|field| {
            !field.field_type.is_secret() && field.name != subtitle && field.name != PUBLIC_KEY
        });
        let custom = item.plain_custom_fields().into_iter().flat_map(<[&str; 2]>::from);
        let mut fields_end = push_line(item.folder(), FIELD_BYTES);
        for text in own_fields.map(|field| item.field(field.name)).chain(custom) {
            fields_end = push_line(text, FIELD_BYTES);
        }
        let end = push_line(item.notes(), NOTES_BYTES);

        let mut key = [0; 16];
        let known = title_end.min(key.len());
        key[..known].copy_from_slice(&buffer.as_bytes()[start..start + known]);
        Self {
            item: Arc::clone(item),
            id: item.id(),
            trashed: item.is_trashed(),
            title_key: u128::from_be_bytes(key),
            standing: if item.is_archived() { 0 } else { 1 + u8::from(item.is_favourite()) },
            start,
            title_end,
            account_end,
            fields_end,
            end,
        }
    }

    /// For when `bytes` more are put in front of the buffer.
    pub(super) fn shifted(self, bytes: usize) -> Self {
        Self { start: self.start + bytes, ..self }
    }

    pub(super) fn is_archived(&self) -> bool {
        self.standing == 0
    }

    pub(super) fn bytes(&self) -> usize {
        self.end
    }

    pub(super) fn title<'a>(&self, buffer: &'a str) -> &'a str {
        &buffer[self.start..self.start + self.title_end]
    }

    pub(super) fn text<'a>(&self, buffer: &'a str) -> Text<'a> {
        let (fields, notes) = buffer[self.start..self.start + self.end].split_at(self.fields_end);
        let Self { title_end, account_end, standing, .. } = *self;
        Text { fields, notes, title_end, account_end, standing }
    }
}
