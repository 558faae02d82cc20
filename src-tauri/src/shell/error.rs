use std::{io, path::PathBuf};

use sparekey_engine::{Class, Error};

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum ShellError {
    #[error(
        "Something went wrong inside Sparekey. What was saved is safe. Try again, or restart the app."
    )]
    Unexpected,
    #[error("No vault is chosen. Create or open one first.")]
    NoVault,
    #[error("That change was abandoned, and nothing was saved. Start it again.")]
    NoChange,
    #[error("That change is saved already. Confirm its papers, then make another change.")]
    ChangeIsSaved,
    #[error(
        "The older backups were kept, because not every place has your newest papers yet. Look under Recovery for what is left to do."
    )]
    PlacesNotSettled,
    #[error(
        "Sparekey cannot find that vault's file. Choose it under “Other vaults”, then try again."
    )]
    VaultNotAtHand,
    #[error("Only http and https addresses are opened. Copy this one instead.")]
    NotAWebAddress,
    #[error("Could not write {0}: {1}. Choose another place, or free some space.")]
    NotWritten(PathBuf, io::Error),
    #[error("That is the vault's own file, and it was left alone. Choose another name.")]
    WouldReplaceVault,
}

impl From<ShellError> for Error {
    fn from(error: ShellError) -> Self {
        Self::of(Class::Other, &error)
    }
}
