//! What people type or paste. Whatever is accepted reads back the same from its own spelling.
#![no_main]

use std::fmt::Debug;

use sparekey_crypto::SecretText;
use sparekey_fuzz::NOW;
use sparekey_guardian::mail::Address;
use sparekey_recovery::{Half, OneTimeCode, RecoveryKey, Share};
use sparekey_vault::otp::Otp;

mod secret_file {
    include!(concat!(env!("OUT_DIR"), "/decode.rs"));
}

mod shortcut {
    include!(concat!(env!("OUT_DIR"), "/shortcut.rs"));
}

/// As much of the platform's error as its shortcuts use.
#[derive(Debug, PartialEq)]
pub enum HotkeyError {
    Invalid,
}

sparekey_fuzz::target!(accepts);

fn accepts(file: &[u8]) -> bool {
    let Some(text) = secret_file::decode(file) else { return false };
    let text = &SecretText::from(text.as_str());
    let otp = |text: &SecretText| Otp::parse(text.expose()).ok().flatten();
    let address = |text: &SecretText| text.expose().parse::<Address>().ok();
    let shortcut = |text: &SecretText| text.expose().parse::<shortcut::Shortcut>().ok();
    let accepted = [
        reads_back(text, |text| RecoveryKey::parse(text).ok(), RecoveryKey::text),
        reads_back(text, |text| Half::parse(text).ok(), Half::text),
        reads_back(text, |text| Share::parse(text).ok(), Share::text),
        reads_back(text, |text| OneTimeCode::parse(text).ok(), OneTimeCode::text),
        reads_back(text, shortcut, |shortcut| shortcut.to_string().into()),
        reads_back(text, otp, |otp| {
            assert!((4..=10).contains(&otp.code(NOW).code.len()));
            otp.to_uri().as_str().into()
        }),
        reads_back(text, address, |address| {
            let address = address.to_string();
            assert!(address.chars().all(|c| c.is_ascii_graphic() && !"<>,;:\"\\".contains(c)));
            address.into()
        }),
    ];
    accepted.contains(&true)
}

#[track_caller]
fn reads_back<T: Debug + PartialEq>(
    text: &SecretText,
    parse: impl Fn(&SecretText) -> Option<T>,
    spell: impl Fn(&T) -> SecretText,
) -> bool {
    let Some(value) = parse(text) else { return false };
    assert_eq!(parse(&spell(&value)), Some(value));
    true
}
