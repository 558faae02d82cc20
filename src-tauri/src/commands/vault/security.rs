//! Creating a vault, and changing its password or encryption.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sparekey_engine::{
    Done, begin_change_on_newest,
    crypto::{Cipher, Profile},
};
use ts_rs::TS;

use crate::shell::{Result, Secret, Shell};

#[derive(Serialize, Deserialize, TS)]
pub struct Protection {
    profile: Profile,
    cipher: Cipher,
}

/// The default vault, or the first free name beside it.
pub fn suggest_vault_path(shell: &Shell) -> Result<PathBuf> {
    let default = shell.home().default_vault();
    // A vault that is gone keeps its name, which is what leads to its backups.
    let is_free =
        |path: &PathBuf| !path.exists() && shell.home().locate(path).backups().list().is_empty();
    let numbered =
        (2..1000).map(|number| default.with_file_name(format!("Vault {number}.sparekey")));
    Ok([default.clone()]
        .into_iter()
        .chain(numbered)
        .find(is_free)
        .unwrap_or_else(|| default.clone()))
}

pub fn choose_vault_path(shell: &Shell) -> Result<Option<PathBuf>> {
    let mut chosen = shell.save_file("Where to keep the vault", "Personal.sparekey");
    if let Some(path) =
        chosen.as_mut().filter(|path| path.extension().is_none_or(|ending| ending != "sparekey"))
    {
        path.add_extension("sparekey");
    }
    Ok(chosen)
}

pub fn begin_vault(shell: &Shell, path: PathBuf, password: Secret) -> Result<()> {
    shell.stage(|| shell.engine().begin_vault(&path, &password))
}

pub fn begin_change(shell: &Shell, password: Secret) -> Result<()> {
    shell.stage(|| begin_change_on_newest(&mut shell.turn(), &password))
}

pub fn stage_password(shell: &Shell, password: Secret) -> Result<()> {
    shell.with_change(|change| change.set_password(&password))
}

pub fn commit_change(shell: &Shell) -> Result<Done> {
    shell.commit_change()
}

pub fn cancel_change(shell: &Shell) -> Result<()> {
    shell.cancel_change();
    Ok(())
}

pub fn protection(shell: &Shell) -> Result<Protection> {
    let engine = shell.engine();
    let header = engine.vault()?.header();
    Ok(Protection { profile: header.password.kdf.profile(), cipher: header.cipher })
}

pub fn set_protection(shell: &Shell, password: Secret, protection: Protection) -> Result<Done> {
    let mut turn = shell.turn();
    let mut change = begin_change_on_newest(&mut turn, &password)?;
    change.set_profile(protection.profile)?;
    change.set_cipher(protection.cipher);
    Ok(change.finish_review(&mut turn)?.save(&mut turn)?)
}
