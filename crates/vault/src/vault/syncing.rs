//! Exchanging saves with this vault's copies on other devices.

use std::{collections::BTreeSet, path::Path, sync::Arc};

use sparekey_crypto::{Bytes, Id, Key};

use super::{Snapshot, Vault};
use crate::{
    Error, Header, Item, Transaction,
    file::{self, Opened},
    security::Lineage,
    store::Writer,
};

/// What became of a copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intake {
    Merged {
        changed: bool,
        copy_is_behind: bool,
    },
    /// It is under a replaced key, which whoever was shut out may still hold. Nothing was taken.
    Retired,
    /// Both sides changed the password or the routes. Nothing was taken.
    Forked,
}

impl Vault {
    /// Merges a copy from another device, and follows its password and routes if they are newer.
    pub fn take_in(&mut self, copy: &Snapshot) -> Result<Intake, Error> {
        let writer = Writer::lock(self.path())?;
        self.file_is_behind |= self.catch_up(&writer)?;
        self.mend_attachments_from(copy);
        let (ours, theirs) = (&self.state, &copy.0);
        if !share_a_key(ours, theirs) {
            return Err(Error::UnrelatedCopy);
        }
        if self.has_retired_key_of(&theirs.header) {
            return Ok(Intake::Retired);
        }
        let mut next = ours.clone();
        match ours.payload.security.lineage_of(&theirs.payload.security) {
            Lineage::SameOrOlder if ours.key.generation == theirs.key.generation => {}
            Lineage::Newer => {
                (next.header, next.key) = (theirs.header.clone(), theirs.key.clone());
                next.payload.security = theirs.payload.security.clone();
            }
            Lineage::SameOrOlder => return Ok(Intake::Forked),
            // No question for the user, unless each side changed the password or the routes.
            Lineage::Forked => match (covers(ours, theirs), covers(theirs, ours)) {
                (false, false) => return Ok(Intake::Forked),
                // Either side picks the same sections.
                (true, true) => {
                    next.payload
                        .security
                        .join(&theirs.payload.security, |ours, theirs| theirs > ours);
                }
                (true, false) => next.payload.security.join(&theirs.payload.security, |_, _| false),
                (false, true) => {
                    (next.header, next.key) = (theirs.header.clone(), theirs.key.clone());
                    next.payload.security.join(&theirs.payload.security, |_, _| true);
                }
            },
        }
        next.payload.merge_contents(&theirs.payload);
        next.payload.drop_unused_attachments();
        let added = next.payload.attachments.iter_mut();
        self.load_attachments(added.filter(|blob| ours.payload.blob(blob.id).is_none()))?;
        self.sign(&mut next);

        let changed = !next.payload.holds_the_same(&ours.payload);
        let copy_is_behind = !next.payload.holds_the_same(&theirs.payload)
            || Self::has_damaged_attachment(copy, &next.payload);
        // What replaces the copy must outnumber it, or other devices would see a rollback.
        let is_outnumbered = copy_is_behind && copy.save_number() >= ours.payload.save_number;
        if changed || is_outnumbered || self.file_is_behind {
            self.save(&writer, next, true)?;
        }
        Ok(Intake::Merged { changed, copy_is_behind })
    }

    /// What merging `copy` would do: each item that it changes, as it is now and as it would be.
    #[allow(clippy::type_complexity)]
    pub fn differences(&self, copy: &Snapshot) -> Vec<(Option<Arc<Item>>, Option<Arc<Item>>)> {
        let (ours, mut merged) = (&self.state.payload.items, self.state.payload.clone());
        merged.merge_items(&copy.0.payload);
        let ids: BTreeSet<&Id> = ours.keys().chain(merged.items.keys()).collect();
        let pairs =
            ids.into_iter().map(|id| (ours.get(id).cloned(), merged.items.get(id).cloned()));
        pairs.filter(|(now, then)| now != then).collect()
    }

    /// Saves again if need be, so that this vault can replace a copy with that save number.
    pub fn outnumber(&mut self, theirs: u64) -> Result<(), Error> {
        self.update(|transaction| {
            // A holder of a retired key chose that number, and must not be able to exhaust it.
            const LONGEST_LEAP: u64 = 1 << 32;
            let ours = &mut transaction.payload.save_number;
            transaction.changed = theirs >= *ours;
            *ours = theirs.clamp(*ours, ours.saturating_add(LONGEST_LEAP));
            Ok(())
        })
    }

    /// The current key, the one that it replaced, then the other earlier ones.
    pub fn keys_newest_first(&self) -> Vec<&Key> {
        let mut earlier: Vec<_> = self.state.payload.security.earlier_keys.iter().collect();
        earlier.sort_by_key(|(id, _)| Some(**id) != self.key().generation.parent);
        [&self.key().key].into_iter().chain(earlier.into_iter().map(|(_, key)| key)).collect()
    }

    pub fn knows_key_of(&self, header: &Header) -> bool {
        self.key_for(header).is_some()
    }

    pub fn has_retired_key_of(&self, header: &Header) -> bool {
        self.state.payload.security.earlier_keys.contains_key(&header.generation.id)
    }

    pub fn save_number(&self) -> u64 {
        self.state.payload.save_number
    }

    /// What a server holds of this vault: the file up to its attachments, freshly sealed.
    pub fn sealed_start(&self) -> Result<Vec<u8>, Error> {
        file::seal(&mut self.header().clone(), &self.state.payload, &self.key().key)
    }

    /// The SHA-256 of each sealed attachment, in the file's order.
    pub fn attachment_digests(&self) -> impl Iterator<Item = &Bytes> {
        self.state.payload.attachments.iter().map(|blob| &blob.digest)
    }

    pub fn sealed_attachment(&self, digest: &[u8]) -> Result<Vec<u8>, Error> {
        let mut blobs = self.state.payload.attachments.iter();
        let blob = blobs.find(|blob| *blob.digest == *digest).ok_or(Error::NoSuchAttachment)?;
        let from_backups = || self.blob_from_backups(blob.id)?.verified_bytes();
        blob.verified_bytes().or_else(from_backups).ok_or(Error::AttachmentDamaged)
    }

    /// Writes this vault to `path`, unless `may_replace`, asked under that file's lock, says no.
    pub fn publish(&self, path: &Path, may_replace: impl FnOnce() -> bool) -> Result<bool, Error> {
        let attachments = self.whole_attachments(path)?;
        let writer = Writer::lock(path)?;
        let replaces = may_replace();
        if replaces {
            writer.replace(&self.sealed_start()?, &attachments)?;
        }
        Ok(replaces)
    }
}

impl Snapshot {
    /// The key of a file of the same vault, if it is this copy's or one that this copy replaced.
    pub fn key_of(&self, header: &Header) -> Option<Key> {
        let is_own = self.0.key.generation == header.generation;
        is_own.then(|| self.0.key.key.clone()).or_else(|| self.earlier_key(header))
    }

    /// Writes the copy out as a whole file, fetching its attachments. Never overwrites.
    pub fn write_to(&self, path: &Path) -> Result<(), Error> {
        let writer = Writer::lock_creating_folder(path)?;
        if path.symlink_metadata().is_ok() {
            return Err(Error::VaultExists(path.to_owned()));
        }
        let Opened { mut header, mut payload, key } = self.0.clone();
        payload.attachments.iter_mut().try_for_each(|blob| blob.load())?;
        writer
            .replace(&file::seal(&mut header, &payload, &key.key)?, &payload.attachments)
            .map(drop)
    }
}

impl Transaction {
    /// Takes in the other side of a fork, from [`Vault::with_attachments`], as part of the
    /// rotation that ends it. Where both sides changed a section, `theirs_stays` decides.
    pub fn join_fork(&mut self, other: &Snapshot, theirs_stays: bool) {
        let Opened { payload, key, .. } = &other.0;
        self.payload.merge_contents(payload);
        self.payload.security.join(&payload.security, |_, _| theirs_stays);
        self.payload.security.earlier_keys.insert(key.generation.id, key.key.clone());
        self.changed = true;
    }
}

/// Anyone can write a file with this vault's id. Only a relative has one of its keys.
fn share_a_key(ours: &Opened, theirs: &Opened) -> bool {
    let earlier = &ours.payload.security.earlier_keys;
    let mut their_keys = theirs.payload.security.earlier_keys.values().chain([&theirs.key.key]);
    ours.key.vault == theirs.key.vault
        && their_keys.any(|key| *key == ours.key.key || earlier.values().any(|ours| ours == key))
}

/// Whether `one`'s password and routes are the same as `other`'s, or were made knowing them.
fn covers(one: &Opened, other: &Opened) -> bool {
    let (security, generation) = (&one.payload.security, other.key.generation.id);
    let has_key =
        one.key.generation.id == generation || security.earlier_keys.contains_key(&generation);
    let has_same_slots = one.header.password == other.header.password
        && one.header.recovery == other.header.recovery;
    has_same_slots || (has_key && security.has_seen_routes_of(&other.payload.security))
}
