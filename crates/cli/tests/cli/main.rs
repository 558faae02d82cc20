//! Journeys through the real program.
#![cfg(test)]
#![cfg(unix)]

mod copies;
#[cfg(target_os = "linux")]
mod faults;
mod input;
mod items;
mod output;
mod protection;
mod recovery;
mod sandbox;
#[cfg(target_os = "linux")]
mod strace;
mod terminal;
