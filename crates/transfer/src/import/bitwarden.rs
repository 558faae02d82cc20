//! Bitwarden's JSON, of a personal vault or an organisation, and its zip with attachments.

use std::collections::HashMap;

use serde_json::Value;
use sparekey_vault::MatchMode;

use super::draft::Draft;
use super::{Batch, Role, kinds};
use crate::error::{Error, Result};
use crate::input::archive::{Archive, file_name};
use crate::input::json::Json;

/// Keys that are read by name below, or that only mean something to Bitwarden's server.
const HANDLED: &[&str] = &[
    "id",
    "organizationId",
    "folderId",
    "collectionIds",
    "type",
    "name",
    "notes",
    "favorite",
    "fields",
    "login",
    "card",
    "secureNote",
    "reprompt",
    "passwordHistory",
    "creationDate",
    "revisionDate",
    "deletedDate",
    "archivedDate",
    "key",
    "object",
    "attachments",
    "edit",
    "viewPassword",
    "organizationUseTotp",
    "permissions",
];
/// The objects that hold the fields of the other item types.
const DETAILS: &[&str] = &["identity", "sshKey", "bankAccount", "driversLicense", "passport"];

pub(super) fn matches(file: &Value) -> bool {
    let is_item = |item: &Value| item.has("name") && (item.has("type") || item.has("login"));
    let has_groups = file.has("encrypted") || file.has("collections") && !file.has("id");
    file["items"].is_array() && (has_groups || file["items"].list().iter().any(is_item))
        || file.list().iter().any(|item| item["object"] == "item")
}

pub(super) fn is_encrypted(file: &Value) -> bool {
    file.has("encKeyValidation_DO_NOT_EDIT") || file["encrypted"].flag() && file.has("items")
}

pub(super) fn check_portable(file: &Value) -> Result<()> {
    file["passwordProtected"].flag().then_some(()).ok_or(Error::Unsupported(
        "This Bitwarden export is “account restricted”, so only that account can open it. Export \
         again and choose “password protected”.",
    ))
}

/// `attachments` is the archive and the folder in it that holds one folder for each item.
pub(super) fn read(
    file: &Value,
    mut attachments: Option<(&mut Archive, &str)>,
    batch: &mut Batch,
) -> Result<()> {
    let groups = file["folders"].list().iter().chain(file["collections"].list());
    let groups: HashMap<_, _> =
        groups.map(|group| (group["id"].text(), group["name"].text())).collect();
    for item in file["items"].list().iter().chain(file.list()) {
        let mut draft = read_item(item);
        for id in [&item["folderId"]].into_iter().chain(item["collectionIds"].list()) {
            draft.folder(groups.get(&id.text()).map_or("", |name| name));
        }
        if let Some((archive, folder)) = &mut attachments {
            // The first releases with this export named each folder after its item.
            let folders =
                [&item["id"], &item["name"]].map(|key| format!("{folder}{}/", key.text()));
            let mut paths = folders.iter().map(|folder| archive.starting_with(folder));
            for path in paths.find(|paths| !paths.is_empty()).unwrap_or_default() {
                draft.attach(file_name(&path), archive.read_attachment(&path)?);
            }
        } else {
            item["attachments"]
                .list()
                .iter()
                .for_each(|file| draft.missing_file(&file["fileName"].text()));
        }
        batch.add(draft)?;
    }
    Ok(())
}

fn read_item(item: &Value) -> Draft {
    let mut draft = Draft::of(match item["type"].integer() {
        Some(1) => Some(kinds::LOGIN),
        Some(2) => Some(kinds::NOTE),
        _ if item["card"].is_object() => Some(kinds::CARD),
        _ if item["sshKey"].is_object() => Some(kinds::SSH_KEY),
        _ if item["bankAccount"].is_object() => Some(kinds::BANK_ACCOUNT),
        _ if DETAILS.iter().any(|&key| item[key].is_object()) => Some(kinds::IDENTITY),
        _ => None,
    });
    draft.title(&item["name"].text());
    draft.notes(&item["notes"].text());
    draft.favorite = item["favorite"].flag();
    draft.archived = !item["archivedDate"].text().is_empty();
    draft.trashed = !item["deletedDate"].text().is_empty();
    draft.created = item["creationDate"].time();
    draft.modified = item["revisionDate"].time();
    read_login(&item["login"], &mut draft);
    draft.card_expiry(&item["card"]["expMonth"].text(), &item["card"]["expYear"].text());
    draft.rest(&item["card"], &["expMonth", "expYear"]);
    DETAILS.iter().for_each(|&key| draft.rest(&item[key], &[]));
    for field in item["fields"].list() {
        let (label, value) = (field["name"].text(), field["value"].text());
        match field["type"].integer() {
            Some(3) => draft.leave_out("Bitwarden's linked fields"),
            _ if value.starts_with("otpauth://") => draft.put(Role::Otp, &label, &value),
            Some(1) => draft.put(Role::Hidden, &label, &value),
            _ => draft.put(Role::Field, &label, &value),
        }
    }
    for old in item["passwordHistory"].list() {
        draft.old_password(&old["password"].text(), old["lastUsedDate"].time());
    }
    if item["reprompt"].flag() {
        draft.leave_out("Bitwarden's “master password re-prompt” settings");
    }
    draft.rest(item, &[HANDLED, DETAILS].concat());
    draft
}

fn read_login(login: &Value, draft: &mut Draft) {
    draft.username(&login["username"].text());
    draft.password(&login["password"].text());
    draft.password_changed = login["passwordRevisionDate"].time();
    draft.otp(&login["totp"].text());
    draft.url(&login["uri"].text());
    for uri in login["uris"].list() {
        let mode = match uri["match"].integer() {
            None | Some(0) => MatchMode::Domain,
            Some(1) => MatchMode::Host,
            Some(3) => MatchMode::Exact,
            Some(5) => MatchMode::Never,
            Some(_) => {
                draft.warn("its “starts with” or pattern address now has to match exactly");
                MatchMode::Exact
            }
        };
        draft.website(&uri.get("uri").unwrap_or(uri).text(), mode);
    }
    login["fido2Credentials"].list().iter().for_each(|passkey| draft.passkey(passkey));
    let handled = [
        "username",
        "password",
        "totp",
        "uri",
        "uris",
        "fido2Credentials",
        "passwordRevisionDate",
        "autofillOnPageLoad",
    ];
    draft.rest(login, &handled);
}
