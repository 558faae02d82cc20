//! APM's payload, from a vault or an export: one list for each type of entry.

use serde_json::Value;

use super::draft::Draft;
use super::{Batch, Role, kinds};
use crate::error::Result;
use crate::input::json::Json;

struct List {
    name: &'static str,
    title_key: &'static str,
    kind: &'static str,
    /// What APM calls such an entry, where our kind does not say it.
    type_name: &'static str,
    /// The first part of the entry's key in `secret_telemetry`.
    telemetry: &'static str,
}

const fn list(
    name: &'static str,
    title_key: &'static str,
    kind: &'static str,
    type_name: &'static str,
    telemetry: &'static str,
) -> List {
    List { name, title_key, kind, type_name, telemetry }
}

#[rustfmt::skip]
const LISTS: &[List] = &[
    list("entries", "account", kinds::LOGIN, "", "PASSWORD"),
    list("totp_entries", "account", kinds::LOGIN, "", "TOTP"),
    list("tokens", "name", kinds::API_CREDENTIAL, "", "TOKEN"),
    list("secure_notes", "name", kinds::NOTE, "", "NOTE"),
    list("api_keys", "name", kinds::API_CREDENTIAL, "", "APIKEY"),
    list("ssh_keys", "name", kinds::SSH_KEY, "", "SSHKEY"),
    list("wifi_credentials", "ssid", kinds::WIFI, "", "WIFI"),
    list("recovery_codes", "service", kinds::NOTE, "Recovery codes", "RECOVERY"),
    list("certificates", "label", kinds::NOTE, "Certificate", "CERTIFICATE"),
    list("banking_items", "label", kinds::BANK_ACCOUNT, "", "BANKING"),
    list("documents", "name", kinds::DOCUMENT, "", "DOCUMENT"),
    list("audio_files", "name", kinds::DOCUMENT, "Audio", "AUDIO"),
    list("video_files", "name", kinds::DOCUMENT, "Video", "VIDEO"),
    list("photo_files", "name", kinds::DOCUMENT, "Photo", "PHOTO"),
    list("gov_ids", "name", kinds::IDENTITY, "Government ID", "GOVID"),
    list("medical_records", "label", kinds::NOTE, "Medical record", "MEDICAL"),
    list("travel_docs", "label", kinds::NOTE, "Travel", "TRAVEL"),
    list("contacts", "name", kinds::IDENTITY, "Contact", "CONTACT"),
    list("cloud_credentials_items", "label", kinds::API_CREDENTIAL, "Cloud", "CLOUDCRED"),
    list("k8s_secrets", "name", kinds::API_CREDENTIAL, "Kubernetes", "K8S"),
    list("docker_registries", "name", kinds::API_CREDENTIAL, "Docker registry", "DOCKER"),
    list("ssh_configs", "alias", kinds::SSH_KEY, "", "SSHCONFIG"),
    list("cicd_secrets", "name", kinds::API_CREDENTIAL, "CI/CD", "CICD"),
    list("software_licenses", "product_name", kinds::SOFTWARE_LICENCE, "", "LICENSE"),
    list("legal_contracts", "name", kinds::NOTE, "Contract", "CONTRACT"),
];

pub(super) fn matches(file: &Value) -> bool {
    LISTS[1..].iter().any(|list| file.has(list.name))
        || file["entries"].list().iter().any(|entry| entry.has("account"))
}

pub(super) fn read(file: &Value, batch: &mut Batch) -> Result<()> {
    for list in LISTS {
        for entry in file[list.name].list() {
            batch.add(read_entry(list, entry, &file["secret_telemetry"]))?;
        }
    }
    // The rest is APM's own keys, tokens, settings and logs, which have no use here.
    let is_known = |name: &str| LISTS.iter().any(|list| list.name == name);
    for (name, value) in file.members().filter(|(name, _)| !is_known(name)) {
        if name != "history" && value.list().iter().any(Value::is_object) {
            batch.warn(format!(
                "APM's list “{name}” holds no entries that Sparekey knows, and was left out."
            ));
        } else {
            batch.leave_out("APM's own settings, keys and activity log");
        }
    }
    Ok(())
}

fn read_entry(list: &List, entry: &Value, telemetry: &Value) -> Draft {
    let is_card = list.name == "banking_items" && entry["type"].text().eq_ignore_ascii_case("card");
    let mut draft = Draft::of(if is_card { kinds::CARD } else { list.kind });
    draft.remember_type(list.type_name);
    let title = entry[list.title_key].text();
    draft.title(&title);
    // Version 3 calls a space a namespace, which in a Kubernetes entry is something else.
    let old_space = if list.name == "k8s_secrets" { "apm_namespace" } else { "namespace" };
    let space_keys = ["space", "Space", old_space];
    let space = entry.joined(&space_keys, "/");
    draft.folder(if space == "default" { "" } else { &space });
    let dates = &telemetry[format!("{}|{title}|{space}", list.telemetry)];
    draft.created = dates["created_at"].time();
    draft.modified = dates["updated_at"].time();
    draft.password_changed = dates["last_rotation"].time();

    for (key, value) in entry.members().filter(|(key, _)| !space_keys.contains(key)) {
        let text = value.text();
        match key {
            "ssid" => draft.nested(key, value),
            _ if key == list.title_key || text.starts_with("0001-01-01") => {}
            "username" | "user" => draft.username(&text),
            "password" if list.kind == kinds::DOCUMENT => draft.hidden("Password", &text),
            "password" => draft.password(&text),
            "secret" if list.name == "totp_entries" => draft.otp(&text),
            "urls" => value.list().iter().for_each(|url| draft.url(&url.text())),
            "tags" => value.list().iter().for_each(|tag| draft.tag(&tag.text())),
            "cluster_url" | "registry_url" => draft.url(&text),
            "content" if list.kind == kinds::DOCUMENT => {
                draft.attach_base64(&entry["file_name"].text(), &text)
            }
            "content" | "summary" => draft.notes(&text),
            "file_name" if !entry["content"].text().is_empty() => {}
            "codes" => {
                let codes: Vec<_> = value.list().iter().map(Json::text).collect();
                draft.hidden("Codes", &codes.join("\n"));
            }
            "details" => draft.put(
                Role::Hidden,
                if is_card { "Card number" } else { "Account number" },
                &text,
            ),
            "env_vars" | "webhook" | "id_number" => {
                draft.hidden(&super::draft::readable(key), &text)
            }
            "expiry" | "expiration" if !is_card && value.time().is_some() => {
                draft.expires = value.time()
            }
            "redacted" => {}
            _ => draft.nested(key, value),
        }
    }
    draft
}
