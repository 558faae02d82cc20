//! A set of changes that is saved whole or not at all.

use std::sync::Arc;

use serde::Serialize;
use sparekey_crypto::Id;

use crate::{
    Attachment, AuditEvent, Content, Error, Item, Version, attachment::Blob, limits,
    payload::Payload,
};

/// Handed out by [`crate::Vault::update`].
pub struct Transaction {
    pub(crate) payload: Payload,
    pub(crate) changed: bool,
    pub(crate) backed_up: bool,
    now: i64,
}

impl Transaction {
    pub(crate) fn new(payload: Payload, now: i64) -> Self {
        Self { payload, changed: false, backed_up: true, now }
    }

    pub fn now(&self) -> i64 {
        self.now
    }

    /// See [`crate::Vault::security_revision`]. It includes changes made elsewhere just now.
    pub fn security_revision(&self) -> u64 {
        self.payload.security.revision()
    }

    pub fn item(&self, id: Id) -> Result<&Arc<Item>, Error> {
        self.payload.items.get(&id).ok_or(Error::NoSuchItem)
    }

    pub fn items(&self) -> impl Iterator<Item = &Arc<Item>> {
        self.payload.items.values()
    }

    pub fn add(&mut self, content: &Content) -> Result<Id, Error> {
        self.insert(Item::new(content, self.now)?)
    }

    /// Adds an item that comes with a past. If the vault has its id, the two are merged.
    pub fn insert(&mut self, mut item: Item) -> Result<Id, Error> {
        let id = item.id();
        match self.payload.items.get(&id) {
            Some(present) => item.merge(present),
            None if self.payload.items.len() >= limits::ITEMS => return Err(Error::TooManyItems),
            None => {}
        }
        if self.payload.deleted.get(&id).is_some_and(|seen| item.is_covered_by(seen)) {
            // Without an edit that the deletion has not seen, the next merge would delete it again.
            item.untrash(self.now);
        }
        self.store(item).map(|()| id)
    }

    /// Saves an editor's `content`. `base` is the item's version when the editor opened: changes
    /// made since are kept. An item that was deleted meanwhile comes back.
    pub fn edit(&mut self, id: Id, base: &Version, content: &Content) -> Result<(), Error> {
        if self.payload.deleted.contains_key(&id) && self.item(id).is_err() {
            return self.insert(Item::with_id(id, content, self.now)?).map(drop);
        }
        self.change(id, |item, now| item.edit(base, content, now))
    }

    /// Changes an item as it is now. This takes it out of the trash.
    pub fn modify(&mut self, id: Id, change: impl FnOnce(&mut Content)) -> Result<(), Error> {
        self.change(id, |item, now| {
            let mut content = item.content();
            change(&mut content);
            item.revise(&content, now)
        })
    }

    /// Makes one of [`Item::history`]'s versions current, as a new edit.
    pub fn restore_revision(&mut self, id: Id, revision: Id) -> Result<(), Error> {
        self.change(id, |item, now| {
            let earlier = item.history().into_iter().find(|earlier| earlier.id == revision);
            item.revise(&earlier.ok_or(Error::NoSuchVersion)?.content, now)
        })
    }

    pub fn resolve_conflict(&mut self, id: Id, cell: &str, keep_edit: Id) -> Result<(), Error> {
        self.change(id, |item, now| item.resolve_conflict(cell, keep_edit, now))
    }

    /// Erases an item's earlier values and removed attachments.
    pub fn forget_history(&mut self, id: Id) -> Result<(), Error> {
        self.change(id, |item, _| {
            item.forget_history();
            Ok(())
        })
    }

    pub fn trash(&mut self, id: Id) -> Result<(), Error> {
        self.set_trashed(id, true)
    }

    pub fn untrash(&mut self, id: Id) -> Result<(), Error> {
        self.set_trashed(id, false)
    }

    /// Deletes for good, leaving a marker so that other copies follow.
    pub fn delete(&mut self, id: Id) -> Result<(), Error> {
        let item = self.payload.items.remove(&id).ok_or(Error::NoSuchItem)?;
        self.payload.deleted.entry(id).or_default().absorb(&item.version());
        self.changed = true;
        Ok(())
    }

    /// Seals a file. It is kept only if an item lists the result when the transaction ends.
    pub fn attach(&mut self, name: &str, contents: &[u8]) -> Result<Attachment, Error> {
        let id = Id::random();
        self.attach_as(id, contents)?;
        Ok(Attachment { id, name: name.to_owned(), size: contents.len() as u64 })
    }

    /// Like [`Transaction::attach`], for a file that has an id. One that the vault holds is left alone.
    pub fn attach_as(&mut self, id: Id, contents: &[u8]) -> Result<(), Error> {
        if self.payload.blob(id).is_some() {
            return Ok(());
        }
        let blob = Blob::seal(id, contents)?;
        let held: u64 = self.payload.attachments.iter().map(|blob| blob.length).sum();
        if held + blob.length > limits::VAULT_BYTES {
            return Err(Error::VaultTooLarge);
        }
        self.payload.attachments.push(blob);
        Ok(())
    }

    /// Appends to the audit trail, unless the event is already there.
    pub fn record(&mut self, event: AuditEvent) {
        if self.payload.audit.iter().all(|known| known.id != event.id) {
            self.payload.audit.push(event);
            self.changed = true;
        }
    }

    /// Replaces one feature's security settings.
    pub fn set_section(&mut self, name: &str, section: &impl Serialize) {
        let section = serde_json::to_value(section).expect("a section is plain JSON");
        let security = &mut self.payload.security;
        if security.sections.get(name) != Some(&section) {
            security.set_section(name, section);
            self.changed = true;
        }
    }

    /// For a save that holds secrets only in passing: a backup would keep them.
    pub fn skip_backup(&mut self) {
        self.backed_up = false;
    }

    fn set_trashed(&mut self, id: Id, trashed: bool) -> Result<(), Error> {
        self.change(id, |item, now| {
            match (item.is_trashed(), trashed) {
                (false, true) => item.trash(now),
                (true, false) => item.untrash(now),
                _ => {}
            }
            Ok(())
        })
    }

    fn change(
        &mut self,
        id: Id,
        change: impl FnOnce(&mut Item, i64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let before = self.item(id)?;
        let mut item = Item::clone(before);
        change(&mut item, self.now)?;
        if item == **before { Ok(()) } else { self.store(item) }
    }

    fn store(&mut self, item: Item) -> Result<(), Error> {
        if item.attachment_ids().any(|id| self.payload.blob(id).is_none()) {
            return Err(Error::NoSuchAttachment);
        }
        self.payload.items.insert(item.id(), Arc::new(item));
        self.changed = true;
        Ok(())
    }
}
