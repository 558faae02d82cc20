use std::{io, path::PathBuf};

use crate::{Class, Error};

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case", prefix = "transfer_")]
pub(super) enum TransferError {
    #[error("Could not read {0}: {1}. Check the name and the file's permissions.")]
    Unreadable(PathBuf, io::Error),
    #[error(
        "Could not write {0}: {1}. Check the folder and the disk's free space, then try again."
    )]
    Unwritable(PathBuf, io::Error),
    #[error("Could not delete {0}: {1}. Delete it in your file manager.")]
    Undeletable(PathBuf, io::Error),
    #[error("There is already a file at {0}, and it was left alone. Choose another name.")]
    TargetExists(PathBuf),
    #[error("{0} is a vault, and an export may not take its place. Choose another name.")]
    TargetIsVault(PathBuf),
    #[error(
        "The picture's QR code holds no one-time password. Use the code that the site shows for authenticator apps."
    )]
    OtherQrCode,
    #[error("No file is ready to be imported. Choose it again.")]
    NothingPreviewed,
    #[error("There is no import to undo. Delete the items that you do not want instead.")]
    NothingToUndo,
}

impl From<TransferError> for Error {
    fn from(error: TransferError) -> Self {
        let is_unrecognised = matches!(error, TransferError::OtherQrCode);
        Self::of(if is_unrecognised { Class::Damaged } else { Class::Other }, &error)
    }
}

impl From<sparekey_transfer::Error> for Error {
    fn from(error: sparekey_transfer::Error) -> Self {
        use sparekey_transfer::Error::*;
        use sparekey_vault::Error::{BadExpiryDate, RepeatedFieldId};
        let class = match error {
            Vault(error) => return error.into(),
            Crypto(error) => return error.into(),
            Item { cause: BadExpiryDate | RepeatedFieldId, .. } => Class::Damaged,
            UnknownEncoding(_) | NeedsTargetPassword => Class::Usage,
            NeedsPassword
            | NeedsPasswordOrKeyFile
            | WrongPassword
            | WrongPasswordOrKeyFile
            | WrongPasswordOrUnrecognised => Class::WrongSecret,
            Item { .. }
            | AttachmentTooLarge(_)
            | TooManyColumns { .. }
            | TooLarge
            | TooManyItems
            | TooDeep
            | TooCostly => Class::Limit,
            Unwritable(_) | OutOfMemory => Class::Other,
            _ => Class::Damaged,
        };
        Self::of(class, &error)
    }
}
