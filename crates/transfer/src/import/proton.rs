//! Proton Pass's JSON, alone or in a zip with the items' files.

use serde_json::Value;

use super::draft::Draft;
use super::{Batch, Role, kinds};
use crate::error::Result;
use crate::input::archive::{Archive, file_name};
use crate::input::json::Json;
use crate::input::time;
use crate::unlock::openpgp;

const TRASHED: i64 = 2;

pub(super) fn matches(file: &Value) -> bool {
    file["vaults"].is_object()
}

/// `files` is the archive, the folder in it that holds the items' files, and their passphrase.
pub(super) fn read(
    file: &Value,
    mut files: Option<(&mut Archive, &str, Option<&str>)>,
    batch: &mut Batch,
) -> Result<()> {
    for (_, vault) in file["vaults"].members() {
        for item in vault["items"].list() {
            let mut draft = read_item(item);
            draft.folder(&vault["name"].text());
            for name in item["files"].list().iter().map(Json::text) {
                // Listed by file name or, in the first releases, by an id that the name starts with.
                if let Some((archive, folder, passphrase)) = &mut files
                    && let Some(path) = archive.starting_with(&format!("{folder}{name}")).first()
                {
                    let own_name = file_name(path).strip_prefix(&format!("{name}-"));
                    let mut contents = archive.read_attachment(path)?;
                    if let Some(passphrase) = passphrase.filter(|_| openpgp::is_message(&contents))
                    {
                        // A file that does not open this way was attached as a PGP message.
                        contents = openpgp::open(&contents, passphrase, &batch.unpacking)
                            .unwrap_or(contents);
                    }
                    draft.attach(own_name.unwrap_or(&name), contents);
                } else {
                    draft.missing_file(&name);
                }
            }
            batch.add(draft)?;
        }
    }
    Ok(())
}

fn read_item(item: &Value) -> Draft {
    let data = &item["data"];
    let mut draft = Draft::of(kinds::named(&data["type"].text()));
    draft.remember_type(&data["type"].text());
    draft.title(&data["metadata"]["name"].text());
    draft.notes(&data["metadata"]["note"].text());
    draft.email(&item["aliasEmail"].text());
    draft.favorite = item["pinned"].flag();
    draft.trashed = item["state"].integer() == Some(TRASHED);
    draft.created = item["createTime"].time();
    draft.modified = item["modifyTime"].time();
    read_content(&data["content"], &mut draft);
    read_extra(&data["extraFields"], &mut draft);
    for app in data["platformSpecific"]["android"]["allowedApps"].list() {
        draft.text("Android app", &app["packageName"].text());
    }
    draft
}

/// The fields that belong to an item's type.
pub(super) fn read_content(content: &Value, draft: &mut Draft) {
    for (key, value) in content.members() {
        match key {
            "itemUsername" | "username" => draft.username(&value.text()),
            "itemEmail" => draft.email(&value.text()),
            "password" => draft.password(&value.text()),
            "totpUri" => draft.otp(&value.text()),
            "note" => draft.notes(&value.text()),
            "urls" | "autofillUrls" => {
                value
                    .list()
                    .iter()
                    .for_each(|url| draft.url(&url.get("url").unwrap_or(url).text()));
            }
            "passkeys" => value.list().iter().for_each(|passkey| draft.passkey(passkey)),
            "cardType" if !value.flag() => {}
            "security" => {
                let names = ["", "WPA", "WPA2", "WPA3", "WEP"];
                let name = value.as_u64().and_then(|number| names.get(number as usize));
                draft.nested(key, &name.map_or_else(|| value.clone(), |&name| name.into()));
            }
            _ if key == "sections" || key.starts_with("extra") => read_extra(value, draft),
            _ => draft.nested(key, value),
        }
    }
}

/// A list of custom fields, or of sections of them.
fn read_extra(list: &Value, draft: &mut Draft) {
    for field in list.list() {
        read_extra(&field["sectionFields"], draft);
        let (label, data) = (field["fieldName"].text(), &field["data"]);
        match &*field["type"].text() {
            "totp" => draft.put(Role::Otp, &label, &data["totpUri"].text()),
            "timestamp" => {
                let date = data["timestamp"].integer().map(time::date);
                draft.text(&label, date.as_deref().unwrap_or(&data["timestamp"].text()));
            }
            field_type => {
                for (_, value) in data.members() {
                    draft.custom(&label, &value.text(), field_type != "text");
                }
            }
        }
    }
}
