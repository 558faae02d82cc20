use std::path::{Path, PathBuf};

use sparekey_vault::Location;

use crate::{Error, error::Refusal};

/// The folder of settings, state, backups and the default vault.
#[derive(Clone, Debug)]
pub struct Home(PathBuf);

impl Home {
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        Self(std::path::absolute(&folder).unwrap_or(folder))
    }

    /// `SPAREKEY_HOME`, or else the system's place for a user's local data.
    pub fn from_environment() -> Result<Self, Error> {
        let chosen = std::env::var_os("SPAREKEY_HOME").filter(|folder| !folder.is_empty());
        let usual = || Some(dirs::data_local_dir()?.join("sparekey"));
        Ok(Self::at(chosen.map(PathBuf::from).or_else(usual).ok_or(Refusal::NoHome)?))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn default_vault(&self) -> PathBuf {
        self.0.join("Personal.sparekey")
    }

    /// The vault at `path`, with its backups here.
    pub fn locate(&self, path: &Path) -> Location {
        Location::new(path, &self.0.join("backups"))
    }
}
