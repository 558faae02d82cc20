//! An item while it is being read. Whatever is put here stays: if its place is taken or does not
//! exist, it becomes a custom field.

use serde_json::Value;
use sparekey_vault::otp::Otp;
use sparekey_vault::{Attachment, Content, CustomField, FieldType, Id, MatchMode, Website};
use unicode_normalization::UnicodeNormalization;

use super::{Role, kinds};
use crate::input::bytes::{Plain, from_base64};
use crate::input::json::Json;
use crate::input::text::is_yes;
use crate::input::time;

#[derive(Default)]
pub(crate) struct Draft {
    /// Decides where labelled values go, so set it first. `None` is settled by the content.
    pub kind: Option<&'static str>,
    pub favorite: bool,
    pub archived: bool,
    pub trashed: bool,
    /// The row only names a folder.
    pub is_folder: bool,
    pub created: Option<i64>,
    pub modified: Option<i64>,
    pub password_changed: Option<i64>,
    pub expires: Option<i64>,
    pub(super) content: Content,
    pub(super) email: String,
    pub(super) code: Option<Otp>,
    /// Each with the time at which it was replaced.
    pub(super) old_passwords: Vec<(Option<i64>, String)>,
    pub(super) earlier: Vec<Draft>,
    pub(super) files: Vec<(Id, Plain)>,
    pub(super) warnings: Vec<String>,
    pub(super) left_out: Vec<&'static str>,
}

impl Draft {
    pub fn of(kind: impl Into<Option<&'static str>>) -> Self {
        Self { kind: kind.into(), ..Self::default() }
    }

    /// Files a value by its role. The label names the custom field, if it comes to that.
    pub fn put(&mut self, role: Role, label: &str, value: &str) {
        let is_exact = matches!(role, Role::Password | Role::Hidden | Role::Field | Role::Username);
        if value.is_empty() || !is_exact && value.trim().is_empty() {
            return;
        }
        match role {
            Role::Title if self.content.title.is_empty() => self.content.title = value.to_owned(),
            Role::Username => self.fill(kinds::USERNAME, label, value, false),
            Role::Password => self.fill(kinds::PASSWORD, label, value, true),
            Role::Email if self.email.is_empty() && !self.has_place_for("email") => {
                self.email = value.to_owned();
            }
            Role::Url => self.website(value, MatchMode::default()),
            Role::Notes if self.content.notes.is_empty() => self.content.notes = value.to_owned(),
            Role::Notes => self.content.notes.extend(["\n", value]),
            Role::Otp => self.parse_code(label, value),
            Role::Folder => self.folder(value),
            Role::Tags => value.split([',', ';']).for_each(|tag| self.tag(tag)),
            Role::Favorite => self.favorite = is_yes(value),
            Role::Archived => self.archived = is_yes(value),
            Role::Created | Role::Modified => match time::parse(value) {
                Some(at) if role == Role::Created => self.created = Some(at),
                Some(at) => self.modified = Some(at),
                None => self.text(label, value),
            },
            Role::Email => {
                self.detail(if self.has_place_for("email") { "Email" } else { label }, value, false)
            }
            Role::Title | Role::Field => self.detail(label, value, false),
            Role::Hidden => self.detail(label, value, true),
            Role::Skip => {}
        }
    }

    pub fn title(&mut self, title: &str) {
        self.put(Role::Title, "Title", title);
    }

    pub fn username(&mut self, name: &str) {
        self.put(Role::Username, "User name", name);
    }

    pub fn email(&mut self, address: &str) {
        self.put(Role::Email, "Email", address);
    }

    pub fn password(&mut self, password: &str) {
        self.put(Role::Password, "Password", password);
    }

    pub fn url(&mut self, url: &str) {
        self.put(Role::Url, "", url);
    }

    pub fn notes(&mut self, notes: &str) {
        self.put(Role::Notes, "", notes);
    }

    pub fn otp(&mut self, secret_or_uri: &str) {
        self.put(Role::Otp, "One-time password", secret_or_uri);
    }

    pub fn text(&mut self, label: &str, value: &str) {
        self.custom(label, value, false);
    }

    pub fn hidden(&mut self, label: &str, value: &str) {
        self.custom(label, value, true);
    }

    pub fn custom(&mut self, label: &str, value: &str, hidden: bool) {
        let field_type = match (hidden || value.starts_with("otpauth://"), value.contains('\n')) {
            (false, false) => FieldType::Text,
            (false, true) => FieldType::Multiline,
            (true, false) => FieldType::Secret,
            (true, true) => FieldType::SecretMultiline,
        };
        if !value.is_empty() {
            let label = if label.trim().is_empty() { "Field" } else { label };
            self.content.custom.push(CustomField::new(label, value, field_type));
        }
    }

    pub fn website(&mut self, url: &str, mode: MatchMode) {
        if !url.trim().is_empty() && self.content.urls.iter().all(|site| site.url != url) {
            self.content.urls.push(Website { url: url.to_owned(), mode });
        }
    }

    /// An item has one folder here, so any further ones become tags.
    pub fn folder(&mut self, path: &str) {
        let names: Vec<_> =
            path.split('/').map(str::trim).filter(|name| !name.is_empty()).collect();
        let path = composed(&names.join("/"));
        if self.content.folder.is_empty() {
            self.content.folder = path;
        } else if self.content.folder != path {
            self.tag(&path);
        }
    }

    pub fn tag(&mut self, tag: &str) {
        let tag = composed(tag.trim());
        if !tag.is_empty() && !self.content.tags.contains(&tag) {
            self.content.tags.push(tag);
        }
    }

    pub fn card_expiry(&mut self, month: &str, year: &str) {
        match (month.trim(), year.trim()) {
            (month, "") => self.text("Expiry month", month),
            ("", year) => self.text("Expiry year", year),
            (month, year) => self.put(Role::Field, "Expiry date", &format!("{month:0>2}/{year}")),
        }
    }

    /// Keeps another program's name for the item's type, if it says more than our kind.
    pub fn remember_type(&mut self, name: &str) {
        if kinds::same_as(name).is_none() {
            self.text("Item type", &readable(name));
        }
    }

    pub fn passkey(&mut self, passkey: &Value) {
        self.hidden("Passkey", &passkey.to_string());
        self.warn("its passkey is kept as a hidden field, but Sparekey cannot sign in with it");
    }

    /// Files every member of a JSON object but those that were `handled` by name.
    pub fn rest(&mut self, object: &Value, handled: &[&str]) {
        for (key, value) in object.members().filter(|(key, _)| !handled.contains(key)) {
            self.nested(key, value);
        }
    }

    /// Files any JSON value, one field for each of its leaves.
    pub fn nested(&mut self, key: &str, value: &Value) {
        value.list().iter().for_each(|element| self.nested(key, element));
        value.members().for_each(|(inner, member)| self.nested(&format!("{key} {inner}"), member));
        self.put(Role::custom(key), &readable(key), &value.text());
    }

    pub fn old_password(&mut self, password: &str, replaced: Option<i64>) {
        if !password.is_empty() {
            self.old_passwords.push((replaced, password.to_owned()));
        }
    }

    pub fn earlier_version(&mut self, version: Draft) {
        self.earlier.push(version);
    }

    pub fn attach(&mut self, name: &str, contents: Plain) {
        let name = if name.is_empty() { "Attachment" } else { name }.to_owned();
        let file = Attachment { id: Id::random(), name, size: contents.len() as u64 };
        self.files.push((file.id, contents));
        self.content.attachments.push(file);
    }

    pub fn attach_base64(&mut self, name: &str, encoded: &str) {
        match from_base64(encoded) {
            Some(contents) if !contents.is_empty() => self.attach(name, contents.into()),
            _ if name.is_empty() && encoded.is_empty() => {}
            _ => self.missing_file(name),
        }
    }

    pub fn missing_file(&mut self, name: &str) {
        self.warn(format!(
            "its attachment “{name}” is not in the export. Save it from the other program"
        ));
    }

    /// Reports something about this item. The text follows the item's title and has no full stop.
    pub fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(text.into());
    }

    /// Lists a class of things that have no use here, once for the whole file.
    pub fn leave_out(&mut self, what: &'static str) {
        self.left_out.push(what);
    }

    pub fn has_password(&self) -> bool {
        !self.content.password().is_empty()
    }

    pub fn has_place_for(&self, label: &str) -> bool {
        self.kind.is_some_and(|kind| kinds::place(kind, label).is_some())
    }

    fn fill(&mut self, name: &str, label: &str, value: &str, hidden: bool) {
        match self.content.field(name) {
            "" => self.content.set_field(name, value),
            present if present == value => {}
            _ => self.custom(label, value, hidden),
        }
    }

    /// Into the kind's own field, unless that would unmask the value or call any text a date.
    fn detail(&mut self, label: &str, value: &str, hidden: bool) {
        let suits = |field: &&kinds::KindField| match field.field_type {
            FieldType::Date => !hidden && time::is_date(value),
            field_type => !hidden || field_type.is_secret(),
        };
        match self.kind.and_then(|kind| kinds::place(kind, label)).filter(suits) {
            Some(field) => self.fill(field.name, label, value, field.field_type.is_secret()),
            None => self.custom(label, value, hidden),
        }
    }

    fn parse_code(&mut self, label: &str, text: &str) {
        match Otp::parse(text) {
            Ok(None) => {}
            Ok(Some(otp)) if self.code.is_none() => self.code = Some(otp),
            Ok(same) if same == self.code => {}
            Ok(Some(_)) => {
                self.hidden(label, text);
                self.warn("its further one-time passwords are kept as hidden fields");
            }
            Err(_) => {
                self.hidden(label, text);
                self.warn("Sparekey cannot make codes from its one-time password, which is kept as a hidden field");
            }
        }
    }
}

/// `cardholderName` or `cardholder_name` as `Cardholder name`.
pub(crate) fn readable(key: &str) -> String {
    let mut label = String::new();
    let mut previous = ' ';
    for letter in key.chars() {
        match letter {
            _ if label.is_empty() => label.extend(letter.to_uppercase()),
            '_' => label.push(' '),
            _ if letter.is_uppercase() && previous.is_lowercase() && !key.contains(' ') => {
                label.push(' ');
                label.extend(letter.to_lowercase());
            }
            _ => label.push(letter),
        }
        previous = letter;
    }
    label
}

/// One spelling for accents, so that two folders cannot look alike and yet differ.
fn composed(name: &str) -> String {
    if name.is_ascii() { name.to_owned() } else { name.nfc().collect() }
}
