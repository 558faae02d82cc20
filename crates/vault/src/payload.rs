//! What is inside the seal, and how two copies of it merge.

mod json;

use std::{
    collections::{BTreeMap, HashSet, btree_map::Entry},
    sync::Arc,
};

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};
use sparekey_crypto::Id;

pub(crate) use self::json::TYPICAL_ITEM_BYTES;
use crate::{
    AuditEvent, Item, Version, attachment::Blob, computers::Computers, security::Security,
};

/// Cheap to clone, since items are shared: a failed save falls back on the original.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Payload {
    pub saved_at: i64,
    /// The name of the computer that saved it.
    pub saved_by: String,
    /// Higher than that of every save that went into this one.
    pub save_number: u64,
    pub security: Security,
    pub audit: Vec<AuditEvent>,
    #[serde(default, skip_serializing_if = "Computers::is_empty")]
    pub computers: Computers,
    /// Written by [`Payload::write_json`].
    #[serde(skip_serializing, deserialize_with = "read_items")]
    pub items: BTreeMap<Id, Arc<Item>>,
    /// For each item deleted for good, the edits that the deletion had seen.
    pub deleted: BTreeMap<Id, Version>,
    /// In the order in which they follow the payload in the file.
    pub attachments: Vec<Blob>,
    #[serde(flatten)]
    unknown: Map<String, Value>,
}

impl Payload {
    /// Takes in another copy's items, deletions and attachments.
    pub fn merge_items(&mut self, other: &Self) {
        for (id, theirs) in &other.items {
            match self.items.entry(*id) {
                Entry::Vacant(place) => {
                    place.insert(Arc::clone(theirs));
                }
                Entry::Occupied(mut ours) if ours.get() != theirs => {
                    Arc::make_mut(ours.get_mut()).merge(theirs);
                }
                Entry::Occupied(_) => {}
            }
        }
        for (id, seen) in &other.deleted {
            self.deleted.entry(*id).or_default().absorb(seen);
        }
        for (id, seen) in &self.deleted {
            // An edit that the deletion had not seen keeps the item alive.
            if self.items.get(id).is_some_and(|item| item.is_covered_by(seen)) {
                self.items.remove(id);
            }
        }
        self.adopt_attachments(other);
        adopt_unknown(&mut self.unknown, &other.unknown);
    }

    /// Takes in all of another save of this vault but its security settings.
    pub fn merge_contents(&mut self, other: &Self) {
        self.merge_items(other);
        self.merge_audit(other);
        self.computers.merge(&other.computers);
        self.save_number = self.save_number.max(other.save_number);
    }

    /// For two copies of which one has taken in the other: whether that added nothing.
    pub fn holds_the_same(&self, other: &Self) -> bool {
        self.items == other.items
            && self.deleted == other.deleted
            && self.audit.len() == other.audit.len()
            && self.computers == other.computers
            && self.security.changes == other.security.changes
    }

    fn merge_audit(&mut self, other: &Self) {
        let known: HashSet<Id> = self.audit.iter().map(|event| event.id).collect();
        self.audit.extend(other.audit.iter().filter(|event| !known.contains(&event.id)).cloned());
        self.audit.sort_by_key(|event| event.at);
    }

    pub fn adopt_attachments(&mut self, other: &Self) {
        let known: HashSet<Id> = self.attachments.iter().map(|blob| blob.id).collect();
        let new = other.attachments.iter().filter(|blob| !known.contains(&blob.id));
        self.attachments.extend(new.cloned());
    }

    pub fn blob(&self, id: Id) -> Option<&Blob> {
        self.attachments.iter().find(|blob| blob.id == id)
    }

    pub fn drop_unused_attachments(&mut self) {
        if !self.attachments.is_empty() {
            let used: HashSet<Id> =
                self.items.values().flat_map(|item| item.attachment_ids()).collect();
            self.attachments.retain(|blob| used.contains(&blob.id));
        }
    }
}

/// Keeps properties that a newer build wrote in either copy.
pub(crate) fn adopt_unknown(ours: &mut Map<String, Value>, theirs: &Map<String, Value>) {
    for (name, value) in theirs {
        ours.entry(name).or_insert_with(|| value.clone());
    }
}

fn read_items<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<Id, Arc<Item>>, D::Error> {
    let items = Vec::<Arc<Item>>::deserialize(deserializer)?;
    Ok(items.into_iter().map(|item| (item.id(), item)).collect())
}
