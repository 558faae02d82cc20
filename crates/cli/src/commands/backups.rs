use std::{
    fs,
    path::{Path, PathBuf},
};

use serde_json::json;
use sparekey_engine::vault::{self, Backup, Location, SealedVault};

use super::{items, merge::CopyPassword};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::{count, date, size, table, write_new_file},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the backups, newest first; needs no password
    List,
    /// Bring back a backup's items, or put it in the place of a lost or damaged vault
    Restore(Restore),
    /// Save a copy of the vault to keep away from this computer
    Copy {
        /// A new file, on a USB stick for instance
        destination: PathBuf,
    },
    /// Delete the backups that still open with an old password or key
    Prune,
}

#[derive(clap::Args)]
pub struct Restore {
    /// A number from `backups list`, or a file [default for a lost vault: the newest whole backup]
    backup: Option<PathBuf>,
    /// Bring back only this item, by id or title
    #[arg(long = "item", value_name = "ID")]
    items: Vec<String>,
    #[command(flatten)]
    password: CopyPassword,
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        let location = context.engine.home().locate(&context.vault_path);
        match self {
            Self::List => list(context, &location.backups().list()),
            Self::Restore(restore) => restore.run(context, &location),
            Self::Copy { destination } => copy(context, &destination),
            Self::Prune => prune(context),
        }
    }
}

fn list(context: &Context, backups: &[Backup]) -> Result {
    let describe = |(number, backup): (usize, &Backup)| {
        let path = backup.path.to_string_lossy();
        json!({ "number": number, "saved_at": backup.saved_at, "size": backup.size, "path": path })
    };
    let json: Vec<_> = (1..).zip(backups).map(describe).collect();
    context.output.result(&json, || {
        table((1..).zip(backups).map(|(number, backup)| {
            let path = backup.path.display().to_string();
            [format!("{number}"), date(backup.saved_at), size(backup.size), path]
        }))
    })
}

impl Restore {
    fn run(self, context: &mut Context, location: &Location) -> Result {
        let is_lost = matches!(
            SealedVault::read(location.path()),
            Err(vault::Error::VaultMissing(_) | vault::Error::Damaged(_) | vault::Error::NotAVault)
        );
        let path = self.choose(location.backups().list(), is_lost)?;
        if is_lost {
            location.replace_with(&path)?;
            let message = format!(
                "{} is now the vault. It opens with the password and keys it had when it was saved.",
                path.display()
            );
            return context.output.done(&json!({ "replaced": true, "restored": null }), message);
        }

        let password = context.unlock()?;
        let copy = self.password.read_copy(context, &path, &password)?.snapshot;
        let only = self.items.iter().map(|name| Ok(items::find(copy.items(), name)?.id()));
        let only: Vec<_> = only.collect::<Result<_>>()?;
        let only = (!only.is_empty()).then_some(only.as_slice());
        let restored = context.engine.vault_mut()?.restore(&copy, only)?;
        let message = format!(
            "Restored {}. What they replaced is in their history.",
            count(restored, "item")
        );
        context.output.done(&json!({ "replaced": false, "restored": restored }), message)
    }

    fn choose(&self, backups: Vec<Backup>, is_lost: bool) -> Result<PathBuf> {
        let mut paths = backups.into_iter().map(|backup| backup.path);
        let chosen = match &self.backup {
            Some(given) => match given.to_str().and_then(|text| text.parse::<usize>().ok()) {
                Some(number) => number.checked_sub(1).and_then(|index| paths.nth(index)),
                None => Some(given.clone()),
            },
            None if is_lost => paths.find(|path| SealedVault::read(path).is_ok()),
            None => {
                let advice =
                    "Say which backup to restore: a number from `backups list`, or a file.";
                return Err(CliError::Usage(advice).into());
            }
        };
        Ok(chosen.ok_or(CliError::NotListed { what: "backup", command: "backups list" })?)
    }
}

fn copy(context: &mut Context, destination: &Path) -> Result {
    context.open_to_read()?;
    let path = &context.vault_path;
    let bytes = fs::read(path).map_err(|cause| CliError::Unreadable(path.clone(), cause))?;
    write_new_file(destination, &bytes)?;
    let destination = context.engine.home().locate(destination).path().to_owned();
    context.engine.note_copy(&destination)?;
    let path = destination.to_string_lossy();
    context
        .output
        .done(&json!({ "path": path }), format!("Saved a copy, still encrypted, at {path}."))
}

fn prune(context: &mut Context) -> Result {
    context.unlock_to_read()?;
    let vault = context.engine.vault()?;
    let outdated = vault.outdated_backups().len();
    if outdated > 0 {
        context.input.confirm(&format!("Delete {} for good?", count(outdated, "backup")))?;
    }
    let deleted = vault.delete_outdated_backups()?;
    let message = format!("Deleted {}.", count(deleted, "backup"));
    context.output.done(&json!({ "deleted": deleted }), message)
}
