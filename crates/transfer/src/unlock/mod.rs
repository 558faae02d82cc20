//! Opens other programs' encrypted files. Every cost read from a file is bounded before any work.

pub(crate) mod aegis;
pub(crate) mod apm;
pub(crate) mod bitwarden;
mod cipher;
pub(crate) mod kdbx;
mod kdbx_header;
mod kdbx_key;
mod kdf;
pub(crate) mod openpgp;
