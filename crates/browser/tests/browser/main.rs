//! Matching, registration, the host and the protocol, without the app.
#![allow(clippy::unwrap_used)]

mod host;
mod matching;
#[cfg(unix)]
mod protocol;
#[cfg(target_os = "linux")]
mod registration;
