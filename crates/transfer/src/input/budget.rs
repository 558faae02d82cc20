//! Bounded decompression.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use super::bytes::Plain;
use crate::error::{Error, Result};

const UNREADABLE: Error = Error::Damaged("its compressed data cannot be unpacked");

/// How much may still be unpacked from one file. Its layers and parts draw on clones of one budget.
#[derive(Clone)]
pub(crate) struct Budget(Rc<Cell<u64>>);

impl Default for Budget {
    fn default() -> Self {
        Self(Rc::new(Cell::new(crate::MAX_FILE_BYTES)))
    }
}

impl Budget {
    pub fn spend(&self, bytes: u64) -> Result<()> {
        self.0.set(self.0.get().checked_sub(bytes).ok_or(Error::TooLarge)?);
        Ok(())
    }

    /// Reads a decompressor that has to yield exactly `size` bytes.
    pub fn unpack_sized(&self, packed: impl Read, size: u64) -> Result<Plain> {
        self.spend(size)?;
        let mut plain = Plain::default();
        plain.try_reserve_exact(size as usize + 1).map_err(|_| Error::OutOfMemory)?;
        let length = packed.take(size + 1).read_to_end(&mut plain).map_err(|_| UNREADABLE)?;
        if length as u64 == size { Ok(plain) } else { Err(UNREADABLE) }
    }

    /// Runs a decompressor twice, first only to measure: too much is then refused in no memory.
    pub fn unpack<R: Read>(&self, packed: impl Fn() -> R) -> Result<Plain> {
        let size = io::copy(&mut packed().take(self.0.get() + 1), &mut io::sink());
        self.unpack_sized(packed(), size.map_err(|_| UNREADABLE)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_stream_stops_at_the_budget() {
        let budget = Budget(Rc::new(Cell::new(1000)));
        assert!(matches!(budget.unpack(|| io::repeat(0)), Err(Error::TooLarge)));
    }

    #[test]
    fn parts_share_one_budget() {
        let budget = Budget(Rc::new(Cell::new(10)));
        let part = budget.clone();
        assert_eq!(part.unpack(|| &[1; 6][..]).unwrap().len(), 6);
        assert!(matches!(budget.unpack(|| &[1; 6][..]), Err(Error::TooLarge)));
    }
}
