//! A copy of every save, thinned to recent ones and dailies within a budget.

use std::{
    cmp::Reverse,
    collections::HashSet,
    fs::{self, File},
    io::{self, Seek},
    path::{Path, PathBuf},
};

use jiff::{Timestamp, civil::DateTime, tz::Offset};
use serde::Serialize;
use sparekey_crypto::{Id, sha256};

use crate::{Error, Header, SealedVault, private_file};

const RECENT_SAVES: usize = 10;
const DAILIES: usize = 30;
const BUDGET_BYTES: u64 = 1 << 30;
/// Kept whatever their size: the vault as it is, and as it was before the last save.
const ALWAYS_KEPT: usize = 2;
const SECONDS_A_DAY: i64 = 86_400;
const TIME_FORMAT: &str = "%Y%m%dT%H%M%SZ";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Backup {
    pub path: PathBuf,
    pub saved_at: i64,
    #[ts(type = "number")]
    pub size: u64,
    /// Which vault it is of, unless its start is damaged.
    pub vault: Option<Id>,
    /// Orders backups where the clock cannot be trusted.
    #[serde(skip)]
    number: u64,
}

/// The backups of every vault that has been at one path.
#[derive(Clone, Debug)]
pub struct Backups(PathBuf);

impl Backups {
    /// Named after the vault's path, which is all that is known of a vault that is gone.
    pub(super) fn of(vault: &Path, root: &Path) -> Self {
        let name: String =
            vault.file_stem().unwrap_or_default().to_string_lossy().chars().take(40).collect();
        let place = hex::encode(&sha256(vault.as_os_str().as_encoded_bytes())[..6]);
        Self(root.join(format!("{name}-{place}")))
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    /// Newest first.
    pub fn list(&self) -> Vec<Backup> {
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let mut backups: Vec<Backup> = entries.filter_map(|entry| describe(entry.path())).collect();
        backups.sort_by_key(|backup| Reverse(backup.number));
        backups
    }

    pub fn newest_readable(&self) -> Option<Backup> {
        self.list().into_iter().find(|backup| SealedVault::read(&backup.path).is_ok())
    }

    /// Copies a new save. It is not synced: the vault is, and so by now are the earlier backups.
    pub(crate) fn add(&self, mut save: &File, now: i64) -> Result<(), Error> {
        let mut backups = self.list();
        let number = backups.first().map_or(1, |newest| newest.number.saturating_add(1));
        let time = Timestamp::from_second(now).unwrap_or_default().strftime(TIME_FORMAT);
        let temporary = self.0.join(".copying");
        let path = self.0.join(format!("{number:06}-{time}.sparekey"));
        let mut copy = || {
            private_file::create_folder(&self.0)?;
            save.rewind()?;
            io::copy(
                &mut save,
                &mut private_file::options().create(true).truncate(true).open(&temporary)?,
            )?;
            fs::rename(&temporary, &path)
        };
        if let Err(cause) = copy() {
            let _ = fs::remove_file(&temporary);
            return Err(Error::BackupFailed { folder: self.0.clone(), cause });
        }
        let Some(added @ Backup { vault: Some(_), .. }) = describe(path) else { return Ok(()) };
        // A vault thins only its own. Beside another's, a damaged backup could be either's.
        let is_shared =
            backups.iter().any(|backup| backup.vault.is_some() && backup.vault != added.vault);
        backups.retain(|backup| !is_shared || backup.vault == added.vault);
        backups.insert(0, added);
        surplus(&backups).into_iter().try_for_each(Backup::delete)
    }
}

impl Backup {
    pub(crate) fn delete(&self) -> Result<(), Error> {
        fs::remove_file(&self.path).map_err(Error::disk("delete the old backup", &self.path))
    }
}

fn describe(path: PathBuf) -> Option<Backup> {
    let (number, time) = path.file_name()?.to_str()?.strip_suffix(".sparekey")?.split_once('-')?;
    let time = Offset::UTC.to_timestamp(DateTime::strptime(TIME_FORMAT, time).ok()?).ok()?;
    let (number, size) = (number.parse().ok()?, path.metadata().ok()?.len());
    Some(Backup {
        saved_at: time.as_second(),
        size,
        vault: Header::peek(&path).map(|header| header.vault),
        number,
        path,
    })
}

fn surplus(newest_first: &[Backup]) -> Vec<&Backup> {
    let mut days = HashSet::new();
    let mut spent = 0;
    let mut surplus = Vec::new();
    for (place, backup) in newest_first.iter().enumerate() {
        let last_of_its_day = days.insert(backup.saved_at.div_euclid(SECONDS_A_DAY));
        let wanted = place < RECENT_SAVES || (last_of_its_day && days.len() <= DAILIES);
        if place < ALWAYS_KEPT || (wanted && spent + backup.size <= BUDGET_BYTES) {
            spent += backup.size;
        } else {
            surplus.push(backup);
        }
    }
    surplus
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(count: u64, seconds_apart: i64, size: u64) -> usize {
        let backup = |number| Backup {
            path: PathBuf::new(),
            saved_at: number as i64 * seconds_apart,
            size,
            vault: None,
            number,
        };
        let backups: Vec<_> = (0..count).rev().map(backup).collect();
        backups.len() - surplus(&backups).len()
    }

    #[test]
    fn keeps_recent_saves_and_one_a_day_within_the_budget() {
        assert_eq!(kept(50, 1, 1), 10);
        assert_eq!(kept(100, SECONDS_A_DAY, 1), 30);
        assert_eq!(kept(24 * 5, 3600, 1), 10 + 4);
        assert_eq!(kept(50, 1, 300 << 20), 3);
        assert_eq!(kept(50, 1, 1 << 30), 2);
    }
}
