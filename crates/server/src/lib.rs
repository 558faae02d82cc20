//! Keeps sealed vaults in sync, and brings one back when everything else is lost.
//!
//! All state is in the database, so any number of instances can share one.

mod app;
mod authority;
mod backup;
mod caller;
mod database;
mod failure;
mod forwarded;
mod guardian;
mod listener;
mod log;
mod news;
mod operator;
mod recovery_tokens;
mod restore;
mod routes;
mod signed;
mod throttle;
mod upkeep;
mod versions;

pub use app::{App, Settings};
pub use database::Database;
pub use failure::Failure;
pub use listener::{Tls, serve};
pub use routes::routes;

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
