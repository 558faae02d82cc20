//! Sync through `sparekey-server`.
//!
//! The network can be slow, so [`VaultServer`] and [`Arrival`] are taken from the engine and then
//! used without it, and [`sync_with_server`] holds the engine only between requests.

mod arrival;
mod link;
mod linking;
mod progress;
mod round;
mod section;
mod vault_server;

pub use arrival::{Arrival, Rescue, Rescued, SignedIn};
pub(crate) use link::Links;
pub use linking::{Registered, Registrar};
pub(super) use progress::Progress;
pub use progress::ServerStatus;
pub use round::{EngineAccess, sync_with_server};
pub(crate) use section::ServerSection;
pub use sparekey_sync::wire::{Account, Device};
pub use vault_server::VaultServer;
