//! The KDBX container, versions 2 to 4, down to its XML and attachments.
//!
//! The `keepass` crate writes our exports but does not read imports: it derives keys, inflates and
//! recurses without bounds, and cannot be told to stop.

use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher};
use flate2::read::GzDecoder;
use salsa20::Salsa20;
use sha2::{Digest, Sha512};

use super::kdbx_header::{Field, Header, number, uuid};
use super::kdf::{Key, sha256};
use super::{cipher, kdbx_key};
use crate::error::{Error, Result};
use crate::input::budget::Budget;
use crate::input::bytes::{Cursor, Plain};

pub(crate) const MAGIC: &[u8] = &[0x03, 0xd9, 0xa2, 0x9a];

const AES: u128 = 0x31c1f2e6_bf71_4350_be58_05216afc5aff;
const TWOFISH: u128 = 0xad68f29f_576f_4bb9_a36a_d47af965346c;
const CHACHA20: u128 = 0xd6038a2b_8b6f_4cb5_a524_339a31dbb59a;
const SALSA20_NONCE: [u8; 8] = [0xe8, 0x30, 0x09, 0x4b, 0x97, 0x20, 0x5d, 0x2a];

pub(crate) struct Database {
    pub xml: Plain,
    /// Version 4 keeps attachments here; earlier versions keep them in the XML.
    pub attachments: Vec<Plain>,
    pub stream: InnerStream,
    /// Version 3 protects its header only by repeating this hash in the XML.
    pub header_hash: Option<Key>,
}

/// The key stream that covers the XML's protected values, in document order.
pub(crate) enum InnerStream {
    None,
    Salsa20(Salsa20),
    ChaCha20(ChaCha20),
}

impl InnerStream {
    fn new(id: &[u8], key: &[u8]) -> Result<Self> {
        let hash = Plain::new(Sha512::digest(key).to_vec());
        let stream = match number(id)? {
            0 => Ok(Self::None),
            2 => Salsa20::new_from_slices(&sha256(&[key])[..], &SALSA20_NONCE).map(Self::Salsa20),
            3 => ChaCha20::new_from_slices(&hash[..32], &hash[32..44]).map(Self::ChaCha20),
            _ => return Err(Error::UnknownProtection),
        };
        stream.map_err(|_| Error::UnknownProtection)
    }

    pub fn reveal(&mut self, value: &mut [u8]) {
        match self {
            Self::None => {}
            Self::Salsa20(stream) => stream.apply_keystream(value),
            Self::ChaCha20(stream) => stream.apply_keystream(value),
        }
    }
}

pub(crate) fn open(
    file: &[u8],
    password: Option<&str>,
    key_file: Option<&[u8]>,
    budget: &Budget,
) -> Result<Database> {
    let header = Header::parse(file)?;
    if password.is_none() && key_file.is_none() {
        return Err(Error::NeedsPasswordOrKeyFile);
    }
    if header.is_version_4 && !header.body.starts_with(&sha256(&[header.bytes])[..]) {
        return Err(Error::Altered);
    }
    for composite in kdbx_key::candidates(password, key_file)? {
        let stretched = header.stretch(&composite)?;
        let open = if header.is_version_4 { open_version_4 } else { open_version_3 };
        if let Some(database) = open(&header, &stretched, budget)? {
            return Ok(database);
        }
    }
    Err(Error::WrongPasswordOrKeyFile)
}

fn open_version_3(header: &Header, stretched: &Key, budget: &Budget) -> Result<Option<Database>> {
    let start = header.get(Field::StreamStart)?;
    // Checked before the padding at the far end, so that a cut file is not a "wrong password".
    if !decrypt_start(header, stretched)?.starts_with(start) {
        return Ok(None);
    }
    let plain = decrypt(header, stretched, header.body)?;
    let mut cursor = Cursor(&plain);
    cursor.take(start.len())?;
    let mut packed = Plain::default();
    loop {
        let (_index, hash, block) = (cursor.take(4)?, cursor.take(32)?, cursor.sized()?);
        if block.is_empty() {
            break;
        }
        if hash != &sha256(&[block])[..] {
            return Err(Error::Altered);
        }
        packed.extend_from_slice(block);
    }
    Ok(Some(Database {
        xml: unpack(header, packed, budget)?,
        attachments: Vec::new(),
        stream: InnerStream::new(header.get(Field::StreamCipher)?, header.get(Field::StreamKey)?)?,
        header_hash: Some(sha256(&[header.bytes])),
    }))
}

fn open_version_4(header: &Header, stretched: &Key, budget: &Budget) -> Result<Option<Database>> {
    let seed = Sha512::new().chain_update(header.get(Field::MasterSeed)?);
    let mac_key =
        Plain::new(seed.chain_update(&stretched[..]).chain_update([1]).finalize().to_vec());
    let is_signed = |index: u64, parts: &[&[u8]], tag: &[u8]| {
        let key = Sha512::new().chain_update(index.to_le_bytes()).chain_update(&mac_key[..]);
        cipher::hmac_matches(&key.finalize(), parts, tag)
    };
    let mut cursor = Cursor(header.body);
    let (_hash, header_tag) = (cursor.take(32)?, cursor.take(32)?);
    if !is_signed(u64::MAX, &[header.bytes], header_tag) {
        return Ok(None);
    }
    let mut encrypted = Vec::new();
    for index in 0.. {
        let (tag, block) = (cursor.take(32)?, cursor.sized()?);
        let length = (block.len() as u32).to_le_bytes();
        if !is_signed(index, &[&u64::to_le_bytes(index), &length, block], tag) {
            return Err(Error::Altered);
        }
        if block.is_empty() {
            break;
        }
        encrypted.extend_from_slice(block);
    }
    inner_parts(&unpack(header, decrypt(header, stretched, &encrypted)?, budget)?).map(Some)
}

fn inner_parts(plain: &[u8]) -> Result<Database> {
    let mut cursor = Cursor(plain);
    let (mut stream_id, mut stream_key) = (&[][..], &[][..]);
    let mut attachments = Vec::new();
    loop {
        match (cursor.byte()?, cursor.sized()?) {
            (0, _) => break,
            (1, value) => stream_id = value,
            (2, value) => stream_key = value,
            (3, [_flags, content @ ..]) => attachments.push(Plain::new(content.to_vec())),
            _ => {}
        }
    }
    let stream = InnerStream::new(stream_id, stream_key)?;
    Ok(Database { xml: Plain::new(cursor.0.to_vec()), attachments, stream, header_hash: None })
}

fn decrypt_start(header: &Header, stretched: &Key) -> Result<Plain> {
    decrypt_padded(header, stretched, Cursor(header.body).take(32)?)
}

fn decrypt(header: &Header, stretched: &Key, data: &[u8]) -> Result<Plain> {
    let mut plain = decrypt_padded(header, stretched, data)?;
    if uuid(header.get(Field::Cipher)?)? != CHACHA20 {
        cipher::unpad(&mut plain).ok_or(Error::Altered)?;
    }
    Ok(plain)
}

fn decrypt_padded(header: &Header, stretched: &Key, data: &[u8]) -> Result<Plain> {
    let key = sha256(&[header.get(Field::MasterSeed)?, &stretched[..]]);
    let iv = header.get(Field::Iv)?;
    let plain = match uuid(header.get(Field::Cipher)?)? {
        AES => cipher::cbc::<aes::Aes256>(&key[..], iv, data),
        TWOFISH => cipher::cbc::<twofish::Twofish>(&key[..], iv, data),
        CHACHA20 => ChaCha20::new_from_slices(&key[..], iv).ok().map(|mut stream| {
            let mut plain = Plain::new(data.to_vec());
            stream.apply_keystream(&mut plain);
            plain
        }),
        _ => return Err(Error::UnknownProtection),
    };
    plain.ok_or(Error::CutShort)
}

fn unpack(header: &Header, packed: Plain, budget: &Budget) -> Result<Plain> {
    match number(header.get(Field::Compression)?)? {
        0 => Ok(packed),
        _ => budget.unpack(|| GzDecoder::new(&packed[..])),
    }
}
