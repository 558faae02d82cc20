//! Edits under a replaced key. They may be another device's, or those of someone who was shut
//! out, so they are kept aside until the user has looked at them.

use std::{fs, path::PathBuf};

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Id, sha256};
use sparekey_vault::{Item, Snapshot};

use super::{SaveSummary, SyncQuestion, error::SyncError};
use crate::{Engine, Error, settings::Section};

const MOST_REMEMBERED: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[ts(rename = "SyncDifference")]
pub struct Difference {
    pub id: Id,
    pub title: String,
    pub kind: DifferenceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SyncDifferenceKind")]
pub enum DifferenceKind {
    Added,
    PasswordChanged,
    WebsiteChanged,
    Changed,
    Deleted,
}

/// The salts of saves that were put up for review, since a conflicted copy stays in its folder.
#[derive(Default, Serialize, Deserialize)]
struct Reviewed(Vec<Bytes>);

impl Section for Reviewed {
    const NAME: &'static str = "sync-reviewed";
}

impl Engine {
    /// Merges the edits of a [`SyncQuestion::Review`], or discards them.
    pub fn settle_review(&mut self, name: &str, accept: bool) -> Result<(), Error> {
        let mut files = self.review_files()?.into_iter();
        let path = files.find(|path| path.ends_with(name)).ok_or(SyncError::QuestionSettled)?;
        let vault = self.vault_mut()?;
        if accept {
            vault.merge(&vault.read_copy(&path, None)?)?;
        }
        // If it cannot be removed, the user is merely asked again.
        let _ = fs::remove_file(path);
        Ok(())
    }

    pub(super) fn keep_for_review(&mut self, copy: &Snapshot) -> Result<(), Error> {
        let (Reviewed(mut salts), salt) = (self.settings().get(), &copy.header().save_salt);
        if salts.contains(salt) || self.vault()?.differences(copy).is_empty() {
            return Ok(());
        }
        let path =
            self.review_folder()?.join(format!("{}.sparekey", hex::encode(&sha256(salt)[..8])));
        if !path.exists() {
            self.vault()?.with_attachments(copy)?.write_to(&path)?;
        }
        self.note_change();
        salts.insert(0, salt.clone());
        salts.truncate(MOST_REMEMBERED);
        self.settings().set(&Reviewed(salts))
    }

    pub(super) fn review_question(&self) -> Result<Option<SyncQuestion>, Error> {
        let vault = self.vault()?;
        for path in self.review_files()? {
            let Ok(copy) = vault.read_copy(&path, None) else { continue };
            let pairs = vault.differences(&copy);
            let differences: Vec<_> = pairs
                .iter()
                .filter_map(|(now, then)| describe(now.as_deref(), then.as_deref()))
                .collect();
            if differences.is_empty() {
                // The device that made the edits has since sent them under the current key.
                let _ = fs::remove_file(path);
                continue;
            }
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            return Ok(Some(SyncQuestion::Review {
                name,
                save: SaveSummary::of(&copy),
                differences,
            }));
        }
        Ok(None)
    }

    fn review_folder(&self) -> Result<PathBuf, Error> {
        Ok(self.home().path().join("review").join(self.vault()?.header().vault.to_string()))
    }

    fn review_files(&self) -> Result<Vec<PathBuf>, Error> {
        let entries = fs::read_dir(self.review_folder()?).into_iter().flatten().flatten();
        let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        files.retain(|path| path.extension().is_some_and(|ending| ending == "sparekey"));
        files.sort();
        Ok(files)
    }
}

fn describe(now: Option<&Item>, then: Option<&Item>) -> Option<Difference> {
    let kind = match (now, then) {
        (None, _) => DifferenceKind::Added,
        (_, None) => DifferenceKind::Deleted,
        (Some(now), Some(then)) if then.is_trashed() && !now.is_trashed() => {
            DifferenceKind::Deleted
        }
        // First, because a changed address is how a password would be led to the wrong site.
        (Some(now), Some(then)) if now.urls().ne(then.urls()) => DifferenceKind::WebsiteChanged,
        (Some(now), Some(then)) if now.password() != then.password() => {
            DifferenceKind::PasswordChanged
        }
        _ => DifferenceKind::Changed,
    };
    let item = now.or(then)?;
    Some(Difference { id: item.id(), title: item.title().to_owned(), kind })
}
