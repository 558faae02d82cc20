//! Reading an item's current values. Only [`Item::content`] copies them.

use std::collections::BTreeMap;

use sparekey_crypto::Id;

use super::{Content, Edit, Item, Value, cells};
use crate::kinds;

impl Item {
    pub fn content(&self) -> Content {
        cells::decode(self.current_cells())
    }

    pub fn kind(&self) -> &str {
        self.text(cells::KIND)
    }

    pub fn title(&self) -> &str {
        self.text(cells::TITLE)
    }

    /// One of the kind's own fields; empty if it is not set.
    pub fn field(&self, name: &str) -> &str {
        self.field_cell(name).and_then(|(_, value)| value.as_str()).unwrap_or_default()
    }

    /// When that field was last written.
    pub fn field_changed_at(&self, name: &str) -> Option<i64> {
        self.field_cell(name).map(|(edit, _)| edit.at)
    }

    pub fn username(&self) -> &str {
        self.field(kinds::USERNAME)
    }

    pub fn password(&self) -> &str {
        self.field(kinds::PASSWORD)
    }

    /// The line under the title in lists. Never a secret.
    pub fn subtitle(&self) -> &str {
        let name = kinds::find(self.kind()).and_then(|kind| kind.subtitle_field);
        name.map_or("", |name| self.field(name))
    }

    pub fn otp(&self) -> &str {
        self.text(cells::OTP)
    }

    pub fn notes(&self) -> &str {
        self.text(cells::NOTES)
    }

    pub fn folder(&self) -> &str {
        self.text(cells::FOLDER)
    }

    pub fn expires(&self) -> &str {
        self.text(cells::EXPIRES)
    }

    pub fn urls(&self) -> impl Iterator<Item = &str> {
        self.value(cells::URLS)
            .elements()
            .filter_map(|site| site.as_str().or_else(|| site.property("url")))
    }

    pub fn tags(&self) -> impl Iterator<Item = &str> {
        self.value(cells::TAGS).elements().filter_map(Value::as_str)
    }

    pub fn is_favourite(&self) -> bool {
        self.value(cells::FAVOURITE).is_true()
    }

    pub fn is_archived(&self) -> bool {
        self.value(cells::ARCHIVED).is_true()
    }

    /// `None` for a live item, including one that was edited while it was trashed elsewhere.
    pub fn trashed_at(&self) -> Option<i64> {
        let mut latest = None;
        for value in self.edits.iter().filter_map(|edit| edit.set.get(cells::TRASHED)) {
            latest = Some(value.other().as_i64()?);
        }
        latest
    }

    pub fn is_trashed(&self) -> bool {
        self.trashed_at().is_some()
    }

    pub fn created_at(&self) -> i64 {
        self.edits.first().map_or(0, |edit| edit.at)
    }

    pub fn modified_at(&self) -> i64 {
        self.edits.last().map_or(0, |edit| edit.at)
    }

    /// Like [`Item::modified_at`], but a trip to the trash does not count.
    pub fn content_changed_at(&self) -> i64 {
        let changes_content = |edit: &&Edit| edit.written().any(|(name, _)| name != cells::TRASHED);
        self.edits.iter().rfind(changes_content).map_or(self.created_at(), |edit| edit.at)
    }

    /// The label and value of each custom field that is not secret, for searching.
    pub fn plain_custom_fields(&self) -> Vec<(&str, &str)> {
        let custom = self.current_cells_named(|name| name.starts_with(cells::CUSTOM));
        let plain = custom.into_values().filter(|field| !cells::custom_type(field).is_secret());
        plain.filter_map(|field| field.property("label").zip(field.property("value"))).collect()
    }

    /// Every attachment that the item or its history refers to.
    pub(crate) fn attachment_ids(&self) -> impl Iterator<Item = Id> {
        let written = self.edits.iter().flat_map(Edit::written);
        written
            .filter(|(_, value)| !value.is_null())
            .filter_map(|(name, _)| cells::part_id(name, cells::FILE))
    }

    fn current_cells(&self) -> BTreeMap<&str, &Value> {
        self.current_cells_named(|_| true)
    }

    /// In a conflict the last edit's value is the one shown.
    fn current_cells_named(&self, wanted: impl Fn(&str) -> bool) -> BTreeMap<&str, &Value> {
        let mut current = BTreeMap::new();
        let all = self.edits.iter().flat_map(|edit| edit.set.iter());
        current.extend(all.filter(|(name, _)| wanted(name)));
        current
    }

    fn value(&self, name: &str) -> &Value {
        self.edits.iter().rev().find_map(|edit| edit.set.get(name)).unwrap_or(&Value::Null)
    }

    fn text(&self, name: &str) -> &str {
        self.value(name).as_str().unwrap_or_default()
    }

    fn field_cell(&self, name: &str) -> Option<(&Edit, &Value)> {
        self.edits.iter().rev().find_map(|edit| {
            let cell =
                edit.set.iter().find(|(cell, _)| cell.strip_prefix(cells::FIELD) == Some(name));
            cell.map(|(_, value)| (edit, value))
        })
    }
}
