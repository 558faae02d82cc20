//! Noticing damaged attachments, and taking them from a copy that has them whole.
//!
//! Hashing them all would slow every save, so a save only samples them for the zeros that a crash
//! or an unfinished download leaves. Whatever crosses to or from another file is hashed.

use std::path::Path;

use super::{Snapshot, Vault};
use crate::{
    Error,
    attachment::{Blob, Condition, Source},
    payload::Payload,
};

impl Vault {
    /// Whether an attachment is known to be damaged, so that any other copy is worth fetching.
    pub fn lacks_attachments(&self) -> bool {
        self.attachment_problem.is_some()
    }

    /// Quick enough for every save.
    pub(super) fn mend_blank_attachments(&mut self) {
        self.mend(|blob| blob.condition != Condition::Damaged && blob.looks_blank(), None);
    }

    /// Hashes those that have not been found whole since the vault was unlocked.
    pub(super) fn mend_attachments_from(&mut self, copy: &Snapshot) {
        self.mend(
            |blob| blob.condition != Condition::Whole && !blob.check(),
            Some(&copy.0.payload),
        );
    }

    /// The next save writes what was mended.
    fn mend(&mut self, is_damaged: impl Fn(&mut Blob) -> bool, copy: Option<&Payload>) {
        let (mut mended, mut unsought) = (false, Vec::new());
        for (place, blob) in self.state.payload.attachments.iter_mut().enumerate() {
            // The backups were searched when it was first found damaged.
            let is_known = blob.condition == Condition::Damaged;
            if !is_damaged(blob) {
                continue;
            }
            blob.condition = Condition::Damaged;
            if copy.is_some_and(|copy| blob.mend_from(copy)) {
                mended = true;
            } else if !is_known {
                unsought.push((place, blob.clone()));
            }
        }
        self.search(None, unsought.iter_mut().map(|(_, blob)| blob).collect());
        for (place, blob) in unsought {
            mended |= blob.condition == Condition::Whole;
            self.state.payload.attachments[place] = blob;
        }
        self.file_is_behind |= mended;
        self.note_attachment_problem();
    }

    /// The attachments for a file that replaces `path`, which may be the last to have one whole.
    pub(super) fn whole_attachments(&self, path: &Path) -> Result<Vec<Blob>, Error> {
        let mut blobs = self.state.payload.attachments.clone();
        let damaged = blobs.iter_mut().filter_map(|blob| (!blob.check()).then_some(blob));
        match self.search(Some(path), damaged.collect()).first() {
            Some(lost) => Err(self.name_lost(lost)),
            None => Ok(blobs),
        }
    }

    /// Loads attachments of another copy, or else finds them in the backups.
    pub(super) fn load_attachments<'a>(
        &self,
        blobs: impl Iterator<Item = &'a mut Blob>,
    ) -> Result<(), Error> {
        let (mut failed, mut cause) = (Vec::new(), Ok(()));
        for blob in blobs {
            // After one failure the rest could each wait for a server that is down.
            if matches!(cause, Err(Error::AttachmentNotFetched(_))) {
                return cause;
            }
            if let Err(error) = blob.load() {
                cause = Err(error);
                failed.push(blob);
            }
        }
        if self.search(None, failed).is_empty() { Ok(()) } else { cause }
    }

    /// Whether `copy` is a file with a damaged attachment that `wanted` also lists.
    pub(super) fn has_damaged_attachment(copy: &Snapshot, wanted: &Payload) -> bool {
        let shared =
            copy.0.payload.attachments.iter().filter(|blob| wanted.blob(blob.id).is_some());
        shared
            .filter(|blob| matches!(blob.source, Source::File(..)))
            .any(|blob| !blob.clone().check())
    }

    pub(super) fn note_attachment_problem(&mut self) {
        let mut blobs = self.state.payload.attachments.iter();
        let lost = blobs.find(|blob| blob.condition == Condition::Damaged);
        self.attachment_problem = lost.map(|blob| self.name_lost(blob));
    }

    /// Mends what it can from `first` and the backups, and returns the rest.
    fn search<'a>(
        &self,
        first: Option<&Path>,
        mut damaged: Vec<&'a mut Blob>,
    ) -> Vec<&'a mut Blob> {
        if damaged.is_empty() {
            return damaged;
        }
        let backups = self.location.backups().list().into_iter().map(|backup| backup.path);
        for path in first.map(Path::to_owned).into_iter().chain(backups) {
            let Ok(copy) = self.read_copy(&path, None) else { continue };
            damaged.retain_mut(|blob| !blob.mend_from(&copy.0.payload));
            if damaged.is_empty() {
                break;
            }
        }
        damaged
    }

    fn name_lost(&self, blob: &Blob) -> Error {
        let holder = self.items().find(|item| item.attachment_ids().any(|id| id == blob.id));
        holder
            .map_or(Error::AttachmentDamaged, |item| Error::AttachmentLost(item.title().to_owned()))
    }
}
