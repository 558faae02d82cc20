//! Lays out a vault file as docs/format.md does, so that inputs get past its checksum and seal.

use std::sync::Arc;

use sparekey_vault::{Error, SealedVault};

/// `mac` signs all that comes before it.
pub fn assemble(
    header: &[u8],
    payload: &[u8],
    attachments: u32,
    mac: impl Fn(&[u8]) -> [u8; 32],
) -> Vec<u8> {
    let lengths = [header.len() as u32, payload.len() as u32, attachments].map(u32::to_be_bytes);
    let mut file = [b"SPAREKEY\0\x01", lengths.as_flattened(), header, payload].concat();
    file.extend(mac(&file));
    file.extend(crc32fast::hash(&file).to_be_bytes());
    file
}

pub fn read(file: &[u8]) -> Result<SealedVault, Error> {
    SealedVault::from_start(file, Arc::new(|_| Ok(Vec::new())))
}
