//! Key derivation with bounded cost. The bounds lie above what each maker's settings allow.

#![allow(unexpected_cfgs, reason = "only scripts/trial sets `fuzzing`")]

use aes::Aes256;
use aes::cipher::{BlockCipherEncrypt, KeyInit};
use argon2::{Algorithm, Block, Params, Version};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::error::{Error, Result};

/// A fuzzer would spend its whole run on the first costly file that it made up.
const THRIFT: u64 = if cfg!(fuzzing) { 500_000 } else { 1 };

const MAX_MEMORY_KIB: u64 = 4 << 20;
/// Memory times passes: about a minute of work.
const MAX_TRAFFIC_KIB: u64 = (64 << 20) / THRIFT;
const MAX_LANES: u64 = 256;
const MAX_PBKDF2_ROUNDS: u64 = 20_000_000 / THRIFT;
const MAX_AES_ROUNDS: u64 = 1_000_000_000 / THRIFT;

const INVALID: Error = Error::Damaged("its key settings are not valid");

pub(super) type Key<const N: usize = 32> = Zeroizing<[u8; N]>;

pub(super) struct Argon2 {
    pub algorithm: Algorithm,
    pub version: Version,
    pub memory_kib: u64,
    pub passes: u64,
    pub lanes: u64,
}

impl Argon2 {
    pub fn id(memory_kib: u64, passes: u64, lanes: u64) -> Self {
        Self { algorithm: Algorithm::Argon2id, version: Version::V0x13, memory_kib, passes, lanes }
    }

    pub fn derive<const N: usize>(&self, secret: &[u8], salt: &[u8]) -> Result<Key<N>> {
        check_memory(self.memory_kib, self.passes)?;
        if self.lanes > MAX_LANES {
            return Err(Error::TooCostly);
        }
        let params =
            Params::new(self.memory_kib as u32, self.passes as u32, self.lanes as u32, Some(N))
                .map_err(|_| INVALID)?;
        let mut memory = Vec::new();
        memory.try_reserve_exact(params.block_count()).map_err(|_| Error::TooCostly)?;
        memory.resize(params.block_count(), Block::default());
        let mut key = Key::new([0; N]);
        let outcome = argon2::Argon2::new(self.algorithm, self.version, params)
            .hash_password_into_with_memory(secret, salt, &mut *key, &mut memory[..]);
        memory.fill(Block::default());
        // Keeps the compiler from dropping the wipe of memory that is about to be freed.
        std::hint::black_box(&memory);
        outcome.map(|()| key).map_err(|_| INVALID)
    }
}

pub(super) fn pbkdf2_sha256<const N: usize>(
    secret: &[u8],
    salt: &[u8],
    rounds: u64,
) -> Result<Key<N>> {
    match rounds {
        0 => Err(INVALID),
        1..=MAX_PBKDF2_ROUNDS => {
            Ok(Key::new(pbkdf2::pbkdf2_hmac_array::<Sha256, N>(secret, salt, rounds as u32)))
        }
        _ => Err(Error::TooCostly),
    }
}

pub(super) fn scrypt(secret: &[u8], salt: &[u8], n: u64, r: u64, p: u64) -> Result<Key> {
    check_memory(n.max(p).saturating_mul(r) / 8, p.saturating_mul(2))?;
    if !n.is_power_of_two() {
        return Err(INVALID);
    }
    let params = scrypt::Params::new(n.ilog2() as u8, r as u32, p as u32).map_err(|_| INVALID)?;
    let mut key = Key::default();
    scrypt::scrypt(secret, salt, &params, &mut *key).map_err(|_| INVALID)?;
    Ok(key)
}

/// KeePass's AES-KDF.
pub(super) fn aes_rounds(secret: &Key, seed: &[u8], rounds: u64) -> Result<Key> {
    if rounds > MAX_AES_ROUNDS {
        return Err(Error::TooCostly);
    }
    let cipher = Aes256::new_from_slice(seed).map_err(|_| INVALID)?;
    let mut state = secret.clone();
    let (halves, _) = aes::Block::slice_as_chunks_mut(&mut state[..]);
    for _ in 0..rounds {
        cipher.encrypt_blocks(halves);
    }
    Ok(sha256(&[&state[..]]))
}

pub(super) fn sha256(parts: &[&[u8]]) -> Key {
    let hash = parts.iter().fold(Sha256::new(), |hash, part| hash.chain_update(part));
    Key::new(hash.finalize().into())
}

fn check_memory(memory_kib: u64, passes: u64) -> Result<()> {
    let affordable =
        memory_kib <= MAX_MEMORY_KIB && memory_kib.max(1).saturating_mul(passes) <= MAX_TRAFFIC_KIB;
    affordable.then_some(()).ok_or(Error::TooCostly)
}
