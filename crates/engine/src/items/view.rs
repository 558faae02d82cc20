//! One item for display. Secret values are left out: a window asks for each by its [`Part`].

use serde::Serialize;
use sparekey_crypto::Id;
use sparekey_vault::{Attachment, Conflict, Content, kinds};
use ts_rs::TS;

use super::Part;
use crate::{Engine, Error};

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ItemView {
    pub id: Id,
    pub kind: String,
    pub title: String,
    pub fields: Vec<FieldView>,
    pub has_code: bool,
    pub websites: Vec<String>,
    pub notes: String,
    pub attachments: Vec<Attachment>,
    pub folder: String,
    pub tags: Vec<String>,
    pub expires: String,
    pub favourite: bool,
    pub archived: bool,
    pub trashed: bool,
    pub conflicts: Vec<ConflictView>,
    pub created_at: i64,
    pub modified_at: i64,
}

#[derive(Serialize, TS)]
pub struct FieldView {
    pub part: Part,
    pub label: String,
    /// `None` for a secret.
    pub text: Option<String>,
    pub role: Option<Role>,
}

/// Marks the fields that [`Part::Username`] and [`Part::Secret`] stand for.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Role {
    Username,
    Secret,
}

#[derive(Serialize, TS)]
pub struct ConflictView {
    pub cell: String,
    pub label: String,
    pub values: Vec<RivalValue>,
}

#[derive(Serialize, TS)]
pub struct RivalValue {
    pub edit: Id,
    pub at: i64,
    /// `None` for a secret.
    pub text: Option<String>,
}

#[derive(Serialize, TS)]
pub struct EarlierVersion {
    pub id: Id,
    pub at: i64,
    /// The labels of what the next version changed.
    pub differences: Vec<String>,
}

impl Engine {
    /// The item as it is, or as it was at `revision`.
    pub fn item_view(&self, id: Id, revision: Option<Id>) -> Result<ItemView, Error> {
        let item = self.vault()?.item(id)?;
        let content = self.content_at(id, revision)?;
        let conflicts = if revision.is_none() { item.conflicts() } else { Vec::new() };
        Ok(ItemView {
            id,
            fields: field_views(&content),
            has_code: !content.otp.trim().is_empty(),
            kind: content.kind,
            title: content.title,
            websites: content.urls.into_iter().map(|site| site.url).collect(),
            notes: content.notes,
            attachments: content.attachments,
            folder: content.folder,
            tags: content.tags,
            expires: content.expires,
            favourite: content.favourite,
            archived: content.archived,
            trashed: item.is_trashed(),
            conflicts: conflicts.into_iter().map(ConflictView::from).collect(),
            created_at: item.created_at(),
            modified_at: item.modified_at(),
        })
    }

    /// Newest first.
    pub fn item_history(&self, id: Id) -> Result<Vec<EarlierVersion>, Error> {
        let item = self.vault()?.item(id)?;
        let mut next = item.content();
        let versions = item.history().into_iter().map(|revision| {
            let differences = differences(&revision.content, &next);
            next = revision.content;
            EarlierVersion { id: revision.id, at: revision.at, differences }
        });
        Ok(versions.collect())
    }

    pub(super) fn content_at(&self, id: Id, revision: Option<Id>) -> Result<Content, Error> {
        let item = self.vault()?.item(id)?;
        let Some(revision) = revision else { return Ok(item.content()) };
        let earlier = item.history().into_iter().find(|earlier| earlier.id == revision);
        Ok(earlier.ok_or(sparekey_vault::Error::NoSuchVersion)?.content)
    }
}

impl From<Conflict> for ConflictView {
    fn from(Conflict { cell, label, secret, values }: Conflict) -> Self {
        let values = values.iter().map(|value| RivalValue {
            edit: value.edit,
            at: value.at,
            text: Some(value.text.expose())
                .filter(|text| !secret || text.is_empty())
                .map(str::to_owned),
        });
        Self { cell, label, values: values.collect() }
    }
}

fn field_views(content: &Content) -> Vec<FieldView> {
    let kind = kinds::find(&content.kind);
    let listed = kind.map_or(&[][..], |kind| kind.fields);
    let mut own: Vec<_> = content.fields.iter().collect();
    own.sort_by_key(|(name, _)| listed.iter().take_while(|field| field.name != *name).count());

    let own = own.into_iter().map(|(name, value)| {
        let (label, field_type) = kinds::describe_field(&content.kind, name);
        let is_main_secret = kind.and_then(|kind| kind.secret_field) == Some(name);
        FieldView {
            part: Part::Field { name: name.clone() },
            label: label.to_owned(),
            text: (!field_type.is_secret()).then(|| value.clone()),
            role: is_main_secret
                .then_some(Role::Secret)
                .or((name == kinds::USERNAME).then_some(Role::Username)),
        }
    });
    let devices = content.devices.iter().enumerate().map(|(index, device)| FieldView {
        part: Part::Device { index },
        label: certificate_label(&device.name),
        text: None,
        role: None,
    });
    let custom = content.custom.iter().map(|field| FieldView {
        part: Part::Custom { id: field.id },
        label: field.label.clone(),
        text: (!field.field_type.is_secret()).then(|| field.value.clone()),
        role: None,
    });
    own.chain(devices).chain(custom).collect()
}

pub(super) fn certificate_label(device: &str) -> String {
    format!("Certificate of {device}")
}

fn differences(old: &Content, new: &Content) -> Vec<String> {
    let added = new.fields.keys().filter(|name| !old.fields.contains_key(*name));
    let fields =
        old.fields.keys().chain(added).map(|name| {
            (kinds::describe_field(&new.kind, name).0, old.field(name) != new.field(name))
        });
    let others = [
        ("Title", old.title != new.title),
        ("Websites", old.urls != new.urls),
        ("One-time password", old.otp != new.otp),
        ("Custom fields", old.custom != new.custom),
        ("Devices", old.devices != new.devices),
        ("Notes", old.notes != new.notes),
        ("Attachments", old.attachments != new.attachments),
        ("Folder", old.folder != new.folder),
        ("Tags", old.tags != new.tags),
        ("Expiry date", old.expires != new.expires),
        ("Favourite", old.favourite != new.favourite),
        ("Archive", old.archived != new.archived),
    ];
    fields
        .chain(others)
        .filter(|(_, differs)| *differs)
        .map(|(label, _)| label.to_owned())
        .collect()
}
