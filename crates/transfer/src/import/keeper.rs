//! Keeper's JSON: general records, and typed ones whose fields are named `$type:label:number`.

use serde_json::Value;

use super::draft::Draft;
use super::{Batch, Role, kinds};
use crate::error::Result;
use crate::input::json::Json;

pub(super) fn matches(file: &Value) -> bool {
    file["records"].is_array()
}

pub(super) fn read(file: &Value, batch: &mut Batch) -> Result<()> {
    if !file["shared_folders"].list().is_empty() {
        batch.leave_out("The members and permissions of Keeper's shared folders");
    }
    file["records"].list().iter().try_for_each(|record| batch.add(read_record(record)))
}

fn read_record(record: &Value) -> Draft {
    let mut draft = Draft::of(kinds::named(&record["$type"].text()));
    draft.remember_type(&record["$type"].text());
    draft.title(&record["title"].text());
    draft.username(&record["login"].text());
    draft.password(&record["password"].text());
    draft.url(&record["login_url"].text());
    draft.modified = record["last_modified"].time();
    for folder in record["folders"].list() {
        draft.folder(&folder_path(&folder["shared_folder"].text(), &folder["folder"].text()));
    }
    for (name, value) in record["custom_fields"].members() {
        read_field(name, value, &mut draft);
    }
    for field in record["custom_fields"].list() {
        read_field(&field["name"].text(), &field["value"], &mut draft);
    }
    draft.notes(&record["notes"].text());
    record["attachments"].list().iter().for_each(|file| draft.missing_file(&file["name"].text()));
    if record.has("references") {
        draft.leave_out("Keeper's links between records");
    }
    let handled = [
        "uid",
        "$type",
        "title",
        "login",
        "password",
        "login_url",
        "last_modified",
        "folders",
        "custom_fields",
        "notes",
        "attachments",
        "references",
        "schema",
    ];
    draft.rest(record, &handled);
    draft
}

pub(super) fn folder_path(shared: &str, folder: &str) -> String {
    format!("{shared}/{folder}").replace('\\', "/")
}

pub(super) fn read_field(name: &str, value: &Value, draft: &mut Draft) {
    if let Some(values) = value.as_array() {
        return values.iter().for_each(|value| read_field(name, value, draft));
    }
    let (field_type, label) = match name.strip_prefix('$') {
        Some(typed) => {
            let (field_type, rest) = typed.split_once(':').unwrap_or((typed, ""));
            let numbered = rest.rsplit_once(':').filter(|(_, end)| end.parse::<u32>().is_ok());
            let label = numbered.map_or(rest, |(label, _)| label);
            (field_type, if label.is_empty() { field_type } else { label })
        }
        None => ("", name),
    };
    let text = value.text();
    match field_type {
        _ if text.starts_with("otpauth://") || name == "TFC:Keeper" => draft.otp(&text),
        "oneTimeCode" => draft.otp(&text),
        "passkey" => draft.passkey(value),
        "name" if value.is_object() && label == field_type => {
            for part in ["first", "middle", "last"] {
                draft.put(Role::Field, &format!("{part} name"), &value[part].text());
            }
            draft.rest(value, &["first", "middle", "last"]);
        }
        "paymentCard" | "bankAccount" | "keyPair" | "address" | "host" if value.is_object() => {
            draft.rest(value, &[]);
        }
        _ if value.is_object() => draft.nested(label, value),
        "note" => draft.notes(&text),
        "url" => draft.url(&text),
        "login" => draft.put(Role::Username, label, &text),
        "password" => draft.put(Role::Password, label, &text),
        "secret" | "pinCode" | "accountNumber" => draft.put(Role::Hidden, label, &text),
        "date" | "birthDate" | "expirationDate" if value.is_i64() => {
            let seconds = value.integer().unwrap_or_default() / 1000;
            draft.put(Role::Field, label, &crate::input::time::date(seconds));
        }
        _ => draft.put(Role::custom(label), label, &text),
    }
}
