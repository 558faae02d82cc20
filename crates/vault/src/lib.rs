//! Items, the vault file, safe storage and merging, and the tools that work on items.

mod attachment;
mod audit;
mod clock;
mod computers;
mod error;
mod file;
pub mod generator;
pub mod health;
mod item;
pub mod kinds;
pub mod limits;
pub mod otp;
mod parallel;
mod payload;
pub mod private_file;
pub mod search;
mod security;
mod store;
mod transaction;
mod vault;

pub use attachment::{Attachment, FetchAttachment};
pub use audit::AuditEvent;
pub use clock::{Clock, SystemClock};
pub use computers::Computer;
pub use error::Error;
pub use file::{Generation, Header, SealedVault, VaultKey};
pub use item::{
    Conflict, ConflictValue, Content, CustomField, DeviceCertificate, Item, MatchMode, Revision,
    Version, Website,
};
pub use kinds::FieldType;
pub use security::RECOVERY_SECTION;
pub use sparekey_crypto::Id;
pub use store::{Backup, Backups, Location};
pub use transaction::Transaction;
pub use vault::{Intake, Protection, Snapshot, Vault};
