//! A passphrase-protected OpenPGP message (RFC 4880), as Proton Pass and `gpg --symmetric` write.

use aes::cipher::KeyIvInit;
use flate2::read::{DeflateDecoder, ZlibDecoder};
use sha1::Sha1;
use sha2::{Digest, Sha256, Sha512};

use crate::error::{Error, Result};
use crate::input::budget::Budget;
use crate::input::bytes::{Cursor, Plain, from_base64};

const ARMOR: &[u8] = b"-----BEGIN PGP MESSAGE-----";
const SESSION_KEY: u8 = 3;
const COMPRESSED: u8 = 8;
const LITERAL: u8 = 11;
const ENCRYPTED: u8 = 18;
const BLOCK: usize = 16;
const CHECK_LENGTH: usize = 20;
const OTHER_KIND: Error = Error::Unsupported(
    "This PGP file is protected in a way that Sparekey does not open. Decrypt it with \
     `gpg --decrypt`, and import the result.",
);

/// Armored, or starting with a version 4 session key packet for AES.
pub(crate) fn is_message(bytes: &[u8]) -> bool {
    bytes.trim_ascii_start().starts_with(ARMOR)
        || matches!(bytes, [0x8c | 0xc3, _, 4, 7..=9, 3, ..])
}

pub(crate) fn open(file: &[u8], passphrase: &str, budget: &Budget) -> Result<Plain> {
    let message = dearmor(file)?;
    let mut cursor = Cursor(&message);
    let ((SESSION_KEY, key_packet), (ENCRYPTED, data)) =
        (packet(&mut cursor)?, packet(&mut cursor)?)
    else {
        return Err(OTHER_KIND);
    };
    let [1, data @ ..] = &data[..] else { return Err(OTHER_KIND) };
    let plain =
        decrypt(&session_key(&key_packet, passphrase)?, data).ok_or(Error::WrongPassword)?;
    // A random block comes first, with its last two bytes repeated as a quick test of the key.
    let prefix = Cursor(&plain).take(BLOCK + 2)?;
    if prefix[BLOCK - 2..BLOCK] != prefix[BLOCK..] {
        return Err(Error::WrongPassword);
    }
    let (checked, check) = plain.split_last_chunk::<CHECK_LENGTH>().ok_or(Error::CutShort)?;
    if Sha1::digest(checked)[..] != check[..] {
        return Err(Error::Altered);
    }
    literal(&plain[prefix.len()..], budget)
}

fn dearmor(file: &[u8]) -> Result<Vec<u8>> {
    let Some(armored) = file.trim_ascii_start().strip_prefix(ARMOR) else {
        return Ok(file.to_vec());
    };
    let text = String::from_utf8_lossy(armored);
    let lines = text.lines().take_while(|line| !line.starts_with(['=', '-']));
    from_base64(&lines.filter(|line| !line.contains(':')).collect::<String>())
        .ok_or(Error::CutShort)
}

fn session_key(packet: &[u8], passphrase: &str) -> Result<Plain> {
    let mut cursor = Cursor(packet);
    let [4, cipher @ 7..=9, 3, hash] = cursor.array()? else { return Err(OTHER_KIND) };
    let (salt, coded_count) = (cursor.take(8)?, usize::from(cursor.byte()?));
    // The format itself bounds this count, at 62 MiB of hashing.
    let count = (16 + (coded_count & 15)) << ((coded_count >> 4) + 6);
    let input = Plain::new([salt, passphrase.as_bytes()].concat());
    let mut key = match hash {
        2 => stretch::<Sha1>(&input, count),
        8 => stretch::<Sha256>(&input, count),
        10 => stretch::<Sha512>(&input, count),
        _ => return Err(OTHER_KIND),
    };
    key.truncate(usize::from(cipher - 5) * 8);
    if cursor.0.is_empty() {
        return Ok(key);
    }
    match decrypt(&key, cursor.0).as_deref().map(Vec::as_slice) {
        Some([7..=9, session_key @ ..]) => Ok(Plain::new(session_key.to_vec())),
        _ => Err(Error::WrongPassword),
    }
}

/// The iterated and salted string-to-key function, run until it yields 32 bytes or more.
fn stretch<D: Digest>(input: &[u8], count: usize) -> Plain {
    let chunk = Plain::new(input.repeat(4096 / input.len() + 1));
    let count = count.max(input.len());
    let mut key = Plain::default();
    for leading_zeros in 0..32usize.div_ceil(<D as Digest>::output_size()) {
        let mut hash = D::new_with_prefix(vec![0; leading_zeros]);
        for _ in 0..count / chunk.len() {
            hash.update(&chunk[..]);
        }
        key.extend(hash.chain_update(&chunk[..count % chunk.len()]).finalize());
    }
    key
}

fn decrypt(key: &[u8], data: &[u8]) -> Option<Plain> {
    use cfb_mode::Decryptor;
    let (mut plain, iv) = (Plain::new(data.to_vec()), [0; BLOCK]);
    match key.len() {
        16 => Decryptor::<aes::Aes128>::new_from_slices(key, &iv).ok()?.decrypt(&mut plain),
        24 => Decryptor::<aes::Aes192>::new_from_slices(key, &iv).ok()?.decrypt(&mut plain),
        _ => Decryptor::<aes::Aes256>::new_from_slices(key, &iv).ok()?.decrypt(&mut plain),
    }
    Some(plain)
}

/// The content of the literal packet, inside at most one layer of compression.
fn literal(packets: &[u8], budget: &Budget) -> Result<Plain> {
    let (mut tag, mut body) = packet(&mut Cursor(packets))?;
    if tag == COMPRESSED {
        let unpacked = match &body[..] {
            [0, stored @ ..] => Plain::new(stored.to_vec()),
            [1, packed @ ..] => budget.unpack(|| DeflateDecoder::new(packed))?,
            [2, packed @ ..] => budget.unpack(|| ZlibDecoder::new(packed))?,
            _ => return Err(OTHER_KIND),
        };
        (tag, body) = packet(&mut Cursor(&unpacked))?;
    }
    if tag != LITERAL {
        return Err(OTHER_KIND);
    }
    let mut cursor = Cursor(&body);
    let [_mode, name_length] = cursor.array()?;
    let _name_and_date = cursor.take(usize::from(name_length) + 4)?;
    Ok(Plain::new(cursor.0.to_vec()))
}

fn packet(cursor: &mut Cursor) -> Result<(u8, Plain)> {
    let first = cursor.byte()?;
    let big_endian = |bytes: &[u8]| bytes.iter().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
    if first & 0x40 == 0 {
        let length = match first & 3 {
            3 => cursor.0.len(),
            size => big_endian(cursor.take(1 << size)?),
        };
        return Ok((first >> 2 & 15, Plain::new(cursor.take(length)?.to_vec())));
    }
    let mut body = Plain::default();
    loop {
        let (length, is_last) = match usize::from(cursor.byte()?) {
            short @ 0..192 => (short, true),
            high @ 192..224 => (((high - 192) << 8) + usize::from(cursor.byte()?) + 192, true),
            255 => (big_endian(cursor.take(4)?), true),
            partial => (1 << (partial & 31), false),
        };
        body.extend_from_slice(cursor.take(length)?);
        if is_last {
            return Ok((first & 63, body));
        }
    }
}
