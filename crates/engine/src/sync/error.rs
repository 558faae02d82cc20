use std::{io, path::PathBuf};

use sparekey_sync::Refusal;

use crate::{Class, Error};

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum SyncError {
    #[error(
        "{0} had an older copy than one seen there before, probably because it was restored from a backup. Nothing here is lost, and Sparekey brings it up to date. Look over its devices, then accept the server in Settings › Sync, or with `sparekey-cli server accept`."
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
        "{0} is incomplete, perhaps still arriving. Wait until your sync program has finished, then try again."
    )]
    SyncFileArriving(PathBuf),
    #[error(
        "The copy at {0} has another master password, set on another computer. Use that password, or recover with your newest kit. If you did not change it and no kit opens that copy, stop syncing there."
    )]
    SyncNeedsPassword(String),
    #[error(
        "Security settings were changed both here and on another computer. Both versions are kept. Choose which stays, in the app or with `sparekey-cli sync --keep`."
    )]
    SyncForked,
    #[error(
        "The vault is synced, but for changes made under a replaced key. Review them in the app, or with `sparekey-cli sync --review`."
    )]
    SyncNeedsReview,
    #[error(
        "That is the folder that the vault itself is in. Move the vault to this computer's own disk, or pick another folder."
    )]
    SyncFolderIsHome,
    #[error("This vault does not sync yet. Choose a folder or link a server first.")]
    NoSyncFolder,
    #[error("That has been settled meanwhile. There is nothing more to do.")]
    QuestionSettled,
    #[error(
        "Sync goes on once the guardian has your latest security change. Unlock this computer's keychain, or let it reach the server."
    )]
    GuardianIsBehind,
    #[error("This vault is not linked to a server. Link it first.")]
    NotLinked,
    #[error("This vault is linked to a server already. Unlink it first.")]
    AlreadyLinked,
    #[error(
        "This vault has a server, but this computer is not connected to it. Connect it with the master password."
    )]
    NotConnected,
    #[error(
        "This computer's key for the server could not be saved in {0}: {1}. Check that folder's free space and permissions."
    )]
    LinkNotSaved(PathBuf, io::Error),
    #[error("The guardian is on that server. Move it to this computer first.")]
    GuardianIsHosted,
    #[error(
        "A vault on a server needs a stronger master password, since whoever runs the server could guess at it. Choose a longer one, such as five random words."
    )]
    PasswordTooWeak,
    #[error(
        "A vault on a server needs at least the Standard profile: 64 MiB and 3 passes of Argon2id. Choose that or a stronger one."
    )]
    ProfileTooWeak,
}

impl From<SyncError> for Error {
    fn from(error: SyncError) -> Self {
        let class = match error {
            SyncError::RolledBack(_) => Class::Damaged,
            SyncError::SyncFileArriving(_) => Class::Damaged,
            SyncError::SyncNeedsPassword(_) => Class::WrongSecret,
            SyncError::SyncFolderIsHome
            | SyncError::NoSyncFolder
            | SyncError::NotLinked
            | SyncError::AlreadyLinked
            | SyncError::PasswordTooWeak
            | SyncError::ProfileTooWeak => Class::Usage,
            _ => Class::Other,
        };
        Self::of(class, &error)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        use Refusal::*;
        let class = match refusal {
            Guardian { error } => return error.into(),
            WrongSignIn | UnknownKey | BadInvitation => Class::WrongSecret,
            BadUsername => Class::Usage,
            OverQuota | TooManyDevices | TooManyTries { .. } => Class::Limit,
            _ => Class::Other,
        };
        Self::of(class, &refusal)
    }
}

impl From<sparekey_sync::Error> for Error {
    fn from(error: sparekey_sync::Error) -> Self {
        use sparekey_sync::Error::*;
        let class = match error {
            Refused(refusal) => return refusal.into(),
            BadServerAddress | BadFingerprint | FingerprintNeeded => Class::Usage,
            WeakParameters => Class::Damaged,
            _ => Class::Other,
        };
        Self::of(class, &error)
    }
}
