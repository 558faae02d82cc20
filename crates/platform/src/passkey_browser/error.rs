use std::io;

use webauthn_rs::prelude::WebauthnError;

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum PasskeyError {
    #[error("The passkey request was cancelled. Nothing was changed.")]
    PasskeyCancelled,
    #[error("The browser did not answer in time. Try again, and look for a new browser tab.")]
    PasskeyTimedOut,
    #[error("No web browser could be opened. Set a default browser and try again.")]
    NoBrowser,
    #[error("No passkey has been added to this vault. Choose another way in.")]
    NoPasskey,
    #[error(
        "This passkey or browser cannot produce an encryption key (the feature is called PRF). \
         Try another passkey, a recent security key, or an up-to-date browser."
    )]
    PrfUnsupported,
    #[error("The passkey's answer could not be verified. Try again, or use another passkey.")]
    PasskeyRejected,
    #[error(
        "The passkey page could not be served on this computer ({0}). \
         Check that no firewall blocks local connections."
    )]
    PasskeyPageFailed(#[from] io::Error),
}

impl From<WebauthnError> for PasskeyError {
    fn from(_: WebauthnError) -> Self {
        Self::PasskeyRejected
    }
}
