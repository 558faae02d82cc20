//! An unfinished edit, sealed so that it survives a lock or a restart.

use std::{collections::BTreeMap, fs, path::PathBuf};

use serde::{Deserialize, Serialize};
use sparekey_crypto::Id;
use zeroize::Zeroizing;

use crate::{Engine, Error, items::Edit, vault::private_file};

/// The sealed draft of each vault. Memory keeps it when the disk is too full to.
#[derive(Default)]
pub(crate) struct Draft(BTreeMap<Id, Vec<u8>>);

#[derive(Serialize, Deserialize)]
pub(crate) struct Unfinished {
    pub edit: Edit,
    /// Where the attachments that are not in the vault yet are. A window never names a path.
    pub files: BTreeMap<Id, PathBuf>,
}

impl Engine {
    pub fn draft(&self) -> Option<Edit> {
        self.unfinished().map(|unfinished| unfinished.edit)
    }

    pub fn keep_draft(&mut self, edit: Edit) -> Result<(), Error> {
        self.keep_unfinished(&Unfinished { edit, files: self.draft_files() })
    }

    pub fn discard_draft(&mut self) -> Result<(), Error> {
        let vault = self.vault()?.header().vault;
        // An empty draft hides a file that could not be removed.
        self.draft.0.insert(vault, Vec::new());
        let _ = fs::remove_file(self.draft_path(vault));
        Ok(())
    }

    pub(crate) fn draft_files(&self) -> BTreeMap<Id, PathBuf> {
        self.unfinished().map(|unfinished| unfinished.files).unwrap_or_default()
    }

    pub(crate) fn keep_unfinished(&mut self, unfinished: &Unfinished) -> Result<(), Error> {
        let vault = self.vault()?;
        // Only a path that is not Unicode has no JSON, and attaching refuses those.
        let json = Zeroizing::new(serde_json::to_vec(unfinished).expect("a draft is plain JSON"));
        let (id, sealed) = (vault.header().vault, vault.seal_draft(&json));
        let _ = private_file::replace(&self.draft_path(id), &sealed);
        self.draft.0.insert(id, sealed);
        Ok(())
    }

    fn unfinished(&self) -> Option<Unfinished> {
        let vault = self.vault().ok()?;
        let id = vault.header().vault;
        let sealed =
            self.draft.0.get(&id).cloned().or_else(|| fs::read(self.draft_path(id)).ok())?;
        serde_json::from_slice(&vault.open_draft(&sealed)?).ok()
    }

    fn draft_path(&self, vault: Id) -> PathBuf {
        self.home().path().join("drafts").join(vault.to_string())
    }
}
