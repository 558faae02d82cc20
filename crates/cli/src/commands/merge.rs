use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::{
    crypto::SecretText,
    vault::{self, SealedVault, Snapshot, Vault},
};

use crate::{
    context::Context,
    error::Result,
    output::{count, note},
};

#[derive(clap::Args)]
pub struct Merge {
    /// The other copy, which is only read
    other_vault: PathBuf,
    #[command(flatten)]
    password: CopyPassword,
}

/// For a copy that this vault's keys and password do not open.
#[derive(clap::Args)]
pub struct CopyPassword {
    /// Read that copy's master password from this file, if it has another
    #[arg(long, value_name = "FILE")]
    source_password_file: Option<PathBuf>,
}

impl Merge {
    pub fn run(self, context: &mut Context) -> Result {
        let password = context.unlock()?;
        let copy = self.password.read_copy(context, &self.other_vault, &password)?;
        let vault = context.engine.vault()?;
        let generation = SealedVault::read(&self.other_vault)?.header().generation.id;
        if generation != vault.header().generation.id && !copy.took_password {
            review(vault, &copy.snapshot);
            context.input.confirm("Merge it?")?;
        }
        let conflicts = context.engine.vault_mut()?.merge(&copy.snapshot)?;
        let message = match conflicts {
            0 => "Merged.".to_owned(),
            _ => format!(
                "Merged, with {}. Both values were kept: see `sparekey-cli conflicts`.",
                count(conflicts, "conflict")
            ),
        };
        context.output.done(&json!({ "conflicts": conflicts }), message)
    }
}

pub struct OpenedCopy {
    pub snapshot: Snapshot,
    took_password: bool,
}

impl CopyPassword {
    /// Tries the vault's keys, then its password, and only then asks for the copy's own.
    pub fn read_copy(
        &self,
        context: &mut Context,
        path: &std::path::Path,
        master_password: &SecretText,
    ) -> Result<OpenedCopy> {
        let vault = context.engine.vault()?;
        match vault.read_copy(path, None) {
            Err(vault::Error::CopyNeedsPassword) => {}
            outcome => return Ok(OpenedCopy { snapshot: outcome?, took_password: false }),
        }
        let file = self.source_password_file.as_deref();
        let snapshot = match vault.read_copy(path, Some(master_password)) {
            Err(vault::Error::Crypto(sparekey_engine::crypto::Error::WrongPassword)) => {
                if file.is_none() && context.input.terminal().is_none() {
                    note(
                        "That copy has another master password: give --source-password-file FILE.",
                    );
                    return Err(vault::Error::CopyNeedsPassword.into());
                }
                let what = "master password of that copy";
                let password = context.input.secret(file, what, "--source-password-file")?;
                vault.read_copy(path, Some(&password))?
            }
            outcome => outcome?,
        };
        Ok(OpenedCopy { snapshot, took_password: true })
    }
}

/// Keys are retired because someone else may have them, and so may have written this copy.
fn review(vault: &Vault, copy: &Snapshot) {
    note(
        "That copy is under a retired key: anyone with the old password or keys could have edited it.",
    );
    note("Merging applies its edits and deletions. These items are not the same in it:");
    for theirs in copy.items() {
        let difference = match vault.item(theirs.id()) {
            Err(_) => "only there",
            Ok(ours) if ours != theirs => "different",
            Ok(_) => continue,
        };
        note(format!("  {difference:10}  {}", theirs.title()));
    }
    let there: std::collections::HashSet<_> = copy.items().map(|item| item.id()).collect();
    for ours in vault.items().filter(|item| !there.contains(&item.id())) {
        note(format!("  {:10}  {}", "only here", ours.title()));
    }
}
