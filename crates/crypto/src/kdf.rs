//! Turning what a person can remember or type into keys, slowly.

use std::ops::RangeInclusive;

use argon2::{Algorithm, Argon2, Params, Version};
use serde::{Deserialize, Serialize};
use sha2::Sha256;
use unicode_normalization::UnicodeNormalization;
use zeroize::Zeroizing;

use crate::{Error, Key, SecretText, labels, secret::scrubbed, work_area::WorkArea};

const MIB: u32 = 1024;
const MEMORY_KIB: RangeInclusive<u32> = 19 * MIB..=4096 * MIB;
const PASSES: RangeInclusive<u32> = 2..=64;
const LANES: RangeInclusive<u32> = 1..=16;
const ITERATIONS: RangeInclusive<u32> = 600_000..=10_000_000;
const SALT_LENGTH: RangeInclusive<usize> = 16..=64;

/// How hard the master password is made to guess, as the user chooses it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(tag = "name", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Profile {
    #[default]
    Standard,
    Hardened,
    Paranoid,
    Legacy,
    Custom {
        memory_mib: u32,
        passes: u32,
        lanes: u32,
    },
}

impl Profile {
    pub fn kdf(self) -> Kdf {
        let argon2id = |memory_mib: u32, passes, lanes| Kdf::Argon2id {
            memory_kib: memory_mib.saturating_mul(MIB),
            passes,
            lanes,
        };
        match self {
            Self::Standard => argon2id(64, 3, 2),
            Self::Hardened => argon2id(256, 5, 4),
            Self::Paranoid => argon2id(512, 6, 4),
            Self::Legacy => Kdf::Pbkdf2Sha256 { iterations: *ITERATIONS.start() },
            Self::Custom { memory_mib, passes, lanes } => argon2id(memory_mib, passes, lanes),
        }
    }

    pub(crate) fn salt_length(self) -> usize {
        match self {
            Self::Standard | Self::Legacy => 16,
            Self::Hardened | Self::Paranoid | Self::Custom { .. } => 32,
        }
    }
}

/// A derivation's parameters, as a file records them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "function", rename_all = "kebab-case", rename_all_fields = "camelCase")]
pub enum Kdf {
    Argon2id { memory_kib: u32, passes: u32, lanes: u32 },
    Pbkdf2Sha256 { iterations: u32 },
}

impl Kdf {
    pub fn profile(self) -> Profile {
        let Self::Argon2id { memory_kib, passes, lanes } = self else {
            return Profile::Legacy;
        };
        [Profile::Standard, Profile::Hardened, Profile::Paranoid]
            .into_iter()
            .find(|profile| profile.kdf() == self)
            .unwrap_or(Profile::Custom { memory_mib: memory_kib / MIB, passes, lanes })
    }

    /// Refuses parameters that are too weak, or that would tie the computer up.
    pub fn check(self) -> Result<(), Error> {
        let fault = match self {
            Self::Argon2id { memory_kib, .. } if !MEMORY_KIB.contains(&memory_kib) => {
                "memory must be 19 to 4096 MiB"
            }
            Self::Argon2id { passes, .. } if !PASSES.contains(&passes) => "passes must be 2 to 64",
            Self::Argon2id { lanes, .. } if !LANES.contains(&lanes) => "lanes must be 1 to 16",
            Self::Pbkdf2Sha256 { iterations } if !ITERATIONS.contains(&iterations) => {
                "iterations must be 600,000 to 10,000,000"
            }
            _ => return Ok(()),
        };
        Err(Error::ProfileOutOfRange(fault))
    }

    /// Whether this computer has the memory for it now.
    pub fn fits_in_memory(self) -> bool {
        match self {
            Self::Argon2id { memory_kib, .. } => WorkArea::would_fit(memory_kib.into()),
            Self::Pbkdf2Sha256 { .. } => true,
        }
    }

    /// 32 bytes from a recovery key, a one-time code or a PIN, taken exactly as given.
    pub fn stretch(self, secret: &[u8], salt: &[u8]) -> Result<Key, Error> {
        let mut outcome = Ok(());
        let key = Key::filled_by(|key| outcome = self.derive(secret, salt, key));
        outcome.map(|()| key)
    }

    /// 96 bytes from a password in Unicode's composed form (NFC), as three keys.
    pub fn split_password(self, password: &SecretText, salt: &[u8]) -> Result<[Key; 3], Error> {
        // Composing at most triples the length; room up front leaves no copy behind a regrowth.
        let mut composed = Zeroizing::new(String::with_capacity(password.expose().len() * 3));
        scrubbed(|| composed.extend(password.expose().nfc()));
        let mut output = Zeroizing::new(vec![0; 3 * Key::LENGTH]);
        scrubbed(|| match self {
            Self::Argon2id { .. } => self.derive(composed.as_bytes(), salt, &mut output),
            // A longer PBKDF2 output would cost the owner three times what it costs a guesser.
            Self::Pbkdf2Sha256 { .. } => self
                .stretch(composed.as_bytes(), salt)
                .map(|key| key.expand(&[], labels::LEGACY_EXPANSION, &mut output)),
        })?;
        Ok([0, 1, 2].map(|third| {
            Key::filled_by(|key| key.copy_from_slice(&output[third * Key::LENGTH..][..Key::LENGTH]))
        }))
    }

    fn derive(self, secret: &[u8], salt: &[u8], output: &mut [u8]) -> Result<(), Error> {
        self.check()?;
        if !SALT_LENGTH.contains(&salt.len()) {
            return Err(Error::ProfileOutOfRange("the salt must be 16 to 64 bytes"));
        }
        #[cfg(feature = "simulation")]
        if let Some(simulation) = crate::simulation::installed() {
            simulation.stretch(secret, salt, output);
            return Ok(());
        }
        match self {
            Self::Pbkdf2Sha256 { iterations } => {
                pbkdf2::pbkdf2_hmac::<Sha256>(secret, salt, iterations, output);
                Ok(())
            }
            Self::Argon2id { memory_kib, passes, lanes } => {
                let refused = |_| Error::ProfileOutOfRange("Argon2id refuses them");
                let params =
                    Params::new(memory_kib, passes, lanes, Some(output.len())).map_err(refused)?;
                let mut memory = WorkArea::new(params.block_count())?;
                Argon2::new(Algorithm::Argon2id, Version::V0x13, params)
                    .hash_password_into_with_memory(secret, salt, output, memory.blocks())
                    .map_err(refused)
            }
        }
    }

    /// The parameters as the password slot's HMAC covers them.
    pub(crate) fn description(self) -> String {
        match self {
            Self::Argon2id { memory_kib, passes, lanes } => {
                format!("argon2id m={memory_kib} t={passes} p={lanes}")
            }
            Self::Pbkdf2Sha256 { iterations } => format!("pbkdf2-sha256 i={iterations}"),
        }
    }
}
