//! This computer's own file, when a recovery opened only the other side of a fork. It is kept, and
//! is held like any copy with an unknown key until its password or papers open it.

use std::{fs, path::PathBuf};

use sparekey_crypto::Id;
use sparekey_vault::{Location, SealedVault, Snapshot, private_file};

use super::Receipt;
use crate::{Class, Engine, Error};

impl Engine {
    /// Puts `newer` in the place of the file at `location`, which is kept.
    pub(crate) fn set_aside_for(&self, location: &Location, newer: &Snapshot) -> Result<(), Error> {
        let failed = |cause| {
            let message = format!(
                "{} could not be set aside: {cause}. Nothing is lost. Check the disk's free space, then try again.",
                location.path().display()
            );
            Error::new("not_set_aside", Class::Other, message)
        };
        let folder = self.set_aside_folder(newer.header().vault);
        let name = |ending| folder.join(format!("{}.{ending}", &Id::random().to_string()[..8]));
        // First, since fetching its attachments is what may fail.
        let arriving = name("arriving");
        newer.write_to(&arriving)?;
        let whole = fs::read(&arriving).map_err(failed);
        let _ = fs::remove_file(arriving);
        let own = fs::read(location.path()).map_err(failed)?;
        private_file::replace_durably(&name("sparekey"), &own).map_err(failed)?;
        private_file::replace_durably(location.path(), &whole?).map_err(failed)
    }

    /// Takes in each one that can now be opened, and holds the others.
    pub(crate) fn receive_set_aside(&mut self) {
        let Ok(vault) = self.vault().map(|vault| vault.header().vault) else { return };
        for (source, sealed) in self.set_aside_copies(vault) {
            if let Ok(Receipt::Taken { .. }) = self.receive(&source, sealed, 0) {
                // If it stays, it is merely taken in again.
                let _ = fs::remove_file(source);
            }
        }
    }

    pub(super) fn set_aside_copies(&self, vault: Id) -> Vec<(String, SealedVault)> {
        let entries = fs::read_dir(self.set_aside_folder(vault)).into_iter().flatten().flatten();
        let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        files.retain(|path| path.extension().is_some_and(|ending| ending == "sparekey"));
        files.sort();
        let read =
            |path: &PathBuf| Some((path.display().to_string(), SealedVault::read(path).ok()?));
        files.iter().filter_map(read).collect()
    }

    pub(super) fn set_aside_folder(&self, vault: Id) -> PathBuf {
        self.home().path().join("set-aside").join(vault.to_string())
    }
}
