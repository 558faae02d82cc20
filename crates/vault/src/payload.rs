//! What is inside the seal, and how two copies of it merge.

use std::{
    collections::{BTreeMap, HashSet, btree_map::Entry},
    sync::Arc,
    thread,
};

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};
use sparekey_crypto::Id;

use crate::{AuditEvent, Item, Version, attachment::Blob, security::Security};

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

/// Growing a large buffer means copying and wiping it, so buffers start near their likely size.
pub(crate) const TYPICAL_ITEM_BYTES: usize = 448;
const ITEMS_WORTH_A_THREAD: usize = 2000;

impl Payload {
    /// Encoding items is the largest part of a save, so a second thread takes half of a long list.
    pub fn write_json(&self, json: &mut Vec<u8>) {
        serde_json::to_writer(&mut *json, self).expect("the payload is plain JSON");
        json.pop();
        json.extend(br#","items":["#);
        let items: Vec<&Arc<Item>> = self.items.values().collect();
        if items.len() < ITEMS_WORTH_A_THREAD {
            write_items(&items, json);
        } else {
            let (first, second) = items.split_at(items.len() / 2);
            let mut rest = Vec::with_capacity(second.len() * TYPICAL_ITEM_BYTES);
            thread::scope(|scope| {
                scope.spawn(|| write_items(second, &mut rest));
                write_items(first, json);
            });
            json.extend(&rest);
            rest.fill(0);
            zeroize::optimization_barrier(rest.as_slice());
        }
        json.pop_if(|last| *last == b',');
        json.extend(b"]}");
    }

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
        self.save_number = self.save_number.max(other.save_number);
    }

    /// For two copies of which one has taken in the other: whether that added nothing.
    pub fn holds_the_same(&self, other: &Self) -> bool {
        self.items == other.items
            && self.deleted == other.deleted
            && self.audit.len() == other.audit.len()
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

fn write_items(items: &[&Arc<Item>], json: &mut Vec<u8>) {
    for item in items {
        serde_json::to_writer(&mut *json, item).expect("an item is plain JSON");
        json.push(b',');
    }
}

fn read_items<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<Id, Arc<Item>>, D::Error> {
    let items = Vec::<Arc<Item>>::deserialize(deserializer)?;
    Ok(items.into_iter().map(|item| (item.id(), item)).collect())
}
