//! Where one vault's guardian keeps its state.

use zeroize::Zeroizing;

use crate::Error;

pub trait Store: Send + Sync {
    /// Waits until no other transaction on this state is open, in this process or any other.
    fn begin(&self) -> Result<Box<dyn Transaction + '_>, Error>;
}

/// Dropping a transaction changes nothing.
pub trait Transaction {
    fn read(&mut self) -> Result<Option<Zeroizing<Vec<u8>>>, Error>;

    /// Replaces the state whole and durably, or not at all.
    fn commit(self: Box<Self>, state: &[u8]) -> Result<(), Error>;
}
