//! Journeys through the real program.
#![cfg(test)]
#![cfg(unix)]

mod blank_attachments;
mod copies;
#[cfg(target_os = "linux")]
mod faults;
#[cfg(target_os = "linux")]
mod full_disk;
#[cfg(target_os = "linux")]
mod household;
mod input;
mod items;
mod lost_vault;
mod output;
#[cfg(target_os = "linux")]
mod papers;
#[cfg(target_os = "linux")]
mod places;
mod protection;
mod recovery;
mod sandbox;
#[cfg(target_os = "linux")]
mod server;
#[cfg(target_os = "linux")]
mod strace;
mod terminal;
