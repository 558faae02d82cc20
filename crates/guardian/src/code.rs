//! Six-digit codes, and the limit on guessing them.

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, SecretText, constant_time_eq, frame, random, sha256};
use zeroize::Zeroizing;

use crate::{Error, MINUTE};

const DIGITS: usize = 6;
const LIFETIME: i64 = 10 * MINUTE;
const TRIES: i64 = 5;
const FIRST_COOL_DOWN: i64 = 15 * MINUTE;
/// About half a year; it only keeps the arithmetic in range.
const MOST_DOUBLINGS: u32 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct CodeSent {
    pub expires_at: i64,
    pub tries_left: i64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct SaltedHash {
    salt: Bytes,
    hash: Bytes,
}

impl SaltedHash {
    pub fn of(text: &str) -> Self {
        let salt = Bytes::random(16);
        Self { hash: Self::digest(&salt, text).into(), salt }
    }

    pub fn matches(&self, text: &str) -> bool {
        constant_time_eq(&Self::digest(&self.salt, text), &self.hash)
    }

    fn digest(salt: &[u8], text: &str) -> [u8; 32] {
        sha256(&Zeroizing::new(frame(&[salt, text.as_bytes()])))
    }
}

/// Five tries, then a cool-down that doubles until somebody gets it right.
#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Throttle {
    misses: i64,
    cool_downs: u32,
    closed_until: i64,
}

impl Throttle {
    pub fn check_open(&self, now: i64) -> Result<(), Error> {
        match self.closed_until - now {
            ..=0 => Ok(()),
            seconds => Err(Error::CoolingDown { seconds }),
        }
    }

    /// Fails if that was the last try.
    pub fn count_miss(&mut self, now: i64) -> Result<(), Error> {
        self.misses += 1;
        if self.misses >= TRIES {
            self.misses = 0;
            self.closed_until = now + (FIRST_COOL_DOWN << self.cool_downs);
            self.cool_downs = (self.cool_downs + 1).min(MOST_DOUBLINGS);
        }
        self.check_open(now)
    }

    fn tries_left(&self) -> i64 {
        TRIES - self.misses
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct LiveCode {
    hash: SaltedHash,
    expires_at: i64,
}

/// The throttle outlives each code, so asking for a new one gives no new tries.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CodeCheck {
    live: Option<LiveCode>,
    pub throttle: Throttle,
}

pub(crate) fn new_code() -> SecretText {
    format!("{:0DIGITS$}", random::below(10_usize.pow(DIGITS as u32))).into()
}

impl CodeCheck {
    pub fn expect(&mut self, code: &SecretText, now: i64) -> CodeSent {
        let expires_at = now + LIFETIME;
        self.live = Some(LiveCode { hash: SaltedHash::of(code.expose()), expires_at });
        CodeSent { expires_at, tries_left: self.throttle.tries_left() }
    }

    pub fn verify(&mut self, typed: &str, now: i64) -> Result<(), Error> {
        self.throttle.check_open(now)?;
        let digits: Zeroizing<String> =
            Zeroizing::new(typed.chars().filter(|c| !c.is_whitespace() && *c != '-').collect());
        if digits.len() != DIGITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Error::MalformedCode);
        }
        // Taken, so that only a wrong guess with tries left puts it back.
        let live = self.live.take().ok_or(Error::NoCode)?;
        if now >= live.expires_at {
            return Err(Error::CodeExpired);
        }
        if live.hash.matches(&digits) {
            self.throttle = Throttle::default();
            return Ok(());
        }
        self.throttle.count_miss(now)?;
        self.live = Some(live);
        Err(Error::WrongCode { tries_left: self.throttle.tries_left() })
    }
}
