//! Readers for the containers that exports come in. They know nothing of what items hold.

pub(crate) mod archive;
pub(crate) mod budget;
pub(crate) mod bytes;
pub(crate) mod json;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod time;
pub(crate) mod xml;

use crate::error::{Error, Result};

/// For a count of rows or elements that is taken before they are read, in next to no memory.
pub(crate) fn check_count(count: usize) -> Result<()> {
    if count > sparekey_vault::limits::ITEMS { Err(Error::TooManyItems) } else { Ok(()) }
}
