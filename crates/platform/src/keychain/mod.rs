//! Small secrets kept by the operating system for this user account.

mod error;
mod memory;
#[cfg(target_os = "linux")]
mod quiet_unlock;
mod system;

pub use error::KeychainError;
pub use memory::MemoryKeychain;
pub use system::SystemKeychain;
use zeroize::Zeroizing;

/// A store of named secrets. Calls block, and may wait for the user to unlock the store.
///
/// Windows holds at most 1,920 bytes under one name.
pub trait Keychain: Send + Sync {
    /// Whether the store is running and unlocked, after unlocking it if that takes no dialog. It
    /// never shows one, so background work can ask.
    fn is_ready(&self) -> bool;

    /// `None` means that the store answered and has no such entry.
    fn get(&self, name: &str) -> Result<Option<Zeroizing<Vec<u8>>>, KeychainError>;

    /// Creates or replaces the entry.
    fn set(&self, name: &str, secret: &[u8]) -> Result<(), KeychainError>;

    /// Succeeds if the entry is already gone, so it is safe to repeat.
    fn delete(&self, name: &str) -> Result<(), KeychainError>;
}
