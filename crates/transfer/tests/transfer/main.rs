#![allow(clippy::unwrap_used)]

mod archives;
mod encrypted;
mod exports;
mod hostile;
mod json_formats;
mod keepass;
mod reported_faults;
mod round_trip;
mod saved_again;
mod support;
mod tables;
