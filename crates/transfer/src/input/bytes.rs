//! Binary data: a cursor and base64.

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
