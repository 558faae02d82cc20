//! Bitwarden's unencrypted JSON.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use sparekey_vault::otp::OtpKind;
use sparekey_vault::{Content, Id, Item, MatchMode, kinds};

use super::{flat, unwritable};
use crate::error::Result;
use crate::input::bytes::Plain;
use crate::input::time;

/// Bitwarden's key, and our field.
type Places = &'static [(&'static str, &'static str)];

const LOGIN: Places = &[("username", kinds::USERNAME), ("password", kinds::PASSWORD)];
const CARD: Places = &[
    ("cardholderName", "cardholder"),
    ("number", "cardNumber"),
    ("code", "securityCode"),
    ("brand", "brand"),
];
const SSH_KEY: Places =
    &[("privateKey", "privateKey"), ("publicKey", "publicKey"), ("keyFingerprint", "fingerprint")];
#[rustfmt::skip]
const IDENTITY: Places = &[
    ("firstName", "firstName"), ("middleName", "middleName"), ("lastName", "lastName"),
    ("email", "email"), ("phone", "phone"), ("company", "company"), ("address1", "address"),
    ("city", "city"), ("state", "region"), ("postalCode", "postalCode"), ("country", "country"),
    ("ssn", "nationalId"), ("passportNumber", "passportNumber"), ("licenseNumber", "drivingLicence"),
];

pub(super) fn write(items: &[&Item]) -> Result<Plain> {
    let names = items.iter().map(|item| item.folder()).filter(|name| !name.is_empty());
    let folders: BTreeMap<_, _> = names.map(|name| (name, uuid(Id::random()))).collect();
    let file = json!({
        "encrypted": false,
        "folders": folders.iter().map(|(name, id)| json!({ "id": id, "name": name })).collect::<Vec<_>>(),
        "items": items.iter().map(|item| entry(item, folders.get(item.folder()))).collect::<Vec<_>>(),
    });
    serde_json::to_vec_pretty(&file).map(Plain::new).map_err(unwritable)
}

/// Bitwarden's type number, the key of that type's object, and what goes into it.
pub(super) fn shape(content: &Content) -> (u8, &'static str, Places) {
    let has_all = |places: Places| places.iter().all(|(_, name)| !content.field(name).is_empty());
    match content.kind.as_str() {
        kinds::CARD => (3, "card", CARD),
        kinds::IDENTITY => (4, "identity", IDENTITY),
        // Bitwarden refuses an SSH key that lacks any of its three parts.
        kinds::SSH_KEY if has_all(SSH_KEY) => (5, "sshKey", SSH_KEY),
        kind if kind == kinds::LOGIN || !content.password().is_empty() => (1, "login", LOGIN),
        _ => (2, "secureNote", &[]),
    }
}

fn entry(item: &Item, folder: Option<&String>) -> Value {
    let content = item.content();
    let (type_number, key, places) = shape(&content);
    let mut details: Value =
        places.iter().map(|(key, name)| (*key, or_null(content.field(name)))).collect();
    let mut placed: Vec<_> = places.iter().map(|(_, name)| *name).collect();
    let mut extra =
        vec![("Tags", content.tags.join(", "), false), ("Expires", content.expires.clone(), false)];
    if key == "login" {
        let uris = content
            .urls
            .iter()
            .map(|site| json!({ "uri": site.url, "match": match_number(site.mode) }));
        details["uris"] = uris.collect();
    } else {
        extra.extend(content.urls.iter().map(|site| ("Website", site.url.clone(), false)));
    }
    if key == "login" && !flat::is_counter_based(&content) {
        let steam = flat::otp(&content).filter(|otp| otp.kind() == OtpKind::Steam);
        let steam = steam.map(|otp| format!("steam://{}", *otp.secret_base32()));
        details["totp"] = or_null(steam.as_ref().unwrap_or(&content.otp));
    } else {
        extra.push(("One-time password", content.otp.clone(), true));
    }
    if let Some((month, year)) =
        month_and_year(content.field("cardExpiry")).filter(|_| key == "card")
    {
        (details["expMonth"], details["expYear"]) =
            (month.to_string().into(), year.to_string().into());
        placed.push("cardExpiry");
    }
    if key == "secureNote" {
        details["type"] = 0.into();
    }
    let field = |name: &str, value: &str, hidden| json!({ "name": name, "value": value, "type": u8::from(hidden) });
    let mut fields: Vec<_> = flat::fields(&content, &placed)
        .iter()
        .map(|f| field(&f.label, f.value, f.hidden))
        .collect();
    let extra = extra.iter().filter(|(_, value, _)| !value.is_empty());
    fields.extend(extra.map(|(name, value, hidden)| field(name, value, *hidden)));
    json!({
        "id": uuid(item.id()),
        "organizationId": null,
        "folderId": folder,
        "collectionIds": null,
        "type": type_number,
        "reprompt": 0,
        "name": if content.title.is_empty() { "--" } else { &content.title },
        "notes": or_null(&content.notes),
        "favorite": content.favourite,
        "fields": fields,
        key: details,
        "passwordHistory": password_history(item),
        "creationDate": time::timestamp(item.created_at()),
        "revisionDate": time::timestamp(item.modified_at()),
        "archivedDate": content.archived.then(|| time::timestamp(item.modified_at())),
    })
}

/// Newest first, each with the time at which it was replaced.
fn password_history(item: &Item) -> Vec<Value> {
    let mut history = Vec::new();
    let (mut later, mut replaced) = (item.password().to_owned(), item.content_changed_at());
    for revision in item.history() {
        let password = revision.content.password();
        if !password.is_empty() && password != later {
            history
                .push(json!({ "password": password, "lastUsedDate": time::timestamp(replaced) }));
        }
        (later, replaced) = (password.to_owned(), revision.at);
    }
    history
}

/// Only `MM/YYYY`, `MM/YY` and `YYYY-MM`; other text stays a custom field.
fn month_and_year(text: &str) -> Option<(u8, u16)> {
    let (month, year) =
        text.split_once('/').or_else(|| text.split_once('-').map(|(y, m)| (m, y)))?;
    let month = month.trim().parse().ok().filter(|month| (1..=12).contains(month))?;
    let year: u16 = year.trim().parse().ok()?;
    Some((month, if year < 100 { year + 2000 } else { year }))
}

fn match_number(mode: MatchMode) -> Option<u8> {
    match mode {
        MatchMode::Domain => None,
        MatchMode::Host => Some(1),
        MatchMode::Exact => Some(3),
        MatchMode::Never => Some(5),
    }
}

fn or_null(text: &str) -> Value {
    if text.is_empty() { Value::Null } else { text.into() }
}

fn uuid(id: Id) -> String {
    let digits = id.to_string();
    [0..8, 8..12, 12..16, 16..20, 20..32].map(|part| &digits[part]).join("-")
}
