use sparekey_platform::autostart::AutostartError;
use sparekey_platform::browser::BrowserError;
use sparekey_platform::clipboard::ClipboardError;
use sparekey_platform::hotkey::HotkeyError;
use sparekey_platform::typing::TypingError;

use super::{Ending, LONGEST_DAYS, SHORTEST_PIN};
use crate::{Class, Error};

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(super) enum QuickUnlockError {
    #[error("Quick unlock is not set up that way for this vault. Use the master password.")]
    QuickUnlockOff,
    #[error("Quick unlock has ended because {0}. Use the master password.")]
    QuickUnlockEnded(Ending),
    #[error("That is not the PIN. {0} tries are left.")]
    WrongPin(u32),
    #[error("That is not the PIN. After one more wrong try you will need the master password.")]
    #[strum(serialize = "wrong_pin")]
    WrongPinLastTry,
    #[error("That passkey does not open this vault. Try again, or use the master password.")]
    WrongQuickPasskey,
    #[error("A PIN needs at least {SHORTEST_PIN} characters. Choose a longer one.")]
    PinTooShort,
    #[error("Quick unlock can last from 1 to {LONGEST_DAYS} days. Choose a time in that range.")]
    BadQuickUnlockTime,
    #[error(
        "Quick unlock's file could not be changed ({0}). Check that the disk has room and try again."
    )]
    QuickUnlockNotSaved(#[from] std::io::Error),
}

impl From<QuickUnlockError> for Error {
    fn from(error: QuickUnlockError) -> Self {
        use QuickUnlockError::*;
        let class = match error {
            WrongPin(_) | WrongPinLastTry | WrongQuickPasskey => Class::WrongSecret,
            PinTooShort | BadQuickUnlockTime => Class::Usage,
            _ => Class::Other,
        };
        Self::of(class, &error)
    }
}

/// The other parts of the desktop, whose errors reach the user the same way.
macro_rules! pass_on {
    ($($error:ty),*) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                Self::of(Class::Other, &error)
            }
        }
    )*};
}

pass_on!(AutostartError, BrowserError, ClipboardError, HotkeyError, TypingError);
