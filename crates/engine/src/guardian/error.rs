use sparekey_guardian::mail::MailError;
use sparekey_platform::passkey_native::SecurityKeyError;

use crate::{Class, Error};

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum GuardianRefusal {
    #[error(
        "A recovery of this vault is waiting, and its security cannot change meanwhile. Cancel or \
         withdraw the recovery first, in the app or with `sparekey-cli recovery cancel`."
    )]
    FrozenByWait,
    #[error(
        "This change would leave no way back into the vault, so nothing was changed and your \
         present kit still works. {0}"
    )]
    NoWorkingRoute(String),
    #[error("This level sends email codes. Set up email first.")]
    MailNeeded,
    #[error("This vault uses email codes. Confirm an address with the new guardian first.")]
    MailNeededToMove,
    #[error("Type your email address again: only a fingerprint of it was kept.")]
    AddressNeeded,
    #[error("Heirs recover with trustees' shares. Set up trustees first.")]
    TrusteesNeeded,
    #[error(
        "At level 3 the spare route needs a passkey or trustees besides the key and a code. Add \
         one of them first, or turn the spare route off."
    )]
    SpareRouteIncomplete,
    #[error(
        "At level 1, anyone signed in to this computer's account can open the vault. Confirm that \
         you accept this, or choose another level."
    )]
    DeviceRiskUnacknowledged,
    #[error(
        "Without the spare route, losing the guardian ends all recovery. Confirm that you accept \
         this, or keep the spare route."
    )]
    NoSpareRouteUnacknowledged,
    #[error("Your recovery level uses email codes. Choose the Offline level first.")]
    MailInUse,
    #[error("This vault still uses the guardian. Remove email, the wait and security keys first.")]
    GuardianInUse,
    #[error("This computer is not enrolled for this vault. Take another route.")]
    DeviceNotEnrolled,
}

impl From<GuardianRefusal> for Error {
    fn from(refusal: GuardianRefusal) -> Self {
        let is_factor = matches!(refusal, GuardianRefusal::DeviceNotEnrolled);
        Self::of(if is_factor { Class::WrongSecret } else { Class::Other }, &refusal)
    }
}

impl From<sparekey_guardian::Error> for Error {
    fn from(error: sparekey_guardian::Error) -> Self {
        use sparekey_guardian::Error::*;
        let class = match error {
            Mail(error) => return error.into(),
            GuardianUnavailable(_) | GuardianDamaged | WaitRunning | UnlockToCancel => Class::Other,
            TooManyCodes { .. } => Class::Limit,
            WaitOutOfRange => Class::Usage,
            _ => Class::WrongSecret,
        };
        Self::of(class, &error)
    }
}

impl From<MailError> for Error {
    fn from(error: MailError) -> Self {
        Self::of(Class::Other, &error)
    }
}

impl From<SecurityKeyError> for Error {
    fn from(error: SecurityKeyError) -> Self {
        let is_wrong = error == SecurityKeyError::SecurityKeyUnknown;
        Self::of(if is_wrong { Class::WrongSecret } else { Class::Other }, &error)
    }
}
