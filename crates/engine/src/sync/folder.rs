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
use crate::{
    Engine, Error,
    home::{free_path, numbered_paths},
    places::{Opening, Seen},
    settings::Section,
};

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
    /// When it was last in step, since the vault was unlocked. `None` while its copy waits on a question.
    pub synced_at: Option<i64>,
    pub problem: Option<Error>,
}

/// A file's length and time, which tell cheaply whether it is worth reading again.
type Listing = BTreeMap<PathBuf, (u64, Option<SystemTime>)>;

#[derive(Default)]
pub(super) struct Progress {
    /// The folder and this vault's save, as they were when last in step.
    settled: Option<(Listing, Bytes)>,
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
        self.set_sync_file(&path, Some(choose_file(&folder, &path, id)?))?;
        self.sync_folder()
    }

    /// The copy stays in the folder.
    pub fn stop_folder_sync(&mut self) -> Result<(), Error> {
        let path = self.vault()?.path().to_owned();
        let folder = self.sync_file(&path).and_then(|file| Some(file.parent()?.to_owned()));
        self.release(|held| Path::new(&held.source).parent() == folder.as_deref())?;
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
        location.replace_with(&file).map_err(|error| match error {
            sparekey_vault::Error::Damaged(_) => SyncError::SyncFileArriving(file.clone()).into(),
            other => Error::from(other),
        })?;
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
        self.change_record(|record| record.folder.problem = problem.clone().map(|it| it.message));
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
    ) -> Result<Vec<(String, SealedVault)>, Error> {
        let Some(file) = self.sync_file(location.path()) else { return Ok(Vec::new()) };
        let read =
            |path: PathBuf| Some((path.display().to_string(), read_if_of(header.vault, &path)?));
        Ok(list_copies(&file)?.into_keys().filter_map(read).collect())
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
                Path::new(&held.source).parent() == file.parent()
                    && !listing.contains_key(Path::new(&held.source))
            })?;
            // Other copies come first, so that one push carries what they add. One that is
            // unreadable or not this vault's is not ours to worry about.
            let known = settled.map(|(listing, _)| listing).unwrap_or_default();
            for (copy, _) in listing
                .iter()
                .filter(|(copy, stamp)| *copy != file && known.get(*copy) != Some(stamp))
            {
                if let Some(sealed) = read_if_of(self.vault()?.header().vault, copy) {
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
        let (before, mut theirs) = (self.record().folder.opening, None);
        let received = SealedVault::read(file).map_err(Error::from).and_then(|sealed| {
            theirs = Some(Opening::of(sealed.header()));
            self.receive(&file.display().to_string(), sealed, 0)
        });
        let is_held = received == Ok(Receipt::Held);
        let push = match received {
            Ok(Receipt::Taken { push, .. }) => push,
            Ok(Receipt::Held) => false,
            Err(error) if error.code == "vault_missing" => true,
            Err(error) if ["damaged", "not_a_vault", "tampered"].contains(&error.code) => {
                self.set_aside_when_overdue(file, listing)?;
                return Ok(false);
            }
            // The file that was waited for has arrived, and is another vault's.
            Err(error) if error.code == "unrelated_copy" && before.is_none() => {
                self.start_folder_sync_anew(file, error)?;
                return Ok(true);
            }
            Err(error) => return Err(error),
        };
        let is_unchanged = || list_copies(file).is_ok_and(|now| now.get(file) == listing.get(file));
        let sent = if push {
            self.check_fit_to_publish()
                .and_then(|()| Ok(self.vault()?.publish(file, is_unchanged)?))
        } else {
            Ok(!is_held)
        };
        let is_in_step = sent == Ok(true);
        let opening = if is_in_step { Some(Opening::of(self.vault()?.header())) } else { theirs };
        if is_in_step && (push || opening != before) {
            // Only the recovery centre's list of copies depends on it.
            let _ = self.note_copy(file);
        }
        self.change_record(|record| (record.folder.opening, record.unreadable) = (opening, None));
        if !sent? && push {
            return Ok(false);
        }
        // After a push the listing is out of date, so the next round reads the file back once.
        let settled = Some((listing.clone(), self.vault()?.header().save_salt.clone()));
        let synced_at = is_in_step.then(|| self.now());
        let progress = self.progress()?;
        (progress.settled, progress.synced_at) = (settled, synced_at);
        Ok(true)
    }

    fn start_folder_sync_anew(&mut self, taken: &Path, refusal: Error) -> Result<(), Error> {
        let is_foreign =
            Header::peek(taken).map(|it| it.vault) != Some(self.vault()?.header().vault);
        taken.parent().filter(|_| is_foreign).map_or(Err(refusal), |it| self.start_folder_sync(it))
    }

    /// The time is in the record, so that it also runs out between two commands.
    fn set_aside_when_overdue(&mut self, file: &Path, listing: &Listing) -> Result<(), Error> {
        let (now, length) = (self.now(), listing.get(file).map_or(0, |(length, _)| *length));
        let earlier =
            self.record().unreadable.filter(|earlier| earlier.0 == length && earlier.1 <= now);
        let since = earlier.map_or(now, |(_, since)| since);
        self.change_record(|record| record.unreadable = Some((length, since)));
        if now - since < ARRIVAL_SECONDS {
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
        if self.vault().is_ok_and(|unlocked| unlocked.path() == vault) {
            self.change_record(|record| record.folder = Seen::default());
            self.sign_saves_if_synced();
        }
        self.note_change();
        Ok(())
    }

    fn progress(&mut self) -> Result<&mut Progress, Error> {
        Ok(&mut self.session_mut()?.sync.folder)
    }
}

/// This vault's copy in `folder`, or else the place for one. A file of that name which is still
/// arriving is taken for the copy, and waited for.
fn choose_file(folder: &Path, vault: &Path, id: Id) -> Result<PathBuf, SyncError> {
    let mut copies: Vec<PathBuf> = list(folder)?.into_keys().collect();
    copies.retain(|copy| Header::peek(copy).is_some_and(|header| header.vault == id));
    // Sync programs name a conflicted copy by adding to the name.
    let existing = copies.into_iter().min_by_key(|copy| copy.as_os_str().len());
    let is_open = |path: &PathBuf| !path.is_dir() && Header::peek(path).is_none();
    Ok(existing.or_else(|| numbered_paths(folder, vault).find(is_open)).unwrap_or_default())
}

fn read_if_of(vault: Id, file: &Path) -> Option<SealedVault> {
    Header::peek(file).filter(|header| header.vault == vault)?;
    SealedVault::read(file).ok()
}

/// The sync file and every vault file beside it. Any of them may be a conflicted copy, or the one
/// that another computer syncs with.
fn list_copies(file: &Path) -> Result<Listing, SyncError> {
    list(file.parent().unwrap_or(file))
}

fn list(folder: &Path) -> Result<Listing, SyncError> {
    let entries = fs::read_dir(folder)
        .map_err(|cause| SyncError::SyncFolderUnreachable(folder.to_owned(), cause))?;
    let stamped = entries.flatten().filter_map(|entry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_candidate = !name.starts_with('.') && name.contains(".sparekey");
        let metadata = fs::metadata(is_candidate.then(|| entry.path())?).ok()?;
        Some((entry.path(), (metadata.len(), metadata.modified().ok())))
    });
    Ok(stamped.collect())
}
