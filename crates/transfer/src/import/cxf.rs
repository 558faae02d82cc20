//! The FIDO Credential Exchange Format: a whole exchange, or one account by itself.

use std::borrow::Cow;
use std::collections::HashMap;

use serde_json::Value;

use super::draft::{Draft, readable};
use super::otpauth::Code;
use super::{Batch, Role, kinds};
use crate::error::Result;
use crate::input::json::Json;

pub(super) fn matches(file: &Value) -> bool {
    file.has("exporterRpId")
        || accounts(file).iter().flat_map(|a| a["items"].list()).any(|item| item.has("credentials"))
}

pub(super) fn read(file: &Value, batch: &mut Batch) -> Result<()> {
    let mut folders = HashMap::new();
    for account in accounts(file) {
        collect_folders(&account["collections"], "", &mut folders);
    }
    for item in accounts(file).iter().flat_map(|account| account["items"].list()) {
        let mut draft = read_item(item);
        folders.get(&item["id"].text()).into_iter().flatten().for_each(|path| draft.folder(path));
        batch.add(draft)?;
    }
    Ok(())
}

fn accounts(file: &Value) -> &[Value] {
    if file.has("accounts") { file["accounts"].list() } else { std::slice::from_ref(file) }
}

fn collect_folders<'a>(
    list: &'a Value,
    parent: &str,
    folders: &mut HashMap<Cow<'a, str>, Vec<String>>,
) {
    for collection in list.list() {
        let path = format!("{parent}/{}", collection["title"].text());
        for link in collection["items"].list() {
            folders.entry(link["item"].text()).or_default().push(path.clone());
        }
        collect_folders(&collection["subCollections"], &path, folders);
    }
}

fn read_item(item: &Value) -> Draft {
    let credentials = item["credentials"].list();
    let kinds: Vec<_> =
        credentials.iter().filter_map(|c| kinds::named(&c["type"].text())).collect();
    let mut draft = Draft::default();
    let rank =
        |kind: &&str| (*kind != kinds::LOGIN, matches!(*kind, kinds::NOTE | kinds::DOCUMENT));
    draft.kind = kinds.into_iter().min_by_key(rank);
    draft.title(&item["title"].text());
    draft.favorite = item["favorite"].flag();
    draft.created = item["creationAt"].time();
    draft.modified = item["modifiedAt"].time();
    item["tags"].list().iter().for_each(|tag| draft.tag(&tag.text()));
    item["scope"]["urls"].list().iter().for_each(|url| draft.url(&url.text()));
    for app in item["scope"]["androidApps"].list() {
        draft.text("Android app", &app["bundleId"].text());
    }
    credentials.iter().for_each(|credential| read_credential(credential, &mut draft));
    if !credentials
        .iter()
        .any(|credential| value_of(&credential["username"]) == item["subtitle"].text())
    {
        draft.text("Subtitle", &item["subtitle"].text());
    }
    draft.nested("extensions", &item["extensions"]);
    draft
}

fn read_credential(credential: &Value, draft: &mut Draft) {
    let text = |key: &str| value_of(&credential[key]);
    match &*text("type") {
        "totp" => draft.otp(
            &Code {
                code_type: if text("algorithm") == "steam" {
                    "steam".into()
                } else {
                    "totp".into()
                },
                issuer: text("issuer"),
                account: text("username"),
                secret: text("secret"),
                algorithm: text("algorithm"),
                digits: credential["digits"].integer(),
                step: credential["period"].integer(),
            }
            .uri(),
        ),
        "passkey" => {
            draft.passkey(credential);
            draft.email(&credential.joined(&["username", "userName"], ""));
            draft.url(&text("rpId"));
        }
        "note" => draft.notes(&text("content")),
        "file" => draft.missing_file(&text("name")),
        "item-reference" => draft.leave_out("Links between items"),
        "custom-fields" => {
            for field in credential["fields"].list() {
                draft.custom(&field["label"].text(), &value_of(field), is_concealed(field));
            }
        }
        _ => {
            for (key, field) in
                credential.members().filter(|(key, _)| !["type", "id"].contains(key))
            {
                let role = match key {
                    "username" => Role::Username,
                    "password" => Role::Password,
                    "url" => Role::Url,
                    "urls" => {
                        field.list().iter().for_each(|url| draft.url(&url.text()));
                        continue;
                    }
                    _ if field.is_array() || field.is_object() && !field.has("value") => {
                        draft.nested(key, field);
                        continue;
                    }
                    _ if is_concealed(field) => Role::Hidden,
                    _ => Role::custom(key),
                };
                draft.put(role, &readable(key), &value_of(field));
            }
        }
    }
}

/// Most values are wrapped in an "editable field"; some are bare.
fn value_of(field: &Value) -> Cow<'_, str> {
    field.get("value").unwrap_or(field).text()
}

fn is_concealed(field: &Value) -> bool {
    field["fieldType"] == "concealed-string"
}
