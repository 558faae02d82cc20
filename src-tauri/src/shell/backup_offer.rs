//! An automatic backup is deleted as it ages, so opening one offers to restore it instead.

use std::path::{Path, PathBuf};

use serde::Serialize;
use sparekey_engine::{
    Engine, Home,
    vault::{Location, SealedVault},
};

use super::{Shell, acquire};

#[derive(Clone, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct BackupOffer {
    pub backup: PathBuf,
    /// The vault that it is a backup of or, if that is unknown, a free place for one.
    pub vault: PathBuf,
    /// Then the backup's items are restored into it. Otherwise the backup takes its place.
    vault_is_whole: bool,
    saved_at: Option<i64>,
}

impl BackupOffer {
    /// `None` unless `path` is an automatic backup.
    pub fn of(engine: &Engine, path: &Path) -> Option<Self> {
        let home = engine.home();
        let backup = is_backup(home, path).then(|| home.locate(path).path().to_owned())?;
        let folder = backup.parent()?.file_name()?;
        let owns_it = |vault: &Location| vault.backups().folder().file_name() == Some(folder);
        // Saving at the place of another lost vault would thin out that one's backups.
        let is_free = |vault: &Location| {
            vault.path().symlink_metadata().is_err() && vault.backups().list().is_empty()
        };
        let recent = engine.recent_vaults().into_iter().filter(|path| !is_backup(home, path));
        let known = recent.chain([home.default_vault()]).map(|path| home.locate(&path));
        let fresh = (1..=u16::MAX).map(|number| match number {
            1 => home.locate(&home.path().join("Restored.sparekey")),
            _ => home.locate(&home.path().join(format!("Restored {number}.sparekey"))),
        });
        let vault = known.filter(owns_it).chain(fresh.filter(is_free)).next()?;
        let mut listed = vault.backups().list().into_iter();
        let listed = listed.find(|listed| listed.path.file_name() == backup.file_name());
        Some(Self {
            saved_at: listed.map(|listed| listed.saved_at),
            vault_is_whole: SealedVault::read(vault.path()).is_ok(),
            vault: vault.path().to_owned(),
            backup,
        })
    }

    pub fn vault_to_unlock(&self) -> Option<PathBuf> {
        self.vault_is_whole.then(|| self.vault.clone())
    }
}

pub(super) fn is_backup(home: &Home, path: &Path) -> bool {
    let location = home.locate(path);
    let root = location.backups().folder().parent().and_then(|root| root.canonicalize().ok());
    root.is_some_and(|root| location.path().starts_with(root))
}

impl Shell {
    pub fn backup_offer(&self) -> Option<BackupOffer> {
        acquire(&self.shared().backup_offer).clone()
    }

    /// The offer outlasts a lock, since taking it up may mean unlocking another vault.
    pub fn set_backup_offer(&self, offer: Option<BackupOffer>) {
        *acquire(&self.shared().backup_offer) = offer;
        self.emit("backup-offer-changed", ());
    }
}
