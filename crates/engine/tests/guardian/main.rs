//! The guardian inside the engine, with a real SMTP server and a keychain that can be made to fail.
#![allow(clippy::unwrap_used, reason = "a panic is how a test's helper fails")]

mod alerts;
mod computer;
mod faults;
mod levels;
#[path = "../../../../tests/servers/smtp.rs"]
mod smtp_server;
mod wait;
