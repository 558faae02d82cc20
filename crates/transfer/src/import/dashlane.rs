//! Dashlane's JSON: one list for each type of item.

use serde_json::Value;

use super::draft::Draft;
use super::{Batch, kinds};
use crate::error::Result;
use crate::input::json::Json;

/// Each list's kind, and the key that gives its items a title.
const LISTS: &[(&str, &str, &str)] = &[
    ("AUTHENTIFIANT", kinds::LOGIN, "title"),
    ("SECURENOTE", kinds::NOTE, "title"),
    ("PAYMENTMEANS_CREDITCARD", kinds::CARD, "name"),
    ("BANKSTATEMENT", kinds::BANK_ACCOUNT, "BankAccountName"),
    ("IDENTITY", kinds::IDENTITY, "fullName"),
    ("ADDRESS", kinds::IDENTITY, "addressName"),
    ("EMAIL", kinds::IDENTITY, "emailName"),
    ("PHONE", kinds::IDENTITY, "phoneName"),
    ("IDCARD", kinds::IDENTITY, "fullname"),
    ("PASSPORT", kinds::IDENTITY, "fullname"),
    ("DRIVERLICENCE", kinds::IDENTITY, "fullname"),
];

pub(super) fn matches(file: &Value) -> bool {
    LISTS.iter().any(|(name, ..)| file[name].is_array())
}

pub(super) fn read(file: &Value, batch: &mut Batch) -> Result<()> {
    for (name, list) in file.members() {
        let known = LISTS.iter().find(|(known, ..)| *known == name);
        let title_key = known.map_or("name", |(.., key)| key);
        for item in list.list() {
            let mut draft = Draft::of(known.map(|(_, kind, _)| *kind));
            draft.title(&item[title_key].text());
            if draft.kind != Some(kinds::LOGIN) && item[title_key].text().is_empty() {
                draft.title(&name.to_lowercase());
            }
            draft.username(&item["login"].text());
            draft.email(&item["email"].text());
            draft.password(&item["password"].text());
            draft.url(&item["domain"].text());
            draft.otp(&item["otpSecret"].text());
            draft.folder(&item["category"].text());
            draft.notes(&item.joined(&["note", "content"], "\n"));
            let handled = [
                title_key,
                "login",
                "email",
                "password",
                "domain",
                "otpSecret",
                "category",
                "note",
                "content",
            ];
            draft.rest(item, &handled);
            batch.add(draft)?;
        }
    }
    Ok(())
}
