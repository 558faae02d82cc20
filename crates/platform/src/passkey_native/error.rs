use webauthn_authenticator_rs::error::{CtapError, WebauthnCError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum SecurityKeyError {
    #[error(
        "No security key was found. Plug it in and try again. On Linux, your account needs access \
         to it, which the system's FIDO or U2F rules give."
    )]
    NoSecurityKey,
    #[error("More than one security key is plugged in. Leave only the one to use, and try again.")]
    SeveralSecurityKeys,
    #[error("This security key is too old: Sparekey needs FIDO2 with a PIN or fingerprint.")]
    SecurityKeyUnsupported,
    #[error("This security key has no PIN. Set one in your browser's settings, and try again.")]
    SecurityKeyNeedsPin,
    #[error("Too many wrong PINs. Unplug the security key, plug it in again, and retry with care.")]
    SecurityKeyPaused,
    #[error("This security key has locked itself after too many wrong PINs. Take another route.")]
    SecurityKeyBlocked,
    #[error("This security key is not enrolled for this vault. Try another one.")]
    SecurityKeyUnknown,
    #[error("The security key was not touched in time. Try again.")]
    SecurityKeyTimedOut,
    #[error("The security key was not used. Try again when you are ready.")]
    SecurityKeyCancelled,
    #[error("The security key did not answer properly. Unplug it, plug it in and try again.")]
    SecurityKeyFailed,
}

impl From<WebauthnCError> for SecurityKeyError {
    fn from(error: WebauthnCError) -> Self {
        use CtapError::*;
        use WebauthnCError::*;
        match error {
            NoHidDevices | PermissionDenied => Self::NoSecurityKey,
            NotSupported => Self::SecurityKeyUnsupported,
            UserVerificationRequired | Ctap(Ctap2PinNotSet) => Self::SecurityKeyNeedsPin,
            Ctap(Ctap2PinAuthBlocked) => Self::SecurityKeyPaused,
            Ctap(Ctap2PinBlocked) => Self::SecurityKeyBlocked,
            Ctap(Ctap2NoCredentials) => Self::SecurityKeyUnknown,
            Ctap(Ctap1Timeout | Ctap2UserActionTimeout | Ctap2ActionTimeout) => {
                Self::SecurityKeyTimedOut
            }
            Cancelled | Ctap(Ctap2OperationDenied | Ctap2KeepAliveCancel) => {
                Self::SecurityKeyCancelled
            }
            _ => Self::SecurityKeyFailed,
        }
    }
}
