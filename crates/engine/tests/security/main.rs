#![allow(clippy::unwrap_used)]

mod changes;
mod fixture;
mod outlook;
mod recovering;
mod samples;
mod saved_copies;
mod syncing;
