//! A change's new secrets, as they are printed.

use serde_json::{Map, Value, json};
use sparekey_engine::{
    Change, Engine, Issued,
    crypto::SecretText,
    recovery::{Half, RecoveryKey},
};

use super::{commit::Handover, sheets::Sheets};
use crate::{error::Result, output::Output};

/// Dropping them deletes their sheets.
pub struct NewSecrets {
    issued: Issued,
    /// In place of the key.
    halves: Vec<SecretText>,
    sheets: Sheets,
    members: Map<String, Value>,
}

impl NewSecrets {
    /// Saves the sheets, so that a folder which refuses them stops the change before it is saved.
    pub fn prepare(engine: &Engine, change: &Change, handover: &Handover) -> Result<Self> {
        let mut issued = change.issued().clone();
        let halves = match issued.recovery_key.take_if(|_| handover.halves) {
            Some(key) => RecoveryKey::parse(&key)?.halves().iter().map(Half::text).collect(),
            None => Vec::new(),
        };
        let sheets = match &handover.sheets.folder {
            Some(folder) => Sheets::save(engine, change, &halves, folder)?,
            None => Sheets::default(),
        };
        Ok(Self { issued, halves, sheets, members: handover.members.clone() })
    }

    pub fn print(&self, output: Output) -> Result {
        output.new_secrets(&self.json(), &self.groups())
    }

    pub fn name_sheets(&self) {
        self.sheets.name();
    }

    pub fn keep(self) {
        self.sheets.keep();
    }

    fn json(&self) -> Map<String, Value> {
        let Issued { recovery_key, shares, codes } = &self.issued;
        let mut json = self.members.clone();
        json.extend(recovery_key.iter().map(|key| ("recovery_key".into(), json!(key.expose()))));
        let lists: [(&str, Vec<Value>); 4] = [
            ("halves", self.halves.iter().map(|half| json!(half.expose())).collect()),
            ("shares", shares.iter().map(|share| json!(share.text.expose())).collect()),
            ("codes", codes.iter().map(|code| json!(code.expose())).collect()),
            ("sheets", self.sheets.paths().iter().map(|it| json!(it.to_string_lossy())).collect()),
        ];
        let filled = lists.into_iter().filter(|(_, list)| !list.is_empty());
        json.extend(filled.map(|(name, list)| (name.into(), list.into())));
        json
    }

    fn groups(&self) -> Vec<(String, Vec<&str>)> {
        let mut groups = Vec::new();
        if let Some(key) = &self.issued.recovery_key {
            let heading =
                "Your recovery key is shown only this once. Keep it on paper, away from the vault:";
            groups.push((heading.to_owned(), vec![key.expose()]));
        }
        for (number, half) in (1..).zip(&self.halves) {
            let heading =
                format!("Half {number} of your recovery key. Keep it apart from the other:");
            groups.push((heading, vec![half.expose()]));
        }
        for share in &self.issued.shares {
            let holder = if share.trustee.is_empty() {
                String::new()
            } else {
                format!(", for {}", share.trustee)
            };
            let (number, count, threshold) = (share.number, share.count, share.threshold);
            let heading = format!("Share {number} of {count}{holder} ({threshold} are needed):");
            groups.push((heading, vec![share.text.expose()]));
        }
        if !self.issued.codes.is_empty() {
            let heading =
                "Your one-time codes are shown only this once. Keep them apart from the key:";
            let codes = self.issued.codes.iter().map(SecretText::expose).collect();
            groups.push((heading.to_owned(), codes));
        }
        groups
    }
}
