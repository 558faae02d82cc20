//! Replacing a file whole: lock, write beside it, sync, check, rename, sync the folder.

use std::{
    ffi::OsString,
    fs::{self, File, TryLockError},
    io::{self, Read, Seek, Write},
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use sparekey_crypto::Id;

use crate::{Error, attachment::Blob, private_file};

const LOCK_PATIENCE: Duration = Duration::from_secs(60);
const LOCK_RETRY: Duration = Duration::from_millis(2);

/// The sole right to write one vault. The system drops it if the process dies.
pub(crate) struct Writer {
    path: PathBuf,
    _lock: File,
}

impl Writer {
    pub fn lock(path: &Path) -> Result<Self, Error> {
        // A side file, because the vault itself is replaced by every save.
        let side_file = hidden_sibling(path, "lock");
        let failed = Error::disk("save", path);
        let lock =
            private_file::options().read(true).create(true).open(side_file).map_err(&failed)?;
        let started = Instant::now();
        loop {
            match lock.try_lock() {
                Ok(()) => return Ok(Self { path: path.to_owned(), _lock: lock }),
                Err(TryLockError::Error(cause)) => return Err(failed(cause)),
                Err(_) if started.elapsed() > LOCK_PATIENCE => return Err(Error::VaultBusy),
                Err(_) => thread::sleep(LOCK_RETRY),
            }
        }
    }

    pub fn lock_creating_folder(path: &Path) -> Result<Self, Error> {
        let folder = path.parent().unwrap_or(path);
        private_file::create_folder(folder).map_err(Error::disk("create", folder))?;
        Self::lock(path)
    }

    /// Returns a handle on the new file. On any error but `SaveUnconfirmed` the old one stands.
    pub fn replace(&self, start: &[u8], attachments: &[Blob]) -> Result<File, Error> {
        // One fixed name, so that a killed save leaves at most one file for the next to clear.
        let temporary = hidden_sibling(&self.path, "saving");
        let _ = fs::remove_file(&temporary);
        let file = write_through(&temporary, &self.path, start, attachments)?;
        private_file::sync_folder_of(&self.path).map_err(Error::SaveUnconfirmed)?;
        Ok(file)
    }

    /// Copies an unreadable file aside before it is replaced: it may be all there is of something.
    pub fn keep_damaged_file(&self) -> Result<(), Error> {
        let mut aside = self.path.clone().into_os_string();
        aside.push(format!(".damaged-{}", &Id::random().to_string()[..8]));
        fs::copy(&self.path, aside).map(drop).map_err(Error::disk("set aside", &self.path))
    }
}

/// Like [`Writer::replace`], for a file that nothing else writes: it leaves no lock beside it.
pub(crate) fn write_copy(path: &Path, start: &[u8], attachments: &[Blob]) -> Result<(), Error> {
    let temporary = hidden_sibling(path, &Id::random().to_string()[..8]);
    write_through(&temporary, path, start, attachments)?;
    private_file::sync_folder_of(path).map_err(Error::CopyUnconfirmed)
}

fn write_through(
    temporary: &Path,
    path: &Path,
    start: &[u8],
    attachments: &[Blob],
) -> Result<File, Error> {
    let written = write_checked(temporary, start, attachments).map_err(Error::disk("save", path));
    let renamed = written.and_then(|file| {
        fs::rename(temporary, path).map_err(Error::disk("replace", path))?;
        Ok(file)
    });
    renamed.inspect_err(|_| drop(fs::remove_file(temporary)))
}

fn write_checked(path: &Path, start: &[u8], attachments: &[Blob]) -> io::Result<File> {
    let mut file = private_file::options().read(true).create_new(true).open(path)?;
    file.write_all(start)?;
    for blob in attachments {
        blob.copy_to(&mut file)?;
    }
    file.sync_all()?;

    let length = start.len() as u64 + attachments.iter().map(|blob| blob.length).sum::<u64>();
    let mut same = file.metadata()?.len() == length;
    let mut buffer = vec![0; 64 << 10];
    file.rewind()?;
    for expected in start.chunks(buffer.len()) {
        let found = &mut buffer[..expected.len()];
        file.read_exact(found)?;
        same &= found == expected;
    }
    if same { Ok(file) } else { Err(io::Error::other("it read back differently")) }
}

fn hidden_sibling(path: &Path, ending: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(format!(".{ending}"));
    path.with_file_name(name)
}
