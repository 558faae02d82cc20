//! Journeys through the real program.
#![cfg(test)]
#![cfg(unix)]

mod blank_attachments;
mod copies;
#[cfg(target_os = "linux")]
mod faults;
#[cfg(target_os = "linux")]
mod full_disk;
mod input;
mod items;
mod lost_vault;
mod output;
mod protection;
mod recovery;
mod sandbox;
#[cfg(target_os = "linux")]
mod strace;
mod terminal;
