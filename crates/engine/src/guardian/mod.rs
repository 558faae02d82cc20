//! The guardian inside the app: its state in this computer's keychain, its mail through the
//! user's SMTP account. When the server hosts it, the same calls go there.
//!
//! The keychain and mail servers can be slow, so [`VaultGuardian`], [`Gates`] and [`Watch`] are
//! taken from the engine and then used without it.

mod background;
mod committing;
mod error;
mod gates;
mod holdings;
mod joining;
mod levels;
mod listener;
mod local;
mod mail_setup;
mod moving;
mod overview;
mod owner;
mod probe;
mod record;
mod report;
mod section;
mod staging;
mod telling;
mod unlocking;
mod watch;

pub(crate) use background::Runtime;
pub(crate) use error::GuardianRefusal;
pub use gates::{Gates, Released, WaitOutcome};
pub(crate) use holdings::Holdings;
pub use levels::LevelChoice;
pub use listener::ServerListener;
pub use mail_setup::{MailCheck, MailSettings};
pub use moving::Move;
pub use overview::{GuardianOverview, SecurityKeySummary};
pub use owner::VaultGuardian;
pub use probe::Probe;
pub use report::GuardianReport;
pub(crate) use report::Prospect;
pub(crate) use section::{holds_pending_secrets, is_behind};
pub use sparekey_guardian::{
    AlertSettings, CodeSent, PasskeyCredential, Topic, WaitStatus,
    mail::{PRESETS, Preset, Security},
};
pub(crate) use staging::Staged;
pub use watch::{GuardianHost, Notice, Survey, Tidings, Unasked, Waiting, Watch};
