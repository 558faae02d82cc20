//! Putting vault files on disk so that a crash, a full disk or a second writer loses nothing.

mod backups;
mod writer;

use std::path::{Path, PathBuf};

pub use backups::{Backup, Backups};
pub(crate) use writer::{Writer, write_copy};

use crate::{Error, SealedVault};

/// Where a vault and its backups are.
#[derive(Clone, Debug)]
pub struct Location {
    path: PathBuf,
    backups: Backups,
}

impl Location {
    /// `backup_root` holds a folder of backups for each vault.
    pub fn new(path: &Path, backup_root: &Path) -> Self {
        let path = resolve_links(path);
        Self { backups: Backups::of(&path, backup_root), path }
    }

    /// Absolute, with links resolved: a save replaces the file, never a link to it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn backups(&self) -> &Backups {
        &self.backups
    }

    /// The newest backup that opens, if the vault itself is gone.
    pub fn backup_of_lost_vault(&self) -> Option<Backup> {
        self.path.symlink_metadata().is_err().then(|| self.backups.newest_readable())?
    }

    /// Writes a whole file that came from a server. Never overwrites.
    pub fn create_from(&self, file: &[u8]) -> Result<(), Error> {
        let writer = Writer::lock_creating_folder(&self.path)?;
        if self.path.symlink_metadata().is_ok() {
            return Err(Error::VaultExists(self.path.clone()));
        }
        writer.replace(file, &[]).map(drop)
    }

    /// Puts a copy in the place of a vault that is gone or damaged. A damaged file is kept aside.
    pub fn replace_with(&self, copy: &Path) -> Result<(), Error> {
        SealedVault::read(copy)?;
        let writer = Writer::lock_creating_folder(&self.path)?;
        match SealedVault::read(&self.path) {
            Err(Error::VaultMissing(_)) => {}
            Err(Error::Damaged(_) | Error::NotAVault) => writer.keep_damaged_file()?,
            Err(other) => return Err(other),
            Ok(_) => return Err(Error::VaultNotDamaged),
        }
        let bytes = std::fs::read(copy).map_err(Error::disk("read", copy))?;
        writer.replace(&bytes, &[]).map(drop)
    }
}

/// Like `canonicalize`, but also for a file, folder or link target that does not exist yet.
pub(crate) fn resolve_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for _ in 0..MOST_LINKS {
        let Ok(target) = path.read_link() else { break };
        path.pop();
        path.push(target);
    }
    let resolved = path.ancestors().find_map(|existing| {
        let rest = path.strip_prefix(existing).ok()?;
        Some(existing.canonicalize().ok()?.components().chain(rest.components()).collect())
    });
    resolved.unwrap_or(path)
}
