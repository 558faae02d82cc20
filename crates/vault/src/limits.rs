//! The sizes beyond which input is refused.

pub const ITEMS: usize = 500_000;
pub const FIELD_BYTES: usize = 1 << 20;
pub const ATTACHMENT_BYTES: u64 = 100 << 20;
pub const VAULT_BYTES: u64 = 1 << 30;
pub(crate) const HEADER_BYTES: u64 = 1 << 20;
