//! Bringing items in from backups and other copies. Their security settings are never taken.

use std::{path::Path, sync::Arc};

use serde::de::DeserializeOwned;
use sparekey_crypto::{Id, Key, SecretText};

use super::Vault;
use crate::{
    AuditEvent, Backup, Error, Header, Item, SealedVault,
    attachment::{Blob, Condition},
    file::Opened,
    store,
};

/// Another vault file's contents, for reading only.
#[derive(Clone)]
pub struct Snapshot(pub(crate) Opened);

impl Snapshot {
    pub fn open(sealed: SealedVault, password: &SecretText) -> Result<Self, Error> {
        let (key, _) = sealed.header().open_password_slot(password)?;
        Self::open_with_key(sealed, key)
    }

    pub fn open_with_key(sealed: SealedVault, key: Key) -> Result<Self, Error> {
        sealed.open(key).map(Self)
    }

    pub fn header(&self) -> &Header {
        &self.0.header
    }

    pub fn items(&self) -> impl ExactSizeIterator<Item = &Arc<Item>> {
        self.0.payload.items.values()
    }

    pub fn section<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Error> {
        self.0.payload.security.section(name)
    }

    pub fn saved_at(&self) -> i64 {
        self.0.payload.saved_at
    }

    /// The name of the computer that saved it.
    pub fn saved_by(&self) -> &str {
        &self.0.payload.saved_by
    }

    /// Higher than that of every save that went into it.
    pub fn save_number(&self) -> u64 {
        self.0.payload.save_number
    }

    /// The key of a file of the same vault from before one of this copy's rotations.
    pub fn earlier_key(&self, header: &Header) -> Option<Key> {
        self.0.payload.security.earlier_keys.get(&header.generation.id).cloned()
    }
}

impl Vault {
    /// A copy under this vault's current or earlier keys needs no password.
    pub fn read_copy(&self, path: &Path, password: Option<&SecretText>) -> Result<Snapshot, Error> {
        self.open_copy(SealedVault::read(path)?, password)
    }

    pub fn open_copy(
        &self,
        sealed: SealedVault,
        password: Option<&SecretText>,
    ) -> Result<Snapshot, Error> {
        match self.key_for(sealed.header()) {
            Some(key) => sealed.open(key).map(Snapshot),
            None => Snapshot::open(sealed, password.ok_or(Error::CopyNeedsPassword)?),
        }
    }

    /// Merges a copy's items field by field. Returns how many fields of the vault are in conflict.
    pub fn merge(&mut self, copy: &Snapshot) -> Result<usize, Error> {
        self.mend_attachments_from(copy);
        let copy = self.with_attachments(copy)?;
        self.update(|transaction| {
            transaction.payload.merge_items(&copy.0.payload);
            transaction.changed = true;
            let live = transaction.items().filter(|item| !item.is_trashed());
            Ok(live.map(|item| item.conflicts().len()).sum())
        })
    }

    /// Makes the copy's live items look as they did then, as new edits: all of them, or `only`
    /// those. Items added since stay. Returns how many changed.
    pub fn restore(&mut self, copy: &Snapshot, only: Option<&[Id]>) -> Result<usize, Error> {
        self.mend_attachments_from(copy);
        let copy = self.with_attachments(copy)?;
        let wanted = |item: &&Arc<Item>| {
            !item.is_trashed() && only.is_none_or(|ids| ids.contains(&item.id()))
        };
        self.update(|transaction| {
            transaction.payload.adopt_attachments(&copy.0.payload);
            let mut restored = 0;
            for earlier in copy.items().filter(wanted) {
                let (id, content) = (earlier.id(), earlier.content());
                match transaction.item(id) {
                    Ok(item) if !item.is_trashed() && item.content() == content => continue,
                    Ok(_) => transaction.modify(id, |current| *current = content)?,
                    Err(_) => drop(transaction.insert(Item::clone(earlier))?),
                }
                transaction.untrash(id)?;
                restored += 1;
            }
            if restored > 0 {
                let text = format!("Items were restored from a backup: {restored}.");
                transaction.record(AuditEvent::new(transaction.now(), "backup_restored", text));
            }
            Ok(restored)
        })
    }

    /// Writes this vault whole to `path`, which has its links resolved. An earlier copy there
    /// stays until the new one is on the disk.
    pub fn save_copy(&self, path: &Path) -> Result<(), Error> {
        if path == self.path() {
            return Err(Error::WouldReplaceVault);
        }
        if path.exists() && !path.is_file() {
            return Err(Error::VaultExists(path.to_owned()));
        }
        // It may be all that is left of a lost vault that had the same name.
        if Header::peek(path).is_some_and(|found| found.vault != self.header().vault) {
            return Err(Error::WouldReplaceOtherVault(path.to_owned()));
        }
        store::write_copy(path, &self.sealed_start()?, &self.whole_attachments(path)?)
    }

    /// This vault's backups from before its last rotation. They still open the old way.
    pub fn outdated_backups(&self) -> Vec<Backup> {
        let earlier = &self.state.payload.security.earlier_keys;
        let mut backups = self.location.backups().list();
        backups.retain(|backup| {
            let sealed = SealedVault::read(&backup.path);
            sealed.is_ok_and(|sealed| earlier.contains_key(&sealed.header().generation.id))
        });
        backups
    }

    /// Returns how many were deleted.
    pub fn delete_outdated_backups(&self) -> Result<usize, Error> {
        let outdated = self.outdated_backups();
        outdated.iter().try_for_each(Backup::delete)?;
        Ok(outdated.len())
    }

    pub(super) fn blob_from_backups(&self, id: Id) -> Option<Blob> {
        self.location.backups().list().into_iter().find_map(|backup| {
            let copy = self.read_copy(&backup.path, None).ok()?;
            copy.0.payload.blob(id).filter(|blob| blob.verified_bytes().is_some()).cloned()
        })
    }

    /// `copy` with each attachment checked: this vault's own, or else loaded from the copy.
    pub fn with_attachments(&self, copy: &Snapshot) -> Result<Snapshot, Error> {
        let mut copy = copy.clone();
        let mut lacking = Vec::new();
        for blob in &mut copy.0.payload.attachments {
            match self.state.payload.blob(blob.id) {
                Some(ours) if ours.condition == Condition::Damaged && blob.load().is_ok() => {}
                Some(ours) => *blob = ours.clone(),
                None => lacking.push(blob),
            }
        }
        self.load_attachments(lacking.into_iter())?;
        Ok(copy)
    }
}
