//! Adds a file's items in one save, and takes them out again.

use std::path::{Path, PathBuf};

use serde::Serialize;
use sparekey_vault::{Id, Version};
use ts_rs::TS;

use super::{ImportPreview, Source, error::TransferError};
use crate::{Engine, Error};

#[derive(Clone, Debug, Serialize, TS)]
pub struct ImportOutcome {
    pub imported: usize,
    pub duplicates: usize,
    pub warnings: Vec<String>,
}

#[derive(Debug, PartialEq, Eq, Serialize, TS)]
pub struct UndoOutcome {
    pub removed: usize,
    /// Items that were changed after the import. Undoing it must not undo that work.
    pub kept: usize,
}

pub(super) struct Receipt {
    outcome: ImportOutcome,
    added: Vec<(Id, Version)>,
    plain_text_file: Option<PathBuf>,
}

impl Engine {
    /// Holds on to `source` for [`Engine::import_previewed`], until the vault locks.
    pub fn preview_import(&mut self, source: Source) -> Result<ImportPreview, Error> {
        let session = self.session_mut()?;
        let preview = ImportPreview::of(&source.import, &source.import.novelty(&session.vault));
        session.transfer.previewed = Some(source);
        Ok(preview)
    }

    pub fn import_previewed(
        &mut self,
        progress: impl FnMut(usize, usize),
    ) -> Result<ImportOutcome, Error> {
        let source = self.session_mut()?.transfer.previewed.take();
        self.import(source.ok_or(TransferError::NothingPreviewed)?, progress)
    }

    /// Adds every new item or, on any failure, none. `progress` hears how many of how many.
    pub fn import(
        &mut self,
        source: Source,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<ImportOutcome, Error> {
        let Source { path, mut import } = source;
        self.reload()?;
        let novelty = import.novelty(self.vault()?);
        let total = novelty.iter().filter(|is_new| **is_new).count();
        let outcome = ImportOutcome {
            imported: total,
            duplicates: import.repeats + novelty.len() - total,
            warnings: std::mem::take(&mut import.warnings),
        };
        let plain_text_file = import.is_plain_text.then_some(path);
        let mut added = Vec::with_capacity(total);
        self.vault_mut()?.update(|transaction| {
            import.store(&novelty, transaction, |item| {
                added.push((item.id(), item.version()));
                progress(added.len(), total);
            })
        })?;
        self.session_mut()?.transfer.last =
            Some(Receipt { outcome: outcome.clone(), added, plain_text_file });
        Ok(outcome)
    }

    /// The import that [`Engine::undo_import`] would undo.
    pub fn last_import(&self) -> Option<&ImportOutcome> {
        self.receipt().map(|receipt| &receipt.outcome)
    }

    /// Deletes the last import's items for good, but for those that were changed since.
    pub fn undo_import(&mut self) -> Result<UndoOutcome, Error> {
        let added = self.receipt().ok_or(TransferError::NothingToUndo)?.added.clone();
        let outcome = self.update(|transaction| {
            let mut outcome = UndoOutcome { removed: 0, kept: 0 };
            for (id, version) in &added {
                match transaction.item(*id).map(|item| item.version() == *version) {
                    Ok(true) => {
                        transaction.delete(*id)?;
                        outcome.removed += 1;
                    }
                    Ok(false) => outcome.kept += 1,
                    Err(_) => {}
                }
            }
            Ok(outcome)
        })?;
        self.session_mut()?.transfer.last = None;
        Ok(outcome)
    }

    /// The last import's file, if it is unencrypted and still there.
    pub fn exposed_import_file(&self) -> Option<&Path> {
        self.receipt()?.plain_text_file.as_deref().filter(|path| path.is_file())
    }

    /// Deletes [`Engine::exposed_import_file`]. The import can then no longer be undone, since the
    /// vault may hold the only copy of its items.
    pub fn delete_exposed_import_file(&mut self) -> Result<(), Error> {
        if let Some(path) = self.exposed_import_file() {
            let deleted = path.canonicalize().and_then(std::fs::remove_file);
            deleted.map_err(|cause| TransferError::Undeletable(path.to_owned(), cause))?;
        }
        self.session_mut()?.transfer.last = None;
        Ok(())
    }

    /// Drops a previewed file from memory.
    pub fn cancel_import(&mut self) {
        if let Ok(session) = self.session_mut() {
            session.transfer.previewed = None;
        }
    }

    /// Gives up the chance to undo the last import.
    pub fn keep_import(&mut self) {
        if let Ok(session) = self.session_mut() {
            session.transfer.last = None;
        }
    }

    fn receipt(&self) -> Option<&Receipt> {
        self.session().ok()?.transfer.last.as_ref()
    }
}
