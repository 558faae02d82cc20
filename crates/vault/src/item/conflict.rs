//! Cells that two writers changed without knowing of each other.

use std::collections::BTreeMap;

use sparekey_crypto::{Id, SecretText};

use super::{Edit, Item, Value, cells};
use crate::Error;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// Names the field to [`crate::Transaction::resolve_conflict`].
    pub cell: String,
    pub label: String,
    pub secret: bool,
    /// The value that the item shows comes first.
    pub values: Vec<ConflictValue>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConflictValue {
    pub edit: Id,
    pub at: i64,
    /// Empty where that writer cleared the field.
    pub text: SecretText,
}

impl Item {
    pub fn conflicts(&self) -> Vec<Conflict> {
        if self.edits.len() < 2 {
            return Vec::new();
        }
        let mut writers: BTreeMap<&str, Vec<(&Edit, &Value)>> = BTreeMap::new();
        for edit in self.edits.iter().rev() {
            for (name, value) in edit.set.iter() {
                let rivals = writers.entry(name).or_default();
                if rivals.iter().all(|(_, rival)| *rival != value) {
                    rivals.push((edit, value));
                }
            }
        }
        // These two settle themselves.
        writers.retain(|name, rivals| {
            rivals.len() > 1 && ![cells::TRASHED, cells::ORDER].contains(name)
        });
        writers.into_iter().map(|(name, rivals)| self.conflict(name, &rivals)).collect()
    }

    fn conflict(&self, name: &str, rivals: &[(&Edit, &Value)]) -> Conflict {
        let present = rivals.iter().filter(|(_, value)| !value.is_null());
        let (labels, secrets): (Vec<String>, Vec<bool>) =
            present.map(|(_, value)| cells::describe(self.kind(), name, value)).unzip();
        let values = rivals.iter().map(|(edit, value)| ConflictValue {
            edit: edit.id,
            at: edit.at,
            text: cells::display(&value.to_json()).into(),
        });
        Conflict {
            cell: name.to_owned(),
            label: labels.into_iter().next().unwrap_or_default(),
            secret: secrets.contains(&true),
            values: values.collect(),
        }
    }

    /// Keeps the value that `edit` wrote. The others become history.
    pub(crate) fn resolve_conflict(&mut self, cell: &str, edit: Id, at: i64) -> Result<(), Error> {
        let chosen = self.edits.iter().find(|candidate| candidate.id == edit);
        let value = chosen.and_then(|edit| edit.set.get(cell)).ok_or(Error::NoSuchVersion)?;
        let mut changes = cells::Cells::default();
        changes.push(cell, value.clone());
        self.write(&self.version(), changes, at);
        Ok(())
    }
}
