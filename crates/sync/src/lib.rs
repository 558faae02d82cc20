//! What the app and `sparekey-server` say to each other, and the client that says it.
//!
//! `docs/server.md` describes the same API for other programs.

mod client;
mod connection;
mod error;
mod server;
pub mod signature;
mod username;
pub mod wire;

pub use client::{Client, Fetched};
pub use connection::{Credentials, DeviceKey};
pub use error::{Error, Refusal, utc_date};
pub use server::{Server, fingerprint};
pub use username::Username;
