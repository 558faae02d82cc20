//! The guardian holds one random secret per gate, and releases it only when the gate is passed.
//!
//! A six-digit code or a delay cannot protect a file by itself. A secret that is not in the file
//! can. The state, the mail and the time all come through traits, so the same code runs over the
//! system keychain in the app and over a database on a server.

mod alerts;
mod code;
mod email;
mod error;
mod event;
mod freeze;
mod gates;
mod guardian;
pub mod mail;
mod owner;
mod passkey;
mod remote;
mod starters;
mod state;
mod store;
mod wait;

pub use alerts::AlertSettings;
pub use code::CodeSent;
pub use email::AddressCheck;
pub use error::Error;
pub use event::{Entry, Event, Topic};
pub use gates::{Claim, Gate, HeldSecret, Standing};
pub use guardian::{Clock, Guardian};
pub use owner::{Status, Update};
pub use passkey::{PasskeyCredential, PasskeyEnrolment};
pub use remote::{AnyGuardian, Call, Needs, Relay};
pub use store::{Store, Transaction};
pub use wait::{WAIT_LIMITS, WaitStatus, restart_stored_wait};

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
