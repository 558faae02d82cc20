//! What happens when the file is no longer the one this vault last read or wrote.

use std::sync::Arc;

use super::Vault;
use crate::{
    Error, SealedVault,
    attachment::Source,
    file::{self, Opened},
    security::Lineage,
    store::Writer,
};

impl Vault {
    /// Takes in what another program saved. Returns whether there was anything. If that was an
    /// older file, the merge is saved over it: otherwise locking would lose what it lacks.
    pub fn reload(&mut self) -> Result<bool, Error> {
        let reloaded = self.read_again()?;
        if self.file_is_behind {
            self.update(|_| Ok::<(), Error>(()))?;
        }
        Ok(reloaded)
    }

    fn read_again(&mut self) -> Result<bool, Error> {
        if file::is_same_save(self.path(), self.header()) {
            return Ok(false);
        }
        let outside = self.read_outside()?;
        self.absorb(outside);
        Ok(true)
    }

    /// Like `reload`, before a save. Returns whether the file may lack something that is here.
    pub(super) fn catch_up(&mut self, writer: &Writer) -> Result<bool, Error> {
        match self.read_again() {
            Ok(_) => {
                self.mend_blank_attachments();
                return Ok(self.file_is_behind);
            }
            // What is in memory is whole, so the save repairs the file.
            Err(Error::VaultMissing(_)) => {}
            Err(Error::Damaged(_) | Error::NotAVault | Error::Tampered) => {
                writer.keep_damaged_file()?;
            }
            Err(other) => return Err(other),
        }
        self.secure_attachments(None);
        Ok(true)
    }

    fn read_outside(&self) -> Result<Opened, Error> {
        let sealed = SealedVault::read(self.path())?;
        if sealed.header().vault != self.header().vault {
            return Err(Error::DifferentVault(self.path().to_owned()));
        }
        let key = self.key_for(sealed.header()).ok_or(Error::KeysChanged)?;
        sealed.open(key)
    }

    fn absorb(&mut self, outside: Opened) {
        let lacks_attachment = self.secure_attachments(Some(&outside));
        // An old copy put back in place gives its items, never its password or routes.
        let is_newer = outside.key.generation == self.key().generation
            && self.state.payload.security.lineage_of(&outside.payload.security) == Lineage::Newer;
        let ours = &mut self.state;
        if is_newer {
            ours.header = outside.header;
            ours.payload.security = outside.payload.security.clone();
        } else {
            ours.header.save_salt = outside.header.save_salt;
        }
        ours.payload.saved_at = outside.payload.saved_at;
        ours.payload.merge_contents(&outside.payload);
        self.file_is_behind = lacks_attachment || !ours.payload.holds_the_same(&outside.payload);
    }

    /// The old file may have been overwritten in place, so nothing is copied from it unchecked.
    /// Returns whether `outside` has an attachment damaged that is whole here.
    fn secure_attachments(&mut self, outside: Option<&Opened>) -> bool {
        let (mut blobs, mut is_better) = (self.state.payload.attachments.clone(), false);
        for blob in &mut blobs {
            let theirs = outside.and_then(|outside| outside.payload.blob(blob.id));
            if let Some(mut theirs) = theirs.cloned()
                && theirs.check()
            {
                *blob = theirs;
                continue;
            }
            // If fetching fails the save must fail, not go ahead without it.
            if matches!(blob.source, Source::Remote(_)) {
                continue;
            }
            let from_backups = || self.blob_from_backups(blob.id)?.verified_bytes();
            blob.source = match (blob.verified_bytes().or_else(from_backups), theirs) {
                (Some(sealed), _) => Source::Memory(Arc::new(sealed)),
                (None, Some(theirs)) => theirs.source.clone(),
                (None, None) => Source::Lost,
            };
            is_better |= blob.check() && theirs.is_some();
        }
        self.state.payload.attachments = blobs;
        self.note_attachment_problem();
        is_better
    }
}
