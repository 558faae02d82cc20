use std::path::PathBuf;

use serde::Serialize;
use sparekey_engine::vault::Backup;
use ts_rs::TS;

use super::{files::VAULT_FILTERS, name_of};
use crate::shell::{Result, Secret, Shell, ShellError};

#[derive(Serialize, TS)]
pub struct Backups {
    folder: PathBuf,
    /// Newest first.
    list: Vec<Backup>,
    /// Those of other vaults that were once at this path. While it is locked, all are in `list`.
    others: Vec<Backup>,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LostVault {
    path: PathBuf,
    name: String,
    saved_at: i64,
}

pub fn backups(shell: &Shell) -> Result<Backups> {
    let location = shell.home().locate(&shell.vault_path()?);
    let unlocked = shell.engine().vault().ok().map(|vault| vault.header().vault);
    let is_own = |backup: &Backup| unlocked.zip(backup.vault).is_none_or(|(ours, its)| ours == its);
    let (list, others) = location.backups().list().into_iter().partition(is_own);
    Ok(Backups { folder: location.backups().folder().to_owned(), list, others })
}

/// A vault that is gone from `path`, or else from the usual place, and has left a backup.
pub fn lost_vault(shell: &Shell, path: Option<PathBuf>) -> Result<Option<LostVault>> {
    Ok(path.into_iter().chain([shell.home().default_vault()]).find_map(|path| {
        let saved_at = shell.home().locate(&path).backup_of_lost_vault()?.saved_at;
        Some(LostVault { name: name_of(&path), path, saved_at })
    }))
}

pub fn choose_backup(shell: &Shell) -> Result<Option<PathBuf>> {
    Ok(shell.pick_file("Restore from a file", VAULT_FILTERS))
}

pub fn restore_backup(shell: &Shell, path: PathBuf, password: Option<Secret>) -> Result<usize> {
    let mut engine = shell.engine();
    let copy = engine.vault()?.read_copy(&path, password.as_ref())?;
    Ok(engine.vault_mut()?.restore(&copy, None)?)
}

pub fn replace_with_backup(shell: &Shell, path: PathBuf) -> Result<()> {
    Ok(shell.home().locate(&shell.vault_path()?).replace_with(&path)?)
}

pub fn outdated_backups(shell: &Shell) -> Result<usize> {
    Ok(shell.engine().vault()?.outdated_backups().len())
}

pub fn delete_outdated_backups(shell: &Shell) -> Result<usize> {
    let engine = shell.engine();
    if !engine.places()?.are_settled() {
        return Err(ShellError::PlacesNotSettled.into());
    }
    Ok(engine.vault()?.delete_outdated_backups()?)
}
