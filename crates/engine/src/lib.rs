//! The one API that the desktop shell and the command line call.
//!
//! [`Engine`] holds the lock state. Each feature adds its methods to it in a module of its own.

pub mod browser;
pub mod drafts;
mod engine;
mod error;
mod failed_unlocks;
pub mod guardian;
pub mod health;
mod home;
pub mod items;
pub mod outlook;
pub mod papers;
pub mod passkeys;
pub mod places;
pub mod quick_unlock;
mod saving_copy;
mod security;
pub mod settings;
pub mod sync;
pub mod transfer;
mod unlocking;

pub use engine::Engine;
pub use error::{Class, Error};
pub use home::Home;
pub use security::{
    Attempt, Change, Committed, Done, Gathering, Issued, PapersShown, Progress, Reviewed, Step,
    Stopped, Way, begin_change_on_newest,
};
pub use sparekey_crypto as crypto;
pub use sparekey_recovery as recovery;
pub use sparekey_vault as vault;
