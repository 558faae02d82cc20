//! Zip, OpenPGP, APM's vault, and Bitwarden's and Aegis's encryption. After `zip:` the input is
//! names and contents with zero bytes between; after `pgp:` it is the packets behind the seal.
#![no_main]

use std::io::{Cursor, Write};

use aes::{Aes256, cipher::KeyIvInit};
use sha1::Sha1;
use sha2::{Digest, Sha256};
use sparekey_fuzz::imports::{PASSWORD, import, with_password};
use sparekey_transfer::Options;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

sparekey_fuzz::target!(accepts);

fn accepts(input: &[u8]) -> bool {
    if let Some(listing) = input.strip_prefix(b"zip:") {
        let parts: Vec<_> = listing.split(|byte| *byte == 0).collect();
        zip(parts.as_chunks().0).is_some_and(|file| import(&file, &Options::default()))
    } else if let Some(packets) = input.strip_prefix(b"pgp:") {
        let file = zip(&[[b"data.pgp", &pgp(packets)]]).expect("an archive");
        import(&file, &with_password())
    } else {
        // With a password, any other binary file is tried as a sealed export, at full cost.
        let is_signed = matches!(input, [b'A', b'P', b'M', b'V', b'A', b'U', b'L', b'T', ..])
            || matches!(input, [0x8c | 0xc3, _, 4, 7..=9, 3, ..]);
        let is_cheap = is_signed || str::from_utf8(input).is_ok() && !input.starts_with(b"PK");
        import(input, &if is_cheap { with_password() } else { Options::default() })
    }
}

fn zip(files: &[[&[u8]; 2]]) -> Option<Vec<u8>> {
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for [name, contents] in files {
        writer.start_file(String::from_utf8_lossy(name), stored).ok()?;
        writer.write_all(contents).ok()?;
    }
    Some(writer.finish().ok()?.into_inner())
}

/// With AES-256, and a key from 1,024 bytes of salt and password under SHA-256.
fn pgp(packets: &[u8]) -> Vec<u8> {
    let salt = [7; 8];
    let key = Sha256::digest(&[&salt, PASSWORD.as_bytes()].concat().repeat(128)[..1024]);
    let mut data = [&[0; 18], packets, b"\xd3\x14"].concat();
    data.extend(Sha1::digest(&data));
    let cipher = cfb_mode::Encryptor::<Aes256>::new_from_slices(&key, &[0; 16]);
    cipher.expect("a key").encrypt(&mut data);
    let length = (data.len() as u32 + 1).to_be_bytes();
    [b"\xc3\x0d\x04\x09\x03\x08", &salt[..], b"\0\xd2\xff", &length, &[1], &data].concat()
}
