#![allow(clippy::unwrap_used)]

mod backups;
mod damage;
mod fixture;
mod items;
mod merging;
mod saving;
