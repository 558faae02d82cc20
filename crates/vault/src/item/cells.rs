//! An item's content as cells: named values, each versioned and merged on its own.

use std::fmt;

use compact_str::{CompactString, format_compact};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Value as Json, json};
use sparekey_crypto::Id;

use super::{Content, CustomField, MatchMode, Value, Website};
use crate::{Attachment, FieldType, kinds};

pub const KIND: &str = "kind";
pub const TITLE: &str = "title";
pub const URLS: &str = "urls";
pub const OTP: &str = "otp";
pub const NOTES: &str = "notes";
pub const FOLDER: &str = "folder";
pub const TAGS: &str = "tags";
pub const DEVICES: &str = "devices";
pub const EXPIRES: &str = "expires";
pub const FAVOURITE: &str = "favourite";
pub const ARCHIVED: &str = "archived";
pub const TRASHED: &str = "trashed";
/// Apart from the fields it orders, so that moving one does not clash with editing it.
pub const ORDER: &str = "order";
pub const FIELD: &str = "field.";
pub const CUSTOM: &str = "custom.";
pub const FILE: &str = "file.";

/// A JSON object. A list, because a map for each edit would triple a large vault's memory.
#[derive(Clone, Default)]
pub struct Cells(pub Vec<(CompactString, Value)>);

/// Order does not count: two merges of the same copies may list cells differently.
impl PartialEq for Cells {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
            || (self.0.len() == other.0.len()
                && self.iter().all(|(name, value)| other.get(name) == Some(value)))
    }
}

impl Cells {
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.iter().find(|(cell, _)| cell == name).map(|(_, value)| value)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    pub fn push(&mut self, name: impl Into<CompactString>, value: impl Into<Value>) {
        self.0.push((name.into(), value.into()));
    }

    /// The writes that turn `before` into these cells. Null clears a cell.
    pub fn changes_since(mut self, before: &Self) -> Self {
        let cleared = before.iter().filter(|(name, _)| !self.has(name));
        let cleared: Vec<_> = cleared.map(|(name, _)| (name.into(), Value::Null)).collect();
        self.0.retain(|(name, value)| before.get(name) != Some(value));
        self.0.extend(cleared);
        self
    }
}

pub fn encode(content: &Content) -> Cells {
    let mut cells = Cells::default();
    let texts = [
        (KIND, &content.kind),
        (TITLE, &content.title),
        (OTP, &content.otp),
        (NOTES, &content.notes),
        (FOLDER, &content.folder),
        (EXPIRES, &content.expires),
    ];
    for (name, text) in texts.into_iter().filter(|(_, text)| !text.is_empty()) {
        cells.push(name, text.as_str());
    }
    for (name, text) in content.fields.iter().filter(|(_, text)| !text.is_empty()) {
        cells.push(format_compact!("{FIELD}{name}"), text.as_str());
    }
    for CustomField { id, label, value, field_type } in &content.custom {
        let field = json!({ "label": label, "value": value, "type": field_type });
        cells.push(format_compact!("{CUSTOM}{id}"), field);
    }
    for Attachment { id, name, size } in &content.attachments {
        cells.push(format_compact!("{FILE}{id}"), json!({ "name": name, "size": size }));
    }
    let needs_order = content.custom.len() > 1 || content.attachments.len() > 1;
    let lists: [(&str, Vec<Json>); 4] = [
        (URLS, content.urls.iter().map(encode_website).collect()),
        (TAGS, content.tags.iter().map(|tag| json!(tag)).collect()),
        (DEVICES, content.devices.iter().map(|device| json!(device)).collect()),
        (ORDER, content.part_ids().filter(|_| needs_order).map(|id| json!(id)).collect()),
    ];
    for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
        cells.push(name, Json::Array(list));
    }
    for (name, set) in [(FAVOURITE, content.favourite), (ARCHIVED, content.archived)] {
        if set {
            cells.push(name, Json::Bool(true));
        }
    }
    cells.0.shrink_to_fit();
    cells
}

fn encode_website(site: &Website) -> Json {
    if site.mode == MatchMode::default() { json!(site.url) } else { json!(site) }
}

/// `cells` names each cell once. Cells that this build does not know are passed over.
pub fn decode<'a>(cells: impl IntoIterator<Item = (&'a str, &'a Value)>) -> Content {
    let mut content = Content::default();
    let mut order: Vec<Id> = Vec::new();
    for (name, value) in cells.into_iter().filter(|(_, value)| !value.is_null()) {
        match name {
            KIND => content.kind = text(value),
            TITLE => content.title = text(value),
            OTP => content.otp = text(value),
            NOTES => content.notes = text(value),
            FOLDER => content.folder = text(value),
            EXPIRES => content.expires = text(value),
            FAVOURITE => content.favourite = value.is_true(),
            ARCHIVED => content.archived = value.is_true(),
            URLS => content.urls = value.elements().filter_map(decode_website).collect(),
            TAGS => content.tags = list(value),
            DEVICES => content.devices = list(value),
            ORDER => order = list(value),
            _ => decode_part(&mut content, name, value),
        }
    }
    let place = |id: Id| (order.iter().position(|listed| *listed == id).unwrap_or(usize::MAX), id);
    content.custom.sort_by_cached_key(|field| place(field.id));
    content.attachments.sort_by_cached_key(|file| place(file.id));
    content
}

fn decode_part(content: &mut Content, name: &str, value: &Value) {
    if let Some(field) = name.strip_prefix(FIELD) {
        content.set_field(field, text(value));
    } else if let Some(id) = part_id(name, CUSTOM) {
        let (label, field_type) = (property(value, "label"), custom_type(value));
        content.custom.push(CustomField { id, label, value: property(value, "value"), field_type });
    } else if let Some(id) = part_id(name, FILE) {
        let size = value.other()["size"].as_u64().unwrap_or_default();
        content.attachments.push(Attachment { id, name: property(value, "name"), size });
    }
}

fn decode_website(value: &Value) -> Option<Website> {
    value.as_str().map(Website::new).or_else(|| Website::deserialize(value.to_json()).ok())
}

pub fn custom_type(field: &Value) -> FieldType {
    FieldType::deserialize(&field.other()["type"]).unwrap_or(FieldType::Secret)
}

pub fn part_id(name: &str, prefix: &str) -> Option<Id> {
    name.strip_prefix(prefix)?.parse().ok()
}

fn list<T: de::DeserializeOwned>(value: &Value) -> Vec<T> {
    value.elements().filter_map(|element| T::deserialize(element.to_json()).ok()).collect()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

fn property(object: &Value, name: &str) -> String {
    object.property(name).unwrap_or_default().to_owned()
}

/// What to call a cell in front of the user, and whether to mask it.
pub fn describe(kind: &str, name: &str, value: &Value) -> (String, bool) {
    if let Some(field) = name.strip_prefix(FIELD) {
        let (label, field_type) = kinds::describe_field(kind, field);
        return (label.to_owned(), field_type.is_secret());
    }
    if name.starts_with(CUSTOM) {
        return (property(value, "label"), custom_type(value).is_secret());
    }
    let (label, secret) = match name {
        KIND => ("Kind", false),
        TITLE => ("Title", false),
        URLS => ("Websites", false),
        OTP => ("One-time password", true),
        NOTES => ("Notes", true),
        FOLDER => ("Folder", false),
        TAGS => ("Tags", false),
        DEVICES => ("Devices", true),
        EXPIRES => ("Expiry date", false),
        FAVOURITE => ("Favourite", false),
        ARCHIVED => ("Archived", false),
        _ if name.starts_with(FILE) => ("Attachment", false),
        _ => (name, true),
    };
    (label.to_owned(), secret)
}

/// A cell's value as plain text.
pub fn display(value: &Json) -> String {
    match value {
        Json::Null => String::new(),
        Json::String(text) => text.clone(),
        Json::Bool(set) => if *set { "Yes" } else { "No" }.to_owned(),
        Json::Number(number) => number.to_string(),
        Json::Array(list) => list.iter().map(display).collect::<Vec<_>>().join("\n"),
        Json::Object(parts) => {
            let shown = ["name", "url", "value", "certificate"].map(|part| parts.get(part));
            shown.into_iter().flatten().map(display).collect::<Vec<_>>().join("\n")
        }
    }
}

impl Serialize for Cells {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for Cells {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct CellsVisitor;

        impl<'de> de::Visitor<'de> for CellsVisitor {
            type Value = Cells;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("an object")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Cells, A::Error> {
                const CELLS_IN_A_TYPICAL_LOGIN: usize = 8;
                let mut cells = Vec::with_capacity(CELLS_IN_A_TYPICAL_LOGIN);
                while let Some(cell) = map.next_entry()? {
                    cells.push(cell);
                }
                cells.shrink_to_fit();
                Ok(Cells(cells))
            }
        }

        deserializer.deserialize_map(CellsVisitor)
    }
}
