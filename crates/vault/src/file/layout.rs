//! Where things are in the file: `preamble | header | payload | HMAC | checksum | attachments`.

use std::ops::Range;

use sparekey_crypto::{Bytes, Key, TAG_LENGTH};

use super::Header;
use crate::{
    Error, limits,
    payload::{Payload, TYPICAL_ITEM_BYTES},
};

pub(super) const MAGIC: &[u8; 8] = b"SPAREKEY";
pub(super) const VERSION: u16 = 1;
pub(super) const VERSION_FIELD: Range<usize> = 8..10;
pub(super) const PREAMBLE_LENGTH: usize = 22;
const MAC_LENGTH: usize = 32;
const CHECKSUM_LENGTH: usize = 4;
const SAVE_SALT_LENGTH: usize = 32;

/// The three lengths in the preamble.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    header: u64,
    payload: u64,
    pub attachments: u64,
}

impl Layout {
    pub fn parse(preamble: &[u8; PREAMBLE_LENGTH]) -> Self {
        let length = |at: usize| {
            preamble[at..at + 4].iter().fold(0, |sum, byte| sum << 8 | u64::from(*byte))
        };
        Self { header: length(10), payload: length(14), attachments: length(18) }
    }

    fn preamble(self) -> Vec<u8> {
        let lengths = [self.header, self.payload, self.attachments];
        let lengths = lengths.map(|length| (length as u32).to_be_bytes());
        [MAGIC, &VERSION.to_be_bytes()[..], lengths.as_flattened()].concat()
    }

    pub fn has_oversized_header(self) -> bool {
        self.header > limits::HEADER_BYTES
    }

    pub fn file_length(self) -> u64 {
        (PREAMBLE_LENGTH + MAC_LENGTH + CHECKSUM_LENGTH) as u64
            + self.header
            + self.payload
            + self.attachments
    }

    pub fn header(self) -> Range<usize> {
        PREAMBLE_LENGTH..PREAMBLE_LENGTH + self.header as usize
    }

    pub fn payload(self) -> Range<usize> {
        self.header().end..self.header().end + self.payload as usize
    }

    pub fn mac(self) -> Range<usize> {
        self.payload().end..self.payload().end + MAC_LENGTH
    }

    pub fn checksum(self) -> Range<usize> {
        self.mac().end..self.mac().end + CHECKSUM_LENGTH
    }
}

pub(super) fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_LENGTH] {
    crc32fast::hash(bytes).to_be_bytes()
}

/// The file up to its attachments, under a fresh salt, which `header` takes.
pub(crate) fn seal(
    header: &mut Header,
    payload: &Payload,
    vault_key: &Key,
) -> Result<Vec<u8>, Error> {
    let mut file = Vec::with_capacity((32 << 10) + payload.items.len() * TYPICAL_ITEM_BYTES);

    header.save_salt = Bytes::random(SAVE_SALT_LENGTH);
    file.resize(PREAMBLE_LENGTH, 0);
    serde_json::to_writer(&mut file, header).expect("the header is plain JSON");
    let header_end = file.len();
    file.resize(header_end + header.cipher.nonce_length(), 0);
    payload.write_json(&mut file);
    file.extend([0; TAG_LENGTH]);
    header.cipher.seal_in_place(&header.payload_key(vault_key), &[], &mut file[header_end..]);

    let layout = Layout {
        header: (header_end - PREAMBLE_LENGTH) as u64,
        payload: (file.len() - header_end) as u64,
        attachments: payload.attachments.iter().map(|blob| blob.length).sum(),
    };
    if layout.has_oversized_header() {
        return Err(Error::TooManyFactors);
    }
    if layout.file_length() > limits::VAULT_BYTES {
        return Err(Error::VaultTooLarge);
    }
    file[..PREAMBLE_LENGTH].copy_from_slice(&layout.preamble());
    file.extend(header.file_key(vault_key).mac(&file));
    file.extend(checksum(&file));
    Ok(file)
}
