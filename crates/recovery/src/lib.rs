//! Factors, the routes they form, and the papers they are written on.
//!
//! A [`Setup`] lives in the sealed payload and seals the vault key into [`SealedRoutes`], which
//! live in the header. [`Gathered`] factors open those again.

mod error;
mod factor;
mod fork;
mod gathered;
pub mod kit;
mod policy;
pub mod qr;
mod routes;
mod server_seed;
mod setup;
mod text;
mod unconfirmed;

pub use error::Error;
pub use factor::{Factor, FactorKind, PublicFactor, ShareSet};
pub use gathered::{Gathered, KeyProgress, ShareProgress};
pub use policy::{Level, Policy, Route};
pub use routes::SealedRoutes;
pub use server_seed::ServerSeed;
pub use setup::{CODES_IN_A_SET, IssuedShare, Setup};
pub use text::{Half, KeyForm, OneTimeCode, RecoveryKey, Share};
