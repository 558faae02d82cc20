//! Preferences of this computer, kept in the home folder. They are not secret, and are readable
//! while the vault is locked.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use sparekey_vault::private_file;

use crate::{Class, Engine, Error};

const MOST_RECENT_VAULTS: usize = 8;

/// One feature's settings, kept in a file of their own.
pub trait Section: Default + Serialize + DeserializeOwned {
    const NAME: &'static str;
}

#[derive(Clone)]
pub struct Settings {
    folder: PathBuf,
}

/// Newest first.
#[derive(Default, Serialize, Deserialize)]
struct RecentVaults(Vec<PathBuf>);

impl Section for RecentVaults {
    const NAME: &'static str = "recent-vaults";
}

impl Engine {
    pub fn settings(&self) -> Settings {
        Settings { folder: self.home().path().join("settings") }
    }

    /// The vaults that were opened here, newest first, and the default vault if there is one.
    pub fn recent_vaults(&self) -> Vec<PathBuf> {
        let RecentVaults(mut paths) = self.settings().get();
        let default = self.home().locate(&self.home().default_vault()).path().to_owned();
        if default.exists() && !paths.contains(&default) {
            paths.push(default);
        }
        paths
    }

    pub fn remember_vault(&self, path: &Path) -> Result<(), Error> {
        let RecentVaults(mut paths) = self.settings().get();
        if paths.first().is_some_and(|newest| newest == path) {
            return Ok(());
        }
        paths.retain(|known| known != path);
        paths.insert(0, path.to_owned());
        paths.truncate(MOST_RECENT_VAULTS);
        self.settings().set(&RecentVaults(paths))
    }
}

impl Settings {
    /// A missing or unreadable file gives the defaults: settings must never keep anyone out.
    pub fn get<T: Section>(&self) -> T {
        let stored = fs::read(self.file::<T>()).ok();
        stored.and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default()
    }

    pub fn set<T: Section>(&self, section: &T) -> Result<(), Error> {
        let file = self.file::<T>();
        let json = serde_json::to_vec_pretty(section).map_err(io::Error::from);
        json.and_then(|json| private_file::replace(&file, &json)).map_err(|cause| {
            let message = format!(
                "The setting could not be saved in {}: {cause}. Check that folder's free space and permissions.",
                self.folder.display()
            );
            Error::new("settings_not_saved", Class::Other, message)
        })
    }

    fn file<T: Section>(&self) -> PathBuf {
        self.folder.join(format!("{}.json", T::NAME))
    }
}
