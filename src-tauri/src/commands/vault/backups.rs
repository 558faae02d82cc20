use std::path::PathBuf;

use serde::Serialize;
use sparekey_engine::vault::Backup;
use ts_rs::TS;

use super::files::VAULT_FILTERS;
use crate::shell::{Result, Secret, Shell};

#[derive(Serialize, TS)]
pub struct Backups {
    folder: PathBuf,
    /// Newest first.
    list: Vec<Backup>,
}

pub fn backups(shell: &Shell) -> Result<Backups> {
    let location = shell.home().locate(&shell.vault_path()?);
    Ok(Backups { folder: location.backups().folder().to_owned(), list: location.backups().list() })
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
    Ok(shell.engine().vault()?.delete_outdated_backups()?)
}
