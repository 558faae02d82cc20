//! What can go wrong in the command line itself.

use std::{io, path::PathBuf};

use sparekey_engine::{Class, Error};

pub type Result<T = ()> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum CliError {
    #[error("The {what} is needed and cannot be asked for here. Give {option} FILE.")]
    SecretNeeded { what: &'static str, option: &'static str },
    #[error("Standard input (\"-\") can supply only one secret. Put the others in files.")]
    StandardInputUsed,
    #[error("{0} is not UTF-8 or UTF-16 text. Save it again as UTF-8.")]
    NotText(PathBuf),
    #[error("{0} is too large: it may hold at most {1} MiB.")]
    TooLarge(PathBuf, u64),
    #[error("Could not read {0}: {1}. Check the name and the permissions.")]
    Unreadable(PathBuf, io::Error),
    #[error("Could not write {0}: {1}. Choose another place.")]
    Unwritable(PathBuf, io::Error),
    #[error("There is already a file at {0}, and it was left alone. Choose another name.")]
    FileExists(PathBuf),
    #[error("Could not read the terminal: {0}. Give the answers as options instead.")]
    Terminal(io::Error),
    #[error("The two entries differ, so nothing was changed. Try again.")]
    EntriesDiffer,
    #[error("This needs your confirmation, so nothing was changed. Add --yes to give it.")]
    ConfirmationNeeded,
    #[error("Stopped. Nothing was changed.")]
    Declined,

    #[error("Could not print the result: {0}. Check where the output goes.")]
    Output(io::Error),
    #[error(
        "Could not print the new secrets: {0}. Nothing was changed. Check where the output goes, then try again."
    )]
    SecretsNotPrinted(io::Error),

    #[error("No item has that id or title. Find it with `sparekey-cli list`.")]
    UnknownItem,
    #[error("That fits {0} items. Give the id that `sparekey-cli list` shows.")]
    AmbiguousItem(usize),
    #[error("That item is in the trash. Bring it back with `sparekey-cli restore` first.")]
    ItemInTrash,
    #[error("That item has no {0}. See what it has with `sparekey-cli show`.")]
    ItemLacks(String),
    #[error("There is no such {what}. See the choices with `sparekey-cli {command}`.")]
    NotListed { what: &'static str, command: &'static str },
    /// A misuse that the argument parser cannot see.
    #[error("{0}")]
    Usage(&'static str),
}

impl From<CliError> for Error {
    fn from(error: CliError) -> Self {
        use CliError::*;
        let class = match error {
            SecretNeeded { .. } | StandardInputUsed | ConfirmationNeeded | Usage(_) => Class::Usage,
            AmbiguousItem(_) => Class::Usage,
            NotText(_) => Class::Damaged,
            TooLarge(..) => Class::Limit,
            _ => Class::Other,
        };
        Self::of(class, &error)
    }
}
