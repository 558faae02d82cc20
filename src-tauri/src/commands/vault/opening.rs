//! Choosing, unlocking and locking a vault.

use std::path::{Path, PathBuf};

use serde::Serialize;
use sparekey_engine::vault::SealedVault;
use ts_rs::TS;

use super::files::VAULT_FILTERS;
use crate::shell::{BackupOffer, Result, Secret, Shell, ShellError};

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    unlocked: bool,
    /// `None` until a vault is created or chosen.
    path: Option<String>,
    name: String,
    revision: u64,
    backup_problem: Option<String>,
}

#[derive(Serialize, TS)]
pub struct RecentVault {
    path: String,
    label: String,
}

pub fn status(shell: &Shell) -> Result<Status> {
    let engine = shell.engine();
    let path = shell.vault_path().ok();
    Ok(Status {
        unlocked: engine.is_unlocked(),
        name: path.as_deref().map(name_of).unwrap_or_default(),
        path: path.map(|path| path.display().to_string()),
        revision: engine.revision(),
        backup_problem: engine
            .vault()
            .ok()
            .and_then(|vault| Some(vault.backup_problem()?.to_string())),
    })
}

pub fn recent_vaults(shell: &Shell) -> Result<Vec<RecentVault>> {
    let paths = shell.engine().recent_vaults();
    let describe = |path: &PathBuf| {
        let (name, full) = (name_of(path), path.display().to_string());
        let is_ambiguous = paths.iter().any(|other| other != path && name_of(other) == name);
        RecentVault { label: if is_ambiguous { full.clone() } else { name }, path: full }
    };
    Ok(paths.iter().map(describe).collect())
}

/// An automatic backup is only offered for restoring.
pub fn select_vault(shell: &Shell, path: PathBuf) -> Result<()> {
    let offer = BackupOffer::of(&shell.engine(), &path);
    let vault = match &offer {
        Some(offer) => offer.vault_to_unlock(),
        None => Some(shell.home().locate(&path).path().to_owned()),
    };
    shell.set_backup_offer(offer);
    if let Some(vault) = vault.filter(|vault| shell.vault_path().ok().as_ref() != Some(vault)) {
        crate::desktop::lock(shell);
        shell.choose_vault(vault);
    }
    Ok(())
}

pub fn backup_offer(shell: &Shell) -> Result<Option<BackupOffer>> {
    Ok(shell.backup_offer())
}

pub fn end_backup_offer(shell: &Shell) -> Result<()> {
    shell.set_backup_offer(None);
    Ok(())
}

/// Copies the offered backup to where its vault is gone or damaged, and turns to that vault.
pub fn put_backup_in_place(shell: &Shell) -> Result<()> {
    let offer = shell.backup_offer().ok_or(ShellError::NoChange)?;
    shell.home().locate(&offer.vault).replace_with(&offer.backup)?;
    select_vault(shell, offer.vault)
}

pub fn browse_for_vault(shell: &Shell) -> Result<()> {
    shell.pick_file("Open a vault", VAULT_FILTERS).map_or(Ok(()), |path| select_vault(shell, path))
}

/// Finds a missing or damaged file before any password is typed.
pub fn check_vault_file(shell: &Shell) -> Result<()> {
    Ok(SealedVault::read(&shell.vault_path()?).map(drop)?)
}

pub fn unlock(shell: &Shell, password: Secret) -> Result<()> {
    shell.engine().unlock(&shell.vault_path()?, &password)
}

pub fn lock(shell: &Shell) -> Result<()> {
    crate::desktop::lock(shell);
    Ok(())
}

pub fn reload(shell: &Shell) -> Result<()> {
    shell.engine().reload().map(drop)
}

pub fn name_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
