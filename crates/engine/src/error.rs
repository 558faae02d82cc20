//! The one error that leaves the engine.

use std::fmt::Display;

use serde::Serialize;
use sparekey_platform::keychain::KeychainError;

/// `message` is for the user: it says what happened and what to do, and holds no secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error, ts_rs::TS)]
#[error("{message}")]
#[ts(rename = "Problem")]
pub struct Error {
    pub code: &'static str,
    pub class: Class,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ProblemClass")]
pub enum Class {
    Usage,
    /// A wrong password or factor, or an incomplete route.
    WrongSecret,
    /// A damaged, tampered or unrecognised file.
    Damaged,
    Limit,
    Other,
}

impl Error {
    pub fn new(code: &'static str, class: Class, message: impl Into<String>) -> Self {
        Self { code, class, message: message.into() }
    }

    /// From a feature's error, whose variant names are its codes.
    pub fn of<E: Display>(class: Class, error: &E) -> Self
    where
        for<'a> &'a E: Into<&'static str>,
    {
        Self::new(error.into(), class, error.to_string())
    }
}

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Refusal {
    #[error("The vault is locked. Unlock it, then try again.")]
    Locked,
    #[error(
        "Sparekey cannot tell where your home folder is. Set SPAREKEY_HOME to a folder for it."
    )]
    NoHome,
    #[error("The master password is empty. Choose one first.")]
    EmptyPassword,
    #[error(
        "This change replaces recovery secrets that you have not seen yet. Go back and save them first."
    )]
    SecretsNotShown,
    #[error("This change has already been saved. Start a new one.")]
    AlreadyCommitted,
    #[error(
        "A rehearsal changes nothing. To recover the vault, lock it and choose \"Forgot your password?\"."
    )]
    OnlyARehearsal,
    #[error("That passkey is not set to unlock this vault. Use the master password.")]
    PasskeyDoesNotUnlock,
    #[error(
        "The vault's keys are due to be replaced, which takes the master password. Unlock with it."
    )]
    PasswordRequired,
    #[error(
        "What you entered does not open {0}, which has security changes of its own. {1} If you go on, that copy is kept, but what is only in it stays shut until you open it with its own password or papers."
    )]
    CopyNotOpened(String, String),
    #[error(
        "This vault's password profile needs more memory than this computer has free. Choose a smaller profile: you can raise it again on a larger computer."
    )]
    ProfileTooLarge,
    #[error(
        "These papers were replaced or discarded on another computer meanwhile. Throw them away, and look under Recovery for what works now."
    )]
    PapersOvertaken,
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        let class = match refusal {
            Refusal::EmptyPassword => Class::Usage,
            Refusal::PasskeyDoesNotUnlock => Class::WrongSecret,
            _ => Class::Other,
        };
        Self::of(class, &refusal)
    }
}

impl From<sparekey_crypto::Error> for Error {
    fn from(error: sparekey_crypto::Error) -> Self {
        use sparekey_crypto::Error::*;
        let class = match error {
            WrongPassword => Class::WrongSecret,
            Tampered => Class::Damaged,
            ProfileOutOfRange(_) | ShareCount => Class::Usage,
            OutOfMemory(_) => Class::Other,
        };
        Self::of(class, &error)
    }
}

impl From<sparekey_vault::Error> for Error {
    fn from(error: sparekey_vault::Error) -> Self {
        use sparekey_vault::Error::*;
        let class = match error {
            Crypto(error) => return error.into(),
            NotAVault | NewerFormat(_) | Damaged(_) | Tampered | AttachmentDamaged
            | AttachmentLost(_) | UnrelatedCopy => Class::Damaged,
            TooManyItems | FieldTooLarge | AttachmentTooLarge | VaultTooLarge | TooManyFactors => {
                Class::Limit
            }
            CopyNeedsPassword => Class::WrongSecret,
            BadExpiryDate => Class::Usage,
            _ => Class::Other,
        };
        Self::of(class, &error)
    }
}

impl From<sparekey_recovery::Error> for Error {
    fn from(error: sparekey_recovery::Error) -> Self {
        use sparekey_recovery::Error::*;
        let class = match error {
            // A key or code is stretched with parameters from the file, never the user's.
            Crypto(sparekey_crypto::Error::ProfileOutOfRange(_)) => return RoutesUnreadable.into(),
            Crypto(error) => return error.into(),
            RoutesUnreadable => Class::Damaged,
            BadName => Class::Usage,
            NoRouteLeft | NoSuchFactor => Class::Other,
            _ => Class::WrongSecret,
        };
        Self::of(class, &error)
    }
}

impl From<KeychainError> for Error {
    fn from(error: KeychainError) -> Self {
        Self::of(Class::Other, &error)
    }
}
