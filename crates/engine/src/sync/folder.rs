//! Sync through a folder that something else carries between devices. The folder holds a copy;
//! the working file stays on the local disk, so nothing that happens there can harm it.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Id};
use sparekey_vault::{Header, Location, SealedVault};

use super::{Receipt, error::SyncError};
use crate::{Engine, Error, home::free_path, settings::Section};

/// How long an unreadable file may be taken for one that is still arriving.
const ARRIVAL_SECONDS: i64 = 600;
const MOST_ATTEMPTS: usize = 3;

/// For each vault on this computer, its copy in a sync folder.
#[derive(Default, Serialize, Deserialize)]
struct SyncFiles(BTreeMap<PathBuf, PathBuf>);

impl Section for SyncFiles {
    const NAME: &'static str = "sync-folders";
}

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct FolderStatus {
    pub file: PathBuf,
    /// Since the vault was unlocked.
    pub synced_at: Option<i64>,
    pub problem: Option<Error>,
}

/// A file's length and time, which tell cheaply whether it is worth reading again.
type Listing = BTreeMap<PathBuf, (u64, Option<SystemTime>)>;

#[derive(Default)]
pub(super) struct Progress {
    /// The folder and this vault's save, as they were when last in step.
    settled: Option<(Listing, Bytes)>,
    unreadable_since: Option<i64>,
    synced_at: Option<i64>,
    problem: Option<Error>,
}

impl Engine {
    /// The copy in the sync folder of the vault at `vault`, locked or not.
    pub fn sync_file(&self, vault: &Path) -> Option<PathBuf> {
        self.settings().get::<SyncFiles>().0.remove(vault)
    }

    pub fn folder_status(&self) -> Result<Option<FolderStatus>, Error> {
        let Progress { synced_at, problem, .. } = &self.session()?.sync.folder;
        let file = self.sync_file(self.vault()?.path());
        Ok(file.map(|file| FolderStatus { file, synced_at: *synced_at, problem: problem.clone() }))
    }

    /// Joins this vault's copy in `folder`, or puts one there, and syncs.
    pub fn start_folder_sync(&mut self, folder: &Path) -> Result<(), Error> {
        let unreachable = |cause| SyncError::SyncFolderUnreachable(folder.to_owned(), cause);
        let folder = folder.canonicalize().map_err(unreachable)?;
        let (path, id) = (self.vault()?.path().to_owned(), self.vault()?.header().vault);
        if path.parent() == Some(&folder) {
            return Err(SyncError::SyncFolderIsHome.into());
        }
        let mut copies: Vec<PathBuf> = list(&folder, "")?.into_keys().collect();
        copies
            .retain(|copy| SealedVault::read(copy).is_ok_and(|sealed| sealed.header().vault == id));
        // Sync programs name a conflicted copy by adding to the name.
        let existing = copies.into_iter().min_by_key(|copy| copy.as_os_str().len());
        self.set_sync_file(&path, Some(existing.unwrap_or_else(|| free_path(&folder, &path))))?;
        self.sync_folder()
    }

    /// The copy stays in the folder.
    pub fn stop_folder_sync(&mut self) -> Result<(), Error> {
        let path = self.vault()?.path().to_owned();
        self.release(|held| Path::new(&held.source).is_absolute())?;
        self.set_sync_file(&path, None)
    }

    /// On a new device: makes a local vault of a sync folder's file, and returns its path.
    pub fn join_sync_folder(&mut self, file: &Path) -> Result<PathBuf, Error> {
        let file = self.home().locate(file).path().to_owned();
        let SyncFiles(files) = self.settings().get();
        if let Some((joined, _)) =
            files.into_iter().find(|(vault, copy)| *copy == file && vault.exists())
        {
            return Ok(joined);
        }
        let location = self.home().locate(&free_path(self.home().path(), &file));
        location.replace_with(&file)?;
        self.set_sync_file(location.path(), Some(file))?;
        Ok(location.path().to_owned())
    }

    /// Merges both ways.
    pub fn sync_folder(&mut self) -> Result<(), Error> {
        self.progress()?.settled = None;
        self.note_change();
        self.poll_folder()
    }

    /// Like [`Engine::sync_folder`], but reads no file whose length and time are unchanged.
    pub fn poll_folder(&mut self) -> Result<(), Error> {
        let file = self.sync_file(self.vault()?.path()).ok_or(SyncError::NoSyncFolder)?;
        let outcome = self.reload().and_then(|_| self.exchange(&file));
        let problem = outcome.clone().err();
        if std::mem::replace(&mut self.progress()?.problem, problem.clone()) != problem {
            self.note_change();
        }
        outcome
    }

    /// The folder's readable copies of the vault with this header.
    pub(super) fn folder_copies(
        &self,
        location: &Location,
        header: &Header,
    ) -> Vec<(String, SealedVault)> {
        let files = self.sync_file(location.path()).and_then(|file| list_copies(&file).ok());
        let read =
            |path: PathBuf| Some((path.display().to_string(), SealedVault::read(&path).ok()?));
        let copies = files.unwrap_or_default().into_keys().filter_map(read);
        copies.filter(|(_, copy)| copy.header().vault == header.vault).collect()
    }

    fn exchange(&mut self, file: &Path) -> Result<(), Error> {
        for _ in 0..MOST_ATTEMPTS {
            let listing = list_copies(file)?;
            let save = self.vault()?.header().save_salt.clone();
            let settled = self.progress()?.settled.take();
            if settled.as_ref().is_some_and(|settled| (&settled.0, &settled.1) == (&listing, &save))
            {
                self.progress()?.settled = settled;
                return Ok(());
            }
            self.release(|held| {
                Path::new(&held.source).is_absolute()
                    && !listing.contains_key(Path::new(&held.source))
            })?;
            // Conflicted copies come first, so that one push carries what they add. One that is
            // unreadable or not this vault's is not ours to worry about.
            let known = settled.map(|(listing, _)| listing).unwrap_or_default();
            for (copy, _) in listing
                .iter()
                .filter(|(copy, stamp)| *copy != file && known.get(*copy) != Some(stamp))
            {
                if let Ok(sealed) = SealedVault::read(copy) {
                    match self.receive(&copy.display().to_string(), sealed, 0) {
                        Err(error) if error.class != crate::Class::Damaged => return Err(error),
                        _ => {}
                    }
                }
            }
            if self.exchange_with_main_file(file, &listing)? {
                return Ok(());
            }
        }
        Ok(())
    }

    /// Returns false if another device wrote the file meanwhile.
    fn exchange_with_main_file(&mut self, file: &Path, listing: &Listing) -> Result<bool, Error> {
        let received = SealedVault::read(file).map_err(Error::from);
        let push = match received
            .and_then(|sealed| self.receive(&file.display().to_string(), sealed, 0))
        {
            Ok(Receipt::Taken { push, .. }) => push,
            Ok(Receipt::Held) => false,
            Err(error) if error.code == "vault_missing" => true,
            Err(error) if ["damaged", "not_a_vault", "tampered"].contains(&error.code) => {
                self.set_aside_when_overdue(file)?;
                return Ok(false);
            }
            Err(error) => return Err(error),
        };
        if push {
            self.check_fit_to_publish()?;
        }
        let is_unchanged = || list_copies(file).is_ok_and(|now| now.get(file) == listing.get(file));
        if push && !self.vault()?.publish(file, is_unchanged)? {
            return Ok(false);
        }
        if push {
            // Only the recovery centre's list of copies depends on it.
            let _ = self.note_copy(file);
        }
        // After a push the listing is out of date, so the next round reads the file back once.
        let (settled, now) =
            (Some((listing.clone(), self.vault()?.header().save_salt.clone())), self.now());
        *self.progress()? = Progress {
            settled,
            synced_at: Some(now),
            unreadable_since: None,
            problem: self.progress()?.problem.take(),
        };
        Ok(true)
    }

    fn set_aside_when_overdue(&mut self, file: &Path) -> Result<(), Error> {
        let now = self.now();
        if now - *self.progress()?.unreadable_since.get_or_insert(now) < ARRIVAL_SECONDS {
            return Err(SyncError::SyncFileIncomplete(file.to_owned()).into());
        }
        let aside = file.with_extension(format!("damaged-{}", &Id::random().to_string()[..8]));
        Ok(fs::rename(file, aside)
            .map_err(|cause| SyncError::SyncFolderUnreachable(file.to_owned(), cause))?)
    }

    fn set_sync_file(&mut self, vault: &Path, file: Option<PathBuf>) -> Result<(), Error> {
        let SyncFiles(mut files) = self.settings().get();
        files.remove(vault);
        files.extend(file.map(|file| (vault.to_owned(), file)));
        self.settings().set(&SyncFiles(files))?;
        if let Ok(progress) = self.progress() {
            *progress = Progress::default();
        }
        self.note_change();
        Ok(())
    }

    fn progress(&mut self) -> Result<&mut Progress, Error> {
        Ok(&mut self.session_mut()?.sync.folder)
    }
}

/// The sync file and whatever may be a conflicted copy of it.
fn list_copies(file: &Path) -> Result<Listing, SyncError> {
    list(file.parent().unwrap_or(file), &file.file_stem().unwrap_or_default().to_string_lossy())
}

fn list(folder: &Path, prefix: &str) -> Result<Listing, SyncError> {
    let entries = fs::read_dir(folder)
        .map_err(|cause| SyncError::SyncFolderUnreachable(folder.to_owned(), cause))?;
    let stamped = entries.flatten().filter_map(|entry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_candidate =
            name.starts_with(prefix) && !name.starts_with('.') && name.contains(".sparekey");
        let metadata = fs::metadata(is_candidate.then(|| entry.path())?).ok()?;
        Some((entry.path(), (metadata.len(), metadata.modified().ok())))
    });
    Ok(stamped.collect())
}
