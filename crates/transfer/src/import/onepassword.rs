//! 1Password's 1PUX: a zip of `export.data` and the items' files.

use serde_json::Value;

use super::draft::Draft;
use super::{Batch, Role, kinds};
use crate::error::Result;
use crate::input::archive::Archive;
use crate::input::json::Json;
use crate::input::time;

type Files<'f, 'a> = Option<(&'f mut Archive<'a>, &'f str)>;

pub(super) fn matches(file: &Value) -> bool {
    file["accounts"].list().iter().any(|account| account.has("vaults"))
}

/// `files` is the archive and the folder in it that holds the items' files.
pub(super) fn read(file: &Value, mut files: Files, batch: &mut Batch) -> Result<()> {
    for vault in file["accounts"].list().iter().flat_map(|account| account["vaults"].list()) {
        for item in vault["items"].list() {
            // The first releases wrapped each item in an object of its own.
            let mut draft = read_item(item.get("item").unwrap_or(item), &mut files)?;
            draft.folder(&vault["attrs"]["name"].text());
            batch.add(draft)?;
        }
    }
    Ok(())
}

fn read_item(item: &Value, files: &mut Files) -> Result<Draft> {
    let (overview, details) = (&item["overview"], &item["details"]);
    let (kind, type_name) = category(item["categoryUuid"].integer());
    let mut draft = Draft::of(kind);
    draft.remember_type(type_name);
    draft.title(&overview["title"].text());
    draft.url(&overview["url"].text());
    overview["urls"].list().iter().for_each(|url| draft.url(&url["url"].text()));
    overview["tags"].list().iter().for_each(|tag| draft.tag(&tag.text()));
    draft.favorite = item["favIndex"].flag();
    draft.archived = item["state"] == "archived";
    draft.trashed =
        item["trashed"].flag() || item["state"] == "trashed" || item["state"] == "deleted";
    draft.created = item["createdAt"].time();
    draft.modified = item["updatedAt"].time();
    draft.notes(&details["notesPlain"].text());
    for field in details["loginFields"].list() {
        let (label, value) = (field["name"].text(), field["value"].text());
        match &*field["designation"].text() {
            "username" => draft.username(&value),
            "password" => draft.password(&value),
            _ => draft.custom(&label, &value, field["fieldType"] == "P" || field["type"] == "P"),
        }
    }
    draft.password(&details["password"].text());
    for field in details["sections"].list().iter().flat_map(|section| section["fields"].list()) {
        read_field(field, files, &mut draft)?;
    }
    for old in details["passwordHistory"].list() {
        draft.old_password(&old["value"].text(), old["time"].time());
    }
    if !details["passkey"].is_null() {
        draft.passkey(&details["passkey"]);
    }
    attach(&details["documentAttributes"], files, &mut draft)?;
    let handled = [
        "notesPlain",
        "loginFields",
        "password",
        "sections",
        "passwordHistory",
        "passkey",
        "documentAttributes",
        "htmlForm",
    ];
    draft.rest(details, &handled);
    Ok(draft)
}

/// A field's value is an object whose one key names its type.
fn read_field(field: &Value, files: &mut Files, draft: &mut Draft) -> Result<()> {
    let (id, title) = (field["id"].text(), field["title"].text());
    // Titles are in the account's language, the ids of built-in fields never.
    let label = if title.is_empty() || draft.has_place_for(&id) { &id } else { &title };
    for (value_type, value) in field["value"].members() {
        let text = match (value_type, value.integer()) {
            ("date", Some(seconds)) => time::date(seconds),
            ("monthYear", Some(both)) => format!("{:02}/{}", both % 100, both / 100),
            ("email", _) if value.is_object() => value["email_address"].text().into(),
            ("address", _) => value.joined(&["street", "city", "state", "zip", "country"], "\n"),
            _ => value.text().into(),
        };
        match (value_type, &*id) {
            ("totp", _) => draft.otp(&text),
            ("file", _) => attach(value, files, draft)?,
            ("reference", _) => draft.leave_out("1Password's links between items"),
            ("sshKey", _) => {
                draft.put(Role::Hidden, "Private key", &value["privateKey"].text());
                draft.rest(&value["metadata"], &[]);
            }
            (_, "username" | "pop_username") => draft.put(Role::Username, &title, &text),
            (_, "password" | "pop_password") if draft.kind != Some(kinds::WIFI) => {
                draft.put(Role::Password, &title, &text);
            }
            (_, "password" | "name") if draft.kind == Some(kinds::WIFI) => {
                draft.custom(&title, &text, value_type == "concealed");
            }
            ("concealed" | "creditCardNumber", _) => draft.put(Role::Hidden, label, &text),
            ("email" | "address", _) => draft.put(Role::Field, label, &text),
            _ if text.is_empty() => draft.nested(label, value),
            _ => draft.put(Role::Field, label, &text),
        }
    }
    attach(&field["file"], files, draft)
}

fn attach(file: &Value, files: &mut Files, draft: &mut Draft) -> Result<()> {
    let (id, name) = (file["documentId"].text(), file["fileName"].text());
    if id.is_empty() {
        return Ok(());
    }
    if let Some((archive, folder)) = files
        && let Some(path) = archive.starting_with(&format!("{folder}{id}")).first()
    {
        draft.attach(&name, archive.read_attachment(path)?);
    } else {
        draft.missing_file(&name);
    }
    Ok(())
}

fn category(number: Option<i64>) -> (Option<&'static str>, &'static str) {
    match number.unwrap_or_default() {
        1 | 5 => (Some(kinds::LOGIN), ""),
        2 => (Some(kinds::CARD), ""),
        3 => (Some(kinds::NOTE), ""),
        4 => (Some(kinds::IDENTITY), ""),
        6 => (Some(kinds::DOCUMENT), ""),
        100 => (Some(kinds::SOFTWARE_LICENCE), ""),
        101 => (Some(kinds::BANK_ACCOUNT), ""),
        102 => (None, "Database"),
        103 => (Some(kinds::IDENTITY), "Driving licence"),
        104 => (None, "Outdoor licence"),
        105 => (None, "Membership"),
        106 => (Some(kinds::IDENTITY), "Passport"),
        107 => (None, "Reward programme"),
        108 => (Some(kinds::IDENTITY), "Social security number"),
        109 => (Some(kinds::WIFI), ""),
        110 => (None, "Server"),
        111 => (None, "Email account"),
        112 => (Some(kinds::API_CREDENTIAL), ""),
        113 => (None, "Medical record"),
        114 => (Some(kinds::SSH_KEY), ""),
        115 => (None, "Crypto wallet"),
        _ => (None, ""),
    }
}
