//! KeePass's XML and KDBX. After `kdbx3:`, `kdbx4:` or `key:` the input is what a database holds
//! behind its seal, or a key file.
#![no_main]

use chacha20::{
    ChaCha20,
    cipher::{KeyIvInit, StreamCipher},
};
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256, Sha512};
use sparekey_fuzz::{
    NOW,
    imports::{PASSWORD, import, with_password},
};
use sparekey_transfer::{Error, Import, Options};

const MAGIC: &[u8] = b"\x03\xd9\xa2\x9a\x67\xfb\x4b\xb5";
const CHACHA20: [u8; 16] = 0xd6038a2b_8b6f_4cb5_a524_339a31dbb59a_u128.to_be_bytes();
const AES_KDF: [u8; 16] = 0xc9d9f39a_628a_4460_bf74_0d08c18a4fea_u128.to_be_bytes();
/// Every seed, key and marker in the header.
const FILLER: [u8; 32] = [7; 32];

sparekey_fuzz::target!(accepts);

fn accepts(input: &[u8]) -> bool {
    if let Some(plain) = input.strip_prefix(b"kdbx3:") {
        import(&version_3(plain), &with_password())
    } else if let Some(plain) = input.strip_prefix(b"kdbx4:") {
        import(&version_4(plain), &with_password())
    } else if let Some(key) = input.strip_prefix(b"key:") {
        let options = Options { key_file: Some(key.to_vec().into()), ..with_password() };
        matches!(Import::read(&version_4(&[]), &options, NOW), Err(Error::WrongPasswordOrKeyFile))
    } else {
        import(input, &if input.starts_with(MAGIC) { with_password() } else { Options::default() })
    }
}

/// `plain` is the XML.
fn version_3(plain: &[u8]) -> Vec<u8> {
    let own: [(u8, &[u8]); 5] = [(5, &FILLER), (6, &[0]), (8, &FILLER), (9, &FILLER), (10, &[2])];
    let blocks = [&FILLER, &[0; 4][..], &Sha256::digest(plain), &sized(plain), &[0; 40]];
    [header(3, &own), encrypt(&blocks.concat())].concat()
}

/// `plain` is the inner header and the XML.
fn version_4(plain: &[u8]) -> Vec<u8> {
    let mut kdf = vec![0, 1];
    for (name, value) in [("$UUID", &AES_KDF[..]), ("S", &FILLER), ("R", &[0])] {
        kdf.extend([vec![0x42], sized(name.as_bytes()), sized(value)].concat());
    }
    kdf.push(0);
    let header = header(4, &[(11, &kdf)]);
    let mac_key = Sha512::digest([&FILLER[..], &stretched(), &[1]].concat());
    let sign = |index: u64, data: &[u8]| {
        let key = Sha512::digest([&index.to_le_bytes()[..], &mac_key].concat());
        let mac = Hmac::<Sha256>::new_from_slice(&key).expect("any length");
        mac.chain_update(data).finalize().into_bytes()
    };
    let mut file = [&header[..], &Sha256::digest(&header), &sign(u64::MAX, &header)].concat();
    for (index, block) in (0..).zip([sized(&encrypt(plain)), sized(&[])]) {
        file.extend(sign(index, &[&index.to_le_bytes()[..], &block].concat()));
        file.extend(block);
    }
    file
}

fn header(version: u8, own: &[(u8, &[u8])]) -> Vec<u8> {
    let common: [(u8, &[u8]); 4] = [(2, &CHACHA20), (3, &[0]), (4, &FILLER), (7, &FILLER[..12])];
    let mut header = [MAGIC, &[0, 0, version, 0]].concat();
    for (id, value) in [&common, own, &[(0, &[])]].concat() {
        let length = (value.len() as u32).to_le_bytes();
        header.extend([&[id], &length[..if version == 3 { 2 } else { 4 }], value].concat());
    }
    header
}

/// By AES-KDF with no rounds.
fn stretched() -> [u8; 32] {
    Sha256::digest(Sha256::digest(Sha256::digest(PASSWORD))).into()
}

fn encrypt(plain: &[u8]) -> Vec<u8> {
    let key = Sha256::digest([FILLER, stretched()].concat());
    let mut data = plain.to_vec();
    ChaCha20::new_from_slices(&key, &FILLER[..12]).expect("a key").apply_keystream(&mut data);
    data
}

fn sized(value: &[u8]) -> Vec<u8> {
    [&(value.len() as u32).to_le_bytes(), value].concat()
}
