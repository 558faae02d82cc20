//! An unlocked vault. What it shows is always what is durable on disk.

mod copies;
mod mending;
mod outside_changes;
mod saving;
mod syncing;

use std::{path::Path, sync::Arc};

use serde::de::DeserializeOwned;
use sparekey_crypto::{Cipher, Id, Key, labels};
use zeroize::Zeroizing;

pub use self::{copies::Snapshot, saving::Protection, syncing::Intake};
use crate::{
    AuditEvent, Clock, Computer, Error, Header, Item, Location, SealedVault, VaultKey,
    attachment::Blob, file::Opened,
};

/// For small data kept beside the vault, whatever the vault's own cipher.
const LOCAL_CIPHER: Cipher = Cipher::XChaCha20Poly1305;

pub struct Vault {
    location: Location,
    clock: Arc<dyn Clock>,
    state: Opened,
    backup_problem: Option<Error>,
    attachment_problem: Option<Error>,
    /// The file is an older one that was put in its place, or lacks an attachment that was mended.
    file_is_behind: bool,
    /// See [`Vault::sign_as`].
    computer: Option<Id>,
}

impl Vault {
    /// `sealed` is the file at `location`, and `key` came from its password slot or a route.
    pub fn open(
        location: Location,
        sealed: SealedVault,
        key: Key,
        clock: Arc<dyn Clock>,
    ) -> Result<Self, Error> {
        let mut vault = Self::new(location, clock, sealed.open(key)?);
        // One read finds a file whose end was never written.
        if vault.state.payload.attachments.last().is_some_and(Blob::ends_blank) {
            vault.mend_blank_attachments();
        }
        Ok(vault)
    }

    fn new(location: Location, clock: Arc<dyn Clock>, state: Opened) -> Self {
        Self {
            location,
            clock,
            state,
            backup_problem: None,
            attachment_problem: None,
            file_is_behind: false,
            computer: None,
        }
    }

    /// From now on each save says which keys this computer's file has, for the others to see.
    pub fn sign_as(&mut self, computer: Id) {
        self.computer = Some(computer);
    }

    /// The computers that have signed this vault's saves.
    pub fn computers(&self) -> impl Iterator<Item = (Id, &Computer)> {
        self.state.payload.computers.0.iter().map(|(id, computer)| (*id, computer))
    }

    pub fn location(&self) -> &Location {
        &self.location
    }

    pub fn path(&self) -> &Path {
        self.location.path()
    }

    pub fn header(&self) -> &Header {
        &self.state.header
    }

    pub fn key(&self) -> &VaultKey {
        &self.state.key
    }

    pub fn saved_at(&self) -> i64 {
        self.state.payload.saved_at
    }

    /// Why the last save has no whole backup, if it has none.
    pub fn backup_problem(&self) -> Option<&Error> {
        self.backup_problem.as_ref().or(self.attachment_problem.as_ref())
    }

    /// Trash included, in order of id. An item that did not change keeps its `Arc`.
    pub fn items(&self) -> impl ExactSizeIterator<Item = &Arc<Item>> + Clone {
        self.state.payload.items.values()
    }

    pub fn item(&self, id: Id) -> Result<&Arc<Item>, Error> {
        self.state.payload.items.get(&id).ok_or(Error::NoSuchItem)
    }

    /// Oldest first.
    pub fn audit_trail(&self) -> &[AuditEvent] {
        &self.state.payload.audit
    }

    /// One feature's security settings.
    pub fn section<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Error> {
        self.state.payload.security.section(name)
    }

    /// Grows with every change to the password, the routes or a section.
    pub fn security_revision(&self) -> u64 {
        self.state.payload.security.revision()
    }

    /// Falls back on the backups if the vault's own copy of the attachment is damaged.
    pub fn read_attachment(&self, id: Id) -> Result<Zeroizing<Vec<u8>>, Error> {
        let blob = self.state.payload.blob(id).ok_or(Error::NoSuchAttachment)?;
        blob.open().or_else(|| self.blob_from_backups(id)?.open()).ok_or(Error::AttachmentDamaged)
    }

    /// Seals an unfinished edit so that only this vault, unlocked, can read it.
    pub fn seal_draft(&self, draft: &[u8]) -> Vec<u8> {
        LOCAL_CIPHER.seal(&self.key().key.derive(&[], labels::DRAFT), &[], draft)
    }

    /// Also opens what was sealed before a rotation.
    pub fn open_draft(&self, sealed: &[u8]) -> Option<Zeroizing<Vec<u8>>> {
        let earlier = self.state.payload.security.earlier_keys.values();
        let mut keys = [&self.key().key].into_iter().chain(earlier);
        keys.find_map(|key| LOCAL_CIPHER.open(&key.derive(&[], labels::DRAFT), &[], sealed).ok())
    }

    /// The key of a file of this vault, if it is the current one or an earlier one.
    fn key_for(&self, header: &Header) -> Option<Key> {
        let generation = header.generation.id;
        let current = Some(&self.key().key).filter(|_| generation == self.key().generation.id);
        current.or_else(|| self.state.payload.security.earlier_keys.get(&generation)).cloned()
    }
}
