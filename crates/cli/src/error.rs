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
    #[error("Stopped. The new papers were discarded. Your old papers work{0}.")]
    PapersDiscarded(&'static str),
    #[error(
        "No code was written to {0} in ten minutes, so nothing was changed. Run this again, and write the code there once it arrives."
    )]
    CodeNeverCame(PathBuf),
    #[error(
        "The old backups are kept, since they may be needed until the warnings above are settled. Run this again then."
    )]
    BackupsStillNeeded,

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

/// The engine words its errors for the app too, so the command that helps is added here.
pub fn with_next_step(error: &Error) -> String {
    let step = match error.code {
        "sync_needs_password" => {
            "Give that password with `sparekey-cli sync --source-password-file FILE`, or its kit with `sparekey-cli recover --held-copy`."
        }
        "sync_forked" => "It takes `mine` or `theirs`.",
        "not_connected" | "device_refused" => "The command is `sparekey-cli server connect`.",
        "no_sync_folder" => "See `sparekey-cli sync --folder` and `sparekey-cli server link`.",
        "guardian_is_hosted" => "The command is `sparekey-cli server move-guardian here`.",
        "mail_needed" => {
            "The command is `sparekey-cli recovery email`, or `sparekey-cli server address` if the guardian is on the server."
        }
        "mail_needed_to_move" => "The command is `sparekey-cli server address`.",
        "mail_in_use" => "The command is `sparekey-cli recovery level offline`.",
        "address_needed" => "Give it with --email ADDRESS.",
        "trustees_needed" => "The command is `sparekey-cli recovery trustees`.",
        "profile_too_large" | "profile_too_weak" => "`passwd` and `recover` take --profile.",
        "papers_overtaken" => "`sparekey-cli recovery status` shows that too.",
        _ => return error.to_string(),
    };
    format!("{error} {step}")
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
