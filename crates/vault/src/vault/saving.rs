//! Creating and saving. Memory changes only once the disk has.

use std::sync::Arc;

use serde_json::Value;
use sparekey_crypto::{Cipher, PasswordKeys};

use super::Vault;
use crate::{
    Clock, Error, Header, Location, Transaction, VaultKey,
    attachment::Source,
    file::{self, Opened},
    limits,
    payload::Payload,
    store::Writer,
};

/// Everything that stands between a file and its contents.
pub struct Protection<'a> {
    pub key: VaultKey,
    pub password: &'a PasswordKeys,
    pub cipher: Cipher,
    /// The routes, already sealed to `key`.
    pub recovery: Value,
}

impl Protection<'_> {
    fn over(self, payload: Payload) -> Opened {
        let header = Header::new(&self.key, self.password, self.cipher, self.recovery);
        Opened { header, payload, key: self.key }
    }
}

impl Vault {
    /// Never overwrites.
    pub fn create(
        location: Location,
        protection: Protection,
        clock: Arc<dyn Clock>,
        fill: impl FnOnce(&mut Transaction),
    ) -> Result<Self, Error> {
        let writer = Writer::lock_creating_folder(location.path())?;
        if location.path().symlink_metadata().is_ok() {
            return Err(Error::VaultExists(location.path().to_owned()));
        }
        let mut transaction = Transaction::new(Payload::default(), clock.now());
        fill(&mut transaction);
        let state = protection.over(transaction.payload);
        let mut vault = Self::new(location, clock, state.clone());
        vault.save(&writer, state, transaction.backed_up)?;
        Ok(vault)
    }

    /// Applies `change` on top of any outside change and saves. When this returns `Ok` the change
    /// is durable; on an error neither the file nor this vault has it.
    pub fn update<T, E: From<Error>>(
        &mut self,
        change: impl FnOnce(&mut Transaction) -> Result<T, E>,
    ) -> Result<T, E> {
        let writer = Writer::lock(self.path())?;
        let file_is_behind = self.catch_up(&writer)?;
        let mut transaction = self.transaction();
        let outcome = change(&mut transaction)?;
        if transaction.changed || file_is_behind {
            let (header, key) = (self.header().clone(), self.key().clone());
            let state = Opened { header, payload: transaction.payload, key };
            self.save(&writer, state, transaction.backed_up)?;
        }
        Ok(outcome)
    }

    /// Replaces the password slot and the routes in one save. `protection.key` is the current
    /// key or its [`VaultKey::rotated`]. Refused if the settings are no longer at `based_on`.
    pub fn change_protection(
        &mut self,
        based_on: u64,
        protection: Protection,
        change: impl FnOnce(&mut Transaction),
    ) -> Result<(), Error> {
        let writer = Writer::lock(self.path())?;
        self.catch_up(&writer)?;
        let (current, next) = (self.key().generation, protection.key.generation);
        let rotates = next.parent == Some(current.id);
        if self.security_revision() != based_on || !(rotates || next == current) {
            return Err(Error::SecurityChanged);
        }
        let mut transaction = self.transaction();
        change(&mut transaction);
        let security = &mut transaction.payload.security;
        security.note_change();
        if rotates {
            security.earlier_keys.insert(current.id, self.key().key.clone());
        }
        let mut state = protection.over(transaction.payload);
        state.header.earlier = state.payload.security.earlier_keys.keys().copied().collect();
        state.header.unknown = self.header().unknown.clone();
        self.save(&writer, state, transaction.backed_up)
    }

    pub(super) fn sign(&self, state: &mut Opened) {
        if let Some(computer) = self.computer {
            state.payload.computers.note(computer, &state.header);
        }
    }

    fn transaction(&self) -> Transaction {
        Transaction::new(self.state.payload.clone(), self.clock.now())
    }

    pub(super) fn save(
        &mut self,
        writer: &Writer,
        mut next: Opened,
        backed_up: bool,
    ) -> Result<(), Error> {
        if next.payload.items.len() > limits::ITEMS {
            return Err(Error::TooManyItems);
        }
        next.payload.saved_at = self.clock.now();
        next.payload.saved_by = gethostname::gethostname().to_string_lossy().into_owned();
        next.payload.save_number = next.payload.save_number.saturating_add(1);
        next.payload.drop_unused_attachments();
        self.sign(&mut next);
        let start = file::seal(&mut next.header, &next.payload, &next.key.key)?;
        let saved = Arc::new(writer.replace(&start, &next.payload.attachments)?);

        let mut offset = start.len() as u64;
        for blob in &mut next.payload.attachments {
            blob.source = Source::File(Arc::clone(&saved), offset);
            offset += blob.length;
        }
        (self.state, self.file_is_behind) = (next, false);
        self.note_attachment_problem();
        if backed_up {
            self.backup_problem = self.location.backups().add(&saved, self.saved_at()).err();
        }
        Ok(())
    }
}
