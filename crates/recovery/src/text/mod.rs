//! Secrets as people write and type them.

mod alphabet;
mod code;
mod key;
mod part;

pub use code::OneTimeCode;
pub use key::{KeyForm, RecoveryKey};
pub use part::{Half, Share};
