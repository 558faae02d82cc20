//! Secret types, key derivation, ciphers and sealing.
//!
//! This is the only user of cryptographic primitives for Sparekey's own formats.
//! `docs/format.md` fixes every encoding made here.

mod cipher;
mod encoding;
mod error;
mod factor;
mod hash;
mod kdf;
pub mod labels;
mod password;
pub mod random;
pub mod sealed;
mod secret;
pub mod shamir;
mod signing;
#[cfg(feature = "simulation")]
pub mod simulation;
mod work_area;

pub use cipher::{Cipher, TAG_LENGTH};
pub use encoding::{Bytes, Id, frame};
pub use error::Error;
pub use factor::{FactorSecret, Recipient};
pub use hash::{constant_time_eq, sha256};
pub use kdf::{Kdf, Profile};
pub use password::{PasswordKeys, PasswordSlot};
pub use secret::{Key, SecretText, scrub_stack};
pub use signing::{SigningKey, is_signed_by};
