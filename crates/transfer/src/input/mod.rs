//! Readers for the containers that exports come in. They know nothing about items.

pub(crate) mod archive;
pub(crate) mod bytes;
pub(crate) mod json;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod time;
pub(crate) mod xml;
