//! Binary data: a cursor, base64, and bounded decompression.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use zeroize::Zeroizing;

use crate::error::{Error, Result};

/// Plain text from a foreign file, wiped when dropped.
pub(crate) type Plain = Zeroizing<Vec<u8>>;

/// Reads a binary layout from the front; running out of bytes is an error, never a panic.
pub(crate) struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or(Error::CutShort)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N)?.try_into().map_err(|_| Error::CutShort)
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.array::<1>()?[0])
    }

    /// Takes as many bytes as the little-endian 32-bit length before them says.
    pub fn sized(&mut self) -> Result<&'a [u8]> {
        let length = u32::from_le_bytes(self.array()?);
        self.take(length as usize)
    }
}

/// Decodes base64 in either alphabet, padded or not, on any number of lines.
pub(crate) fn from_base64(text: &str) -> Option<Vec<u8>> {
    let standard = text.bytes().filter_map(|byte| match byte {
        b'-' => Some(b'+'),
        b'_' => Some(b'/'),
        b'=' | b' ' | b'\t' | b'\r' | b'\n' => None,
        other => Some(other),
    });
    STANDARD_NO_PAD.decode(Zeroizing::new(standard.collect::<Vec<u8>>())).ok()
}

/// How much may still be unpacked from one file, over all of its parts.
pub(crate) struct Budget(u64);

impl Default for Budget {
    fn default() -> Self {
        Self(crate::MAX_FILE_BYTES)
    }
}

impl Budget {
    pub fn spend(&mut self, bytes: u64) -> Result<()> {
        self.0 = self.0.checked_sub(bytes).ok_or(Error::TooLarge)?;
        Ok(())
    }

    /// Reads a decompressor to its end, or until the budget is spent.
    pub fn unpack(&mut self, packed: impl Read) -> Result<Plain> {
        let mut plain = Plain::default();
        packed
            .take(self.0 + 1)
            .read_to_end(&mut plain)
            .map_err(|_| Error::Damaged("its compressed data cannot be unpacked"))?;
        self.spend(plain.len() as u64)?;
        Ok(plain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_stream_stops_at_the_budget() {
        assert!(matches!(Budget(1000).unpack(std::io::repeat(0)), Err(Error::TooLarge)));
    }

    #[test]
    fn parts_share_one_budget() {
        let mut budget = Budget(10);
        assert_eq!(budget.unpack(&[1; 6][..]).unwrap().len(), 6);
        assert!(matches!(budget.unpack(&[1; 6][..]), Err(Error::TooLarge)));
    }
}
