//! The vault file, as `docs/format.md` specifies it.

mod header;
mod layout;
mod sealed;

pub use header::{Generation, Header, VaultKey};
pub(crate) use layout::seal;
pub use sealed::SealedVault;
pub(crate) use sealed::{Opened, is_same_save};
