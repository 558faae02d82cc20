use std::path::{Path, PathBuf};

use serde_json::json;
use sparekey_engine::{
    places::PlaceKind::{Folder, Guardian, Server},
    vault::{self, Backup, Location, SealedVault},
};

use super::{items, merge::CopyPassword};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::{count, date, note, size, table},
    warnings,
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
    let newest = backups.iter().find_map(|backup| backup.vault);
    let current =
        SealedVault::read(&context.vault_path).map_or(newest, |vault| Some(vault.header().vault));
    let is_other = |backup: &Backup| backup.vault.is_some() && backup.vault != current;
    let describe = |(number, backup): (usize, &Backup)| {
        json!({
            "number": number,
            "saved_at": backup.saved_at,
            "size": backup.size,
            "path": backup.path.to_string_lossy(),
            "other_vault": is_other(backup),
        })
    };
    let json: Vec<_> = (1..).zip(backups).map(describe).collect();
    context.output.result(&json, || {
        table((1..).zip(backups).map(|(number, backup)| {
            let remark = if is_other(backup) { " (another vault)" } else { "" };
            let path = format!("{}{remark}", backup.path.display());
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
            return put_in_place(context, location, &path);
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

/// Before a new vault takes a lost one's place. Returns whether the user took the lost one instead.
pub fn offer_lost_vault(context: &Context) -> Result<bool> {
    let location = context.engine.home().locate(&context.vault_path);
    let Some(backup) = location.backup_of_lost_vault() else { return Ok(false) };
    let (path, saved) = (location.path().display(), date(backup.saved_at));
    note(format!("warning: The vault at {path} is missing, but it has a backup from {saved}."));
    if let Some(terminal) = context.input.terminal_for_questions()
        && terminal.agrees("Restore that backup instead of creating a new vault?")?
    {
        return put_in_place(context, &location, &backup.path).map(|()| true);
    }
    note(format!(
        "Its backups are kept. `sparekey-cli backups restore \"{}\"` brings its items back.",
        backup.path.display()
    ));
    Ok(false)
}

fn put_in_place(context: &Context, location: &Location, backup: &Path) -> Result {
    location.replace_with(backup)?;
    if SealedVault::read(location.path())?.has_blank_attachments() {
        note(
            "warning: Some attachments in that backup are damaged. The next save or sync takes them \
             from any backup or synced copy that has them whole.",
        );
    }
    let message = format!(
        "{} is now the vault. It opens with the password and keys it had when it was saved.",
        backup.display()
    );
    context.output.done(&json!({ "replaced": true, "restored": null }), message)
}

fn copy(context: &mut Context, destination: &Path) -> Result {
    context.open_to_read()?;
    if destination.symlink_metadata().is_ok() {
        return Err(CliError::FileExists(destination.to_owned()).into());
    }
    context.engine.save_copy(destination)?;
    let destination = context.engine.home().locate(destination).path().to_owned();
    let path = destination.to_string_lossy();
    context
        .output
        .done(&json!({ "path": path }), format!("Saved a copy, still encrypted, at {path}."))
}

fn prune(context: &mut Context) -> Result {
    let password = context.unlock_to_read()?;
    context.sync_or_warn(&password)?;
    let (vault, places) = (context.engine.vault()?, context.engine.places()?);
    let outdated = vault.outdated_backups().len();
    if outdated > 0 {
        warnings::of_lags(&places);
        let is_behind = [Folder, Server, Guardian].into_iter().any(|kind| places.lags(kind));
        if is_behind || !places.unconfirmed.is_empty() {
            return Err(CliError::BackupsStillNeeded.into());
        }
        context.input.confirm(&format!("Delete {} for good?", count(outdated, "backup")))?;
    }
    let deleted = vault.delete_outdated_backups()?;
    let message = format!("Deleted {}.", count(deleted, "backup"));
    context.output.done(&json!({ "deleted": deleted }), message)
}
