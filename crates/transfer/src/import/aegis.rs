//! The Aegis authenticator's vault, once it is decrypted.

use std::collections::HashMap;

use serde_json::Value;

use super::draft::Draft;
use super::otpauth::Code;
use super::{Batch, kinds};
use crate::error::Result;
use crate::input::json::Json;

pub(super) fn matches(file: &Value) -> bool {
    file.has("header") && file.has("db")
}

pub(super) fn read(db: &Value, batch: &mut Batch) -> Result<()> {
    let groups: HashMap<_, _> =
        db["groups"].list().iter().map(|g| (g["uuid"].text(), g["name"].text())).collect();
    for entry in db["entries"].list() {
        let info = &entry["info"];
        let code = Code {
            code_type: entry["type"].text(),
            issuer: entry["issuer"].text(),
            account: entry["name"].text(),
            secret: info["secret"].text(),
            algorithm: info["algo"].text(),
            digits: info["digits"].integer(),
            step: info[if entry["type"] == "hotp" { "counter" } else { "period" }].integer(),
        };
        let mut draft = Draft::of(kinds::LOGIN);
        draft.title(&code.issuer);
        draft.username(&code.account);
        draft.otp(&code.uri());
        draft.hidden("PIN", &info["pin"].text());
        draft.notes(&entry["note"].text());
        draft.favorite = entry["favorite"].flag();
        draft.folder(&entry["group"].text());
        for id in entry["groups"].list() {
            draft.folder(groups.get(&id.text()).map_or("", |name| name));
        }
        if !entry["icon"].is_null() {
            draft.leave_out("Icons");
        }
        batch.add(draft)?;
    }
    Ok(())
}
