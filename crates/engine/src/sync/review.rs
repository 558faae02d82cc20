//! Edits under a replaced key. They may be another device's, or those of someone who was shut
//! out, so they are kept aside until the user has looked at them.

use std::{fs, path::PathBuf};

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Id, sha256};
use sparekey_recovery::{Factor, FactorKind};
use sparekey_vault::{Item, Snapshot};

use super::{SaveSummary, SyncQuestion, error::SyncError};
use crate::{
    Change, Engine, Error,
    security::{setup_of_copy, subject},
    settings::Section,
};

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
    /// Not an item: trustees, a passkey or codes. See [`Engine::begin_keeping_review`].
    WayInAdded,
}

/// The salts of saves that were put up for review, since a conflicted copy stays in its folder.
#[derive(Default, Serialize, Deserialize)]
struct Reviewed(Vec<Bytes>);

impl Section for Reviewed {
    const NAME: &'static str = "sync-reviewed";
}

impl Engine {
    /// Merges the edits of a [`SyncQuestion::Review`], and stages the ways in that it lists on
    /// `change`. The question ends once that is saved.
    pub fn begin_keeping_review(&mut self, name: &str, change: &mut Change) -> Result<(), Error> {
        let copy = self.vault()?.read_copy(&self.review_file(name)?, None)?;
        self.ways_in_only_in(&copy)?.into_iter().for_each(|factor| change.setup.put_back(factor));
        Ok(self.vault_mut()?.merge(&copy).map(drop)?)
    }

    /// Merges the edits of a [`SyncQuestion::Review`], or discards them. Either way it drops the
    /// ways in that it lists.
    pub fn settle_review(&mut self, name: &str, accept: bool) -> Result<(), Error> {
        let path = self.review_file(name)?;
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
        if salts.contains(salt) || self.differences(copy)?.is_empty() {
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
            let differences = self.differences(&copy)?;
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

    fn differences(&self, copy: &Snapshot) -> Result<Vec<Difference>, Error> {
        let pairs = self.vault()?.differences(copy);
        let items =
            pairs.iter().filter_map(|(now, then)| describe(now.as_deref(), then.as_deref()));
        let mut added = self.ways_in_only_in(copy)?;
        added.dedup_by(|one, other| one.kind() == other.kind() && one.kind().is_paper());
        let ways_in = added.iter().map(|factor| Difference {
            id: factor.id(),
            title: subject(factor),
            kind: DifferenceKind::WayInAdded,
        });
        Ok(items.chain(ways_in).collect())
    }

    /// Papers and passkeys that were added to `copy`, and that this vault has never had.
    fn ways_in_only_in(&self, copy: &Snapshot) -> Result<Vec<Factor>, Error> {
        let ours = self.recovery_setup()?;
        let joined = ours.joined_with(&setup_of_copy(copy)?.confirmed());
        let is_wanted = |factor: &&Factor| match factor.kind() {
            FactorKind::Passkey => ours.factor(factor.id()).is_none(),
            kind => kind.is_paper() && !ours.has(kind),
        };
        Ok(joined.factors().filter(is_wanted).cloned().collect())
    }

    fn review_file(&self, name: &str) -> Result<PathBuf, Error> {
        let mut files = self.review_files()?.into_iter();
        Ok(files.find(|path| path.ends_with(name)).ok_or(SyncError::QuestionSettled)?)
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
