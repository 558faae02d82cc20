//! Enpass's JSON: items made of typed fields, with their attachments inside.

use std::collections::HashMap;

use serde_json::Value;

use super::draft::Draft;
use super::{Batch, Role, kinds};
use crate::error::Result;
use crate::input::json::Json;

/// Also ends a chain of parents that loops.
const MAX_FOLDER_DEPTH: usize = 64;

pub(super) fn matches(file: &Value) -> bool {
    let is_item =
        |item: &Value| item.has("template_type") || item.has("category") && item.has("title");
    file["items"].list().iter().any(is_item)
}

pub(super) fn read(file: &Value, batch: &mut Batch) -> Result<()> {
    let folders: HashMap<_, _> =
        file["folders"].list().iter().map(|f| (f["uuid"].text(), f)).collect();
    for item in file["items"].list() {
        let mut draft = read_item(item);
        for id in item["folders"].list() {
            let chain = std::iter::successors(folders.get(&id.text()), |folder| {
                folders.get(&folder["parent_uuid"].text())
            });
            let mut names: Vec<_> =
                chain.take(MAX_FOLDER_DEPTH).map(|f| f["title"].text()).collect();
            names.reverse();
            draft.folder(&names.join("/"));
        }
        batch.add(draft)?;
    }
    Ok(())
}

fn read_item(item: &Value) -> Draft {
    let mut draft = Draft::default();
    // A template such as `finance.bankaccount` says more than its category does.
    let (template, category) = (item["template_type"].text(), item["category"].text());
    let by_template = template.rsplit('.').next().and_then(kinds::named);
    draft.kind = by_template.or_else(|| kinds::named(&category));
    draft.title(&item["title"].text());
    draft.notes(&item["note"].text());
    draft.favorite = item["favorite"].flag();
    draft.archived = item["archived"].flag();
    draft.trashed = item["trashed"].flag();
    draft.created = item["createdAt"].time();
    draft.modified = item["updated_at"].time();
    item["fields"].list().iter().for_each(|field| read_field(field, &mut draft));
    for file in item["attachments"].list() {
        draft.attach_base64(&file["name"].text(), &file["data"].text());
    }
    draft
}

fn read_field(field: &Value, draft: &mut Draft) {
    let (label, value) = (field["label"].text(), field["value"].text());
    if field["deleted"].flag() {
        if !value.is_empty() {
            draft.leave_out("Fields that were deleted in Enpass");
        }
        return;
    }
    let custom = if field["sensitive"].flag() { Role::Hidden } else { Role::Field };
    let (role, label) = match &*field["type"].text() {
        "username" => (Role::Username, &*label),
        "email" => (Role::Email, &*label),
        "password" if draft.kind != Some(kinds::WIFI) || !label.contains("tation") => {
            (Role::Password, &*label)
        }
        "url" => (Role::Url, &*label),
        "totp" => (Role::Otp, &*label),
        // Labels are in the user's language, types never.
        "ccName" => (Role::Field, "Cardholder"),
        "ccNumber" => (Role::Hidden, "Card number"),
        "ccCvc" => (Role::Hidden, "Security code"),
        "ccPin" => (Role::Hidden, "PIN"),
        "ccExpiry" => (Role::Field, "Expiry date"),
        _ => (custom, &*label),
    };
    if role == Role::Password && !draft.has_password() {
        draft.password_changed = field["value_updated_at"].time();
        for old in field["history"].list() {
            if old["encrypted"].flag() {
                draft.leave_out("Earlier passwords that Enpass exports only in encrypted form");
            } else {
                draft.old_password(&old["value"].text(), old["updated_at"].time());
            }
        }
    } else if !field["history"].list().is_empty() {
        draft.leave_out("Earlier values of Enpass fields other than the password");
    }
    draft.put(role, label, &value);
}
