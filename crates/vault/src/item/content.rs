//! An item as people see it at one moment.

use std::{
    collections::{BTreeMap, HashSet},
    fmt,
};

use serde::{Deserialize, Serialize};
use sparekey_crypto::Id;

use crate::{Attachment, Error, FieldType, kinds, limits};

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(default, rename_all = "camelCase")]
pub struct Content {
    /// An id from [`kinds::KINDS`], or one that a newer build wrote.
    pub kind: String,
    pub title: String,
    /// The kind's own fields, by name. Empty ones are not stored.
    pub fields: BTreeMap<String, String>,
    pub custom: Vec<CustomField>,
    pub urls: Vec<Website>,
    /// An `otpauth://` URI, or empty.
    pub otp: String,
    pub notes: String,
    /// Nested folders are joined with `/`.
    pub folder: String,
    pub tags: Vec<String>,
    pub devices: Vec<DeviceCertificate>,
    pub attachments: Vec<Attachment>,
    /// `YYYY-MM-DD`, or empty.
    pub expires: String,
    pub favourite: bool,
    pub archived: bool,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
pub struct CustomField {
    #[serde(default = "Id::random")]
    #[ts(as = "Option<Id>", optional)]
    pub id: Id,
    pub label: String,
    pub value: String,
    #[serde(rename = "type")]
    pub field_type: FieldType,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
pub struct Website {
    pub url: String,
    #[serde(default)]
    pub mode: MatchMode,
}

/// Which pages an address is offered on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum MatchMode {
    #[default]
    Domain,
    Host,
    Exact,
    /// Also stands for modes that this build does not know.
    #[serde(other)]
    Never,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
pub struct DeviceCertificate {
    pub name: String,
    pub certificate: String,
}

impl CustomField {
    pub fn new(label: impl Into<String>, value: impl Into<String>, field_type: FieldType) -> Self {
        Self { id: Id::random(), label: label.into(), value: value.into(), field_type }
    }
}

impl Website {
    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into(), mode: MatchMode::default() }
    }
}

impl Content {
    pub fn new(kind: &str, title: impl Into<String>) -> Self {
        Self { kind: kind.to_owned(), title: title.into(), ..Self::default() }
    }

    /// Empty if the field is not set.
    pub fn field(&self, name: &str) -> &str {
        self.fields.get(name).map_or("", String::as_str)
    }

    /// An empty value clears the field.
    pub fn set_field(&mut self, name: &str, value: impl Into<String>) {
        let value = value.into();
        if value.is_empty() {
            self.fields.remove(name);
        } else {
            self.fields.insert(name.to_owned(), value);
        }
    }

    pub fn username(&self) -> &str {
        self.field(kinds::USERNAME)
    }

    pub fn password(&self) -> &str {
        self.field(kinds::PASSWORD)
    }

    /// Whether a vault would take this content.
    pub fn check(&self) -> Result<(), Error> {
        if self.texts().any(|text| text.len() > limits::FIELD_BYTES) {
            return Err(Error::FieldTooLarge);
        }
        let is_date =
            |text: &str| text.parse::<jiff::civil::Date>().is_ok_and(|day| day.to_string() == text);
        if !self.expires.is_empty() && !is_date(&self.expires) {
            return Err(Error::BadExpiryDate);
        }
        let mut seen = HashSet::new();
        if self.part_ids().all(|id| seen.insert(id)) { Ok(()) } else { Err(Error::RepeatedFieldId) }
    }

    /// The ids of custom fields and attachments, in the order shown.
    pub(super) fn part_ids(&self) -> impl Iterator<Item = Id> {
        let custom = self.custom.iter().map(|field| field.id);
        custom.chain(self.attachments.iter().map(|file| file.id))
    }

    fn texts(&self) -> impl Iterator<Item = &String> {
        [&self.kind, &self.title, &self.otp, &self.notes, &self.folder]
            .into_iter()
            .chain(self.fields.iter().flat_map(|(name, value)| [name, value]))
            .chain(self.custom.iter().flat_map(|field| [&field.label, &field.value]))
            .chain(self.urls.iter().map(|site| &site.url))
            .chain(&self.tags)
            .chain(self.devices.iter().flat_map(|device| [&device.name, &device.certificate]))
            .chain(self.attachments.iter().map(|file| &file.name))
    }
}

impl fmt::Debug for Content {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Content").field("kind", &self.kind).finish_non_exhaustive()
    }
}

impl fmt::Debug for CustomField {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("CustomField").field("id", &self.id).finish_non_exhaustive()
    }
}
