//! Sending mail.

mod address;
mod error;
pub(crate) mod messages;
mod presets;
mod smtp;

use std::borrow::Cow;

pub use address::Address;
pub use error::MailError;
pub use presets::{PRESETS, Preset};
pub use smtp::{Security, SmtpAccount};
use sparekey_crypto::SecretText;

#[derive(Clone, Debug)]
pub struct Mail {
    pub to: Address,
    /// Fixed text: whatever a user typed belongs in the body.
    pub subject: Cow<'static, str>,
    pub body: SecretText,
}

pub trait Mailer: Send + Sync {
    /// Returns once a server has accepted the message.
    fn send(&self, mail: &Mail) -> Result<(), MailError>;

    /// A fresh link that cancels the running wait, where there is a server to open it on.
    fn cancel_link(&self) -> Option<SecretText> {
        None
    }
}
