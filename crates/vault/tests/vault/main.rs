#![allow(clippy::unwrap_used)]

mod backups;
mod blank_attachments;
mod damage;
mod fixture;
mod items;
mod merging;
mod saving;
