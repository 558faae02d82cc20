//! One-time passwords: TOTP (RFC 6238), HOTP (RFC 4226) and Steam Guard.

mod error;
mod parse;

use std::fmt::Write;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use totp_rs::{Builder, Secret};
use zeroize::Zeroizing;

pub use error::OtpError;

/// Everything but RFC 3986's unreserved characters.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const STEAM_PERIOD: u32 = 30;
const STEAM_LENGTH: u8 = 5;

/// What makes the code change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OtpKind {
    Totp { period: u32 },
    Hotp { counter: u64 },
    Steam,
}

/// The hash under the HMAC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "UPPERCASE")]
enum Algorithm {
    Sha1,
    Sha256,
    Sha512,
}

/// A one-time password's set-up. Its secret is wiped on drop and hidden from `Debug`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Otp {
    kind: OtpKind,
    algorithm: Algorithm,
    digits: u8,
    secret: Secret,
    issuer: String,
    account: String,
}

/// A code, and for how long it holds. Counter-based codes have no period.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct OtpCode {
    pub code: String,
    pub period: Option<u32>,
    pub seconds_left: Option<u32>,
}

impl Otp {
    pub fn kind(&self) -> OtpKind {
        self.kind
    }

    /// The code at `unix_seconds`. A counter-based code ignores the time: see [`Otp::advance`].
    pub fn code(&self, unix_seconds: i64) -> OtpCode {
        let now = u64::try_from(unix_seconds).unwrap_or(0);
        let timed = |period: u32| (now / u64::from(period), Some(period));
        let (counter, period) = match self.kind {
            OtpKind::Totp { period } => timed(period),
            OtpKind::Steam => timed(STEAM_PERIOD),
            OtpKind::Hotp { counter } => (counter, None),
        };
        let seconds_left = period.map(|period| period - (now % u64::from(period)) as u32);
        OtpCode { code: self.code_for(counter), period, seconds_left }
    }

    /// Moves a counter-based set-up to its next code. Returns whether it changed and needs saving.
    pub fn advance(&mut self) -> bool {
        let OtpKind::Hotp { counter } = &mut self.kind else { return false };
        *counter = counter.wrapping_add(1);
        true
    }

    /// Names a set-up that came without a name, so that other apps can tell it apart.
    pub fn or_named(mut self, issuer: &str, account: &str) -> Self {
        if self.issuer.is_empty() && self.account.is_empty() {
            self.issuer = issuer.trim().to_owned();
            self.account = account.trim().to_owned();
        }
        self
    }

    /// The set-up key in unpadded upper-case base32.
    pub fn secret_base32(&self) -> Zeroizing<String> {
        Zeroizing::new(self.secret.to_base32())
    }

    /// The `otpauth://` URI, with every parameter spelled out. Steam is written as KeePassXC does.
    pub fn to_uri(&self) -> Zeroizing<String> {
        let (kind, moving_factor) = match self.kind {
            OtpKind::Totp { period } => ("totp", format!("period={period}")),
            OtpKind::Hotp { counter } => ("hotp", format!("counter={counter}")),
            OtpKind::Steam => ("totp", format!("period={STEAM_PERIOD}&encoder=steam")),
        };
        let issuer = utf8_percent_encode(&self.issuer, ESCAPED);
        let account = utf8_percent_encode(&self.account, ESCAPED);
        let (label, issuer_parameter) = if self.issuer.is_empty() && !self.account.contains(':') {
            (account.to_string(), String::new())
        } else {
            (format!("{issuer}:{account}"), format!("&issuer={issuer}"))
        };
        let secret = self.secret_base32();
        // Sized up front, so that growing leaves no unwiped copy behind.
        let room = label.len() + issuer_parameter.len() + secret.len() + 128;
        let mut uri = Zeroizing::new(String::with_capacity(room));
        let _ = write!(
            uri,
            "otpauth://{kind}/{label}?secret={}{issuer_parameter}&algorithm={}&digits={}&{moving_factor}",
            *secret, self.algorithm, self.digits,
        );
        uri
    }

    fn code_for(&self, counter: u64) -> String {
        let algorithm = match (self.kind, self.algorithm) {
            (OtpKind::Steam, _) => totp_rs::Algorithm::Steam,
            (_, Algorithm::Sha1) => totp_rs::Algorithm::SHA1,
            (_, Algorithm::Sha256) => totp_rs::Algorithm::SHA256,
            (_, Algorithm::Sha512) => totp_rs::Algorithm::SHA512,
        };
        // With a step of one, TOTP's time is HOTP's counter. Sites often issue secrets shorter
        // than the RFC allows, hence "noncompliant".
        let hotp = Builder::new()
            .with_algorithm(algorithm)
            .with_digits(self.digits)
            .with_step_duration(1)
            .with_secret(self.secret.clone())
            .build_noncompliant();
        if self.digits < 10 {
            return hotp.generate(counter).to_string();
        }
        // The library stops at nine digits. Ten are the whole of RFC 4226's truncated value.
        let mac = hotp.sign(counter);
        let mac = mac.as_ref();
        let at = usize::from(mac[mac.len() - 1] & 0x0f);
        let value = u32::from_be_bytes([mac[at] & 0x7f, mac[at + 1], mac[at + 2], mac[at + 3]]);
        format!("{value:010}")
    }
}
