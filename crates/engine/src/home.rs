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

/// The name of `model` in `folder`, then the same with 2, 3 and so on.
pub(crate) fn numbered_paths(folder: &Path, model: &Path) -> impl Iterator<Item = PathBuf> {
    let stem = model.file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.trim_start_matches('.').to_owned();
    let names = (1..u32::MAX).map(move |number| match number {
        1 => format!("{stem}.sparekey"),
        _ => format!("{stem} {number}.sparekey"),
    });
    names.map(|name| folder.join(name))
}

/// The first of those that no file has.
pub(crate) fn free_path(folder: &Path, model: &Path) -> PathBuf {
    numbered_paths(folder, model).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}
