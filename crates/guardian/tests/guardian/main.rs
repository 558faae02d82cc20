#![allow(clippy::unwrap_used, reason = "a panic is how a test's helper fails")]

mod alerts;
mod email;
mod mail;
mod passkeys;
mod rig;
#[path = "../../../../tests/servers/smtp.rs"]
mod smtp_server;
mod updates;
mod wait;
