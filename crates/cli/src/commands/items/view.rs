//! Items as JSON and as text.

use serde::Serialize;
use sparekey_engine::vault::{Content, Id, Item, kinds};

use crate::output::{size, table};

pub const MASK: &str = "••••••••";

/// The item of the command line's JSON.
#[derive(Serialize)]
pub struct Summary<'a> {
    id: Id,
    kind: &'a str,
    title: &'a str,
    username: &'a str,
    urls: Vec<&'a str>,
    folder: &'a str,
    tags: Vec<&'a str>,
    #[serde(flatten)]
    revealed: Option<Revealed<'a>>,
}

#[derive(Serialize)]
struct Revealed<'a> {
    password: &'a str,
    notes: &'a str,
    otp: &'a str,
    fields: Vec<Field>,
}

#[derive(Serialize, PartialEq)]
pub struct Field {
    /// What `--field` calls it.
    pub name: String,
    pub label: String,
    pub value: String,
    pub secret: bool,
}

impl<'a> Summary<'a> {
    pub fn of(item: &'a Item, reveal: bool) -> Self {
        let revealed = || {
            let content = item.content();
            let is_further =
                |field: &Field| ![kinds::USERNAME, kinds::PASSWORD].contains(&&*field.name);
            let fields =
                kind_fields(&content).filter(is_further).chain(added_fields(&content)).collect();
            Revealed { password: item.password(), notes: item.notes(), otp: item.otp(), fields }
        };
        Self {
            id: item.id(),
            kind: item.kind(),
            title: item.title(),
            username: item.username(),
            urls: item.urls().collect(),
            folder: item.folder(),
            tags: item.tags().collect(),
            revealed: reveal.then(revealed),
        }
    }
}

impl Field {
    fn new(name: &str, label: &str, value: &str, secret: bool) -> Self {
        Self { name: name.into(), label: label.into(), value: value.into(), secret }
    }

    pub fn is_called(&self, name: &str) -> bool {
        [&self.name, &self.label].iter().any(|own| own.to_lowercase() == name.to_lowercase())
    }

    pub fn shown(&self, reveal: bool) -> &str {
        if self.secret && !reveal { MASK } else { &self.value }
    }
}

pub fn short_id(item: &Item) -> String {
    item.id().to_string()[..8].to_owned()
}

/// Everything that is set, in the order shown.
pub fn all_fields(content: &Content) -> Vec<Field> {
    let plain = |name, label, value: &str| Field::new(name, label, value, false);
    let flag = |name, label, set| plain(name, label, if set { "yes" } else { "" });
    let kind = kinds::find(&content.kind).map_or(&*content.kind, |kind| kind.name);
    let mut fields = vec![plain("title", "Title", &content.title), plain("kind", "Kind", kind)];
    fields.extend(kind_fields(content));
    fields.extend(content.urls.iter().map(|site| plain("url", "Website", &site.url)));
    fields.push(Field::new("otp", "One-time password", &content.otp, true));
    fields.extend(added_fields(content));
    fields.extend(content.attachments.iter().map(|file| {
        plain("attachment", "Attachment", &format!("{} ({})", file.name, size(file.size)))
    }));
    fields.extend([
        plain("folder", "Folder", &content.folder),
        plain("tags", "Tags", &content.tags.join(", ")),
        plain("expires", "Expires", &content.expires),
        flag("favourite", "Favourite", content.favourite),
        flag("archived", "Archived", content.archived),
        Field::new("notes", "Notes", &content.notes, true),
    ]);
    fields.retain(|field| !field.value.is_empty());
    fields
}

/// Labels beside values. A value's further lines are indented, so none can pose as a field.
pub fn labelled<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<String> {
    table(pairs.into_iter().flat_map(|(label, value)| {
        let labels = [label].into_iter().chain(std::iter::repeat(""));
        labels.zip(value.lines()).map(|(label, line)| [label.to_owned(), line.to_owned()])
    }))
}

fn kind_fields(content: &Content) -> impl Iterator<Item = Field> {
    let order = kinds::find(&content.kind).map_or(&[][..], |kind| kind.fields);
    let mut fields: Vec<_> = content.fields.iter().collect();
    fields.sort_by_key(|(name, _)| order.iter().take_while(|field| field.name != *name).count());
    fields.into_iter().map(|(name, value)| {
        let (label, field_type) = kinds::describe_field(&content.kind, name);
        Field::new(name, label, value, field_type.is_secret())
    })
}

/// Custom fields, and a service credential's devices.
fn added_fields(content: &Content) -> impl Iterator<Item = Field> {
    let custom = content.custom.iter().map(|field| {
        Field::new(&field.label, &field.label, &field.value, field.field_type.is_secret())
    });
    custom.chain(content.devices.iter().map(|device| {
        Field::new(&device.name, &format!("Device {}", device.name), &device.certificate, true)
    }))
}
