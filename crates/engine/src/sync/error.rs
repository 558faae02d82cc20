use std::{io, path::PathBuf};

use crate::{Class, Error};

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(super) enum SyncError {
    #[error(
        "The copy from {0} is older than one seen there before, so it was refused and nothing was changed here. If it was restored from a backup, link this vault again."
    )]
    RolledBack(String),
    #[error(
        "The sync folder {0} cannot be read: {1}. Your vault works as usual, and syncs when the folder is back."
    )]
    SyncFolderUnreachable(PathBuf, io::Error),
    #[error(
        "{0} is incomplete, perhaps still arriving. Your vault works as usual. If it stays so for ten minutes, it is set aside and written again."
    )]
    SyncFileIncomplete(PathBuf),
    #[error(
        "That is the folder that the vault itself is in. Move the vault to this computer's own disk, or pick another folder."
    )]
    SyncFolderIsHome,
    #[error("This vault has no sync folder. Choose one first.")]
    NoSyncFolder,
    #[error("That has been settled meanwhile. There is nothing more to do.")]
    QuestionSettled,
}

impl From<SyncError> for Error {
    fn from(error: SyncError) -> Self {
        let class = match error {
            SyncError::RolledBack(_) => Class::Damaged,
            SyncError::SyncFolderIsHome | SyncError::NoSyncFolder => Class::Usage,
            _ => Class::Other,
        };
        Self::of(class, &error)
    }
}
