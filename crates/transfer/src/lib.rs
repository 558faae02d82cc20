//! Moves items in from other password managers, and out to them.

mod error;
mod export;
mod import;
mod input;
mod portable;
mod unlock;

pub use error::Error;
pub use export::{Export, ExportFormat};
pub use import::{Column, Format, Import, Options, Role, Table};

/// The most that an imported file may hold, packed or unpacked.
pub const MAX_FILE_BYTES: u64 = sparekey_vault::limits::VAULT_BYTES;
