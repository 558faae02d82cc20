#![allow(clippy::unwrap_used)]

use std::{
    io::Write,
    process::{Command, Stdio},
};

use proptest::{prelude::*, test_runner::RngSeed};
use sparekey_crypto::*;

const SALT: &str = "0123456789abcdef";
const CIPHERS: [Cipher; 2] = [Cipher::Aes256Gcm, Cipher::XChaCha20Poly1305];

/// The published vectors were computed with Python's libraries.
fn vector(name: &str) -> &'static str {
    let row = include_str!("../../../docs/format.md")
        .lines()
        .rfind(|row| row.starts_with(&format!("| {name}")));
    row.unwrap().rsplit('`').nth(1).unwrap()
}

fn k() -> Key {
    Key::from_slice(&(0..32).collect::<Vec<u8>>()).unwrap()
}

fn split_hex(profile: Profile, password: &str) -> String {
    let keys = profile.kdf().split_password(&password.into(), SALT.as_bytes()).unwrap();
    keys.iter().map(|key| hex::encode(key.expose())).collect()
}

fn reference_argon2(
    password: &str,
    memory_mib: u32,
    passes: u32,
    lanes: u32,
    length: u32,
) -> String {
    let options =
        format!("{SALT} -id -r -k {} -t {passes} -p {lanes} -l {length}", memory_mib * 1024);
    let mut argon2 = Command::new("argon2")
        .args(options.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("Debian's argon2 is installed");
    argon2.stdin.take().unwrap().write_all(password.as_bytes()).unwrap();
    String::from_utf8(argon2.wait_with_output().unwrap().stdout).unwrap().trim().to_owned()
}

#[test]
fn every_argon2_profile_agrees_with_the_reference_program() {
    for (profile, memory, passes, lanes) in [
        (Profile::Standard, 64, 3, 2),
        (Profile::Hardened, 256, 5, 4),
        (Profile::Paranoid, 512, 6, 4),
        (Profile::Custom { memory_mib: 19, passes: 2, lanes: 3 }, 19, 2, 3),
    ] {
        assert_eq!(
            split_hex(profile, "pässword"),
            reference_argon2("pässword", memory, passes, lanes, 96)
        );
        assert_eq!(profile.kdf().profile(), profile);
    }
    let stretched = Profile::Standard.kdf().stretch(b"ABCDE23456", SALT.as_bytes()).unwrap();
    assert_eq!(hex::encode(stretched.expose()), reference_argon2("ABCDE23456", 64, 3, 2, 32));
}

#[test]
fn the_published_vectors_hold() {
    assert_eq!(split_hex(Profile::Standard, "pa\u{308}ssword"), vector("Standard, salt"));
    assert_eq!(split_hex(Profile::Legacy, "pässword"), vector("Legacy, salt"));
    let derived = |label| hex::encode(k().derive(SALT.repeat(2).as_bytes(), label).expose());
    assert_eq!(derived(labels::PAYLOAD_KEY), vector("Payload key"));
    assert_eq!(derived(labels::FILE_KEY), vector("File key"));

    let secret = FactorSecret::from(k());
    let recipient = serde_json::to_value(secret.recipient()).unwrap();
    let part = |name: &str| {
        hex::encode(serde_json::from_value::<Bytes>(recipient[name].clone()).unwrap().0)
    };
    assert_eq!(part("publicKey"), vector("Public key"));
    assert_eq!(part("psk"), vector("`psk` of"));
    assert_eq!(hex::encode(secret.guardian_proof().expose()), vector("Guardian proof"));
    assert_eq!(hex::encode(sha256(labels::PASSKEY_PRF_SALT.as_bytes())), vector("PRF salt"));
}

#[test]
fn parameters_out_of_range_are_refused() {
    let custom = |memory_mib, passes, lanes| Profile::Custom { memory_mib, passes, lanes }.kdf();
    for kdf in [
        custom(18, 2, 1),
        custom(4097, 2, 1),
        custom(u32::MAX, 2, 1),
        custom(64, 1, 1),
        custom(64, 65, 1),
        custom(64, 2, 0),
        custom(64, 2, 17),
        Kdf::Pbkdf2Sha256 { iterations: 599_999 },
        Kdf::Pbkdf2Sha256 { iterations: u32::MAX },
    ] {
        assert!(
            matches!(kdf.stretch(b"x", SALT.as_bytes()), Err(Error::ProfileOutOfRange(_))),
            "{kdf:?}"
        );
    }
    assert_eq!(custom(4096, 64, 16).check(), Ok(()));
    assert!(Profile::Standard.kdf().stretch(b"x", b"short").is_err());
}

#[test]
fn a_slot_tells_a_wrong_password_from_tampering() {
    let (password, key) = (SecretText::from("right"), Key::random());
    for cipher in CIPHERS {
        let slot =
            PasswordKeys::new(&password, Profile::Standard).unwrap().seal(cipher, b"vault", &key);
        let open = |slot: &PasswordSlot, password: &str, binding: &[u8]| {
            slot.open(&password.into(), cipher, binding).map(|(key, _)| key)
        };
        assert_eq!(open(&slot, "right", b"vault"), Ok(key.clone()));
        assert_eq!(open(&slot, "wrong", b"vault"), Err(Error::WrongPassword));
        assert_eq!(open(&slot, "right", b"other"), Err(Error::Tampered));
        for part in 0..3 {
            let mut slot = slot.clone();
            [&mut slot.validator, &mut slot.mac, &mut slot.sealed_key][part].0[0] ^= 1;
            assert_eq!(open(&slot, "right", b"vault"), Err(Error::Tampered));
        }
    }
}

#[test]
fn a_piece_sealed_without_the_pre_shared_key_does_not_open() {
    let (secret, piece) = (FactorSecret::from(Key::random()), Key::random());
    let sealed = secret.recipient().seal(b"here", &piece).unwrap();
    assert_eq!(secret.open(b"here", &sealed), Ok(piece.clone()));
    assert!(secret.open(b"elsewhere", &sealed).is_err());

    let mut forger = serde_json::to_value(secret.recipient()).unwrap();
    forger["psk"] = serde_json::to_value(Key::random()).unwrap();
    let forged =
        serde_json::from_value::<Recipient>(forger).unwrap().seal(b"here", &piece).unwrap();
    assert!(secret.open(b"here", &forged).is_err());
}

#[test]
fn sealed_data_opens_only_with_its_password() {
    let sealed = sealed::seal(&"one".into(), b"data").unwrap();
    assert_eq!(sealed.len(), 16 + 12 + 4 + 16);
    assert_eq!(*sealed::open(&"one".into(), &sealed).unwrap(), b"data");
    assert_eq!(sealed::open(&"two".into(), &sealed), Err(Error::WrongPassword));
    assert_eq!(sealed::open(&"one".into(), &sealed[..43]), Err(Error::Tampered));
}

#[test]
fn secrets_do_not_print() {
    let printed = format!("{:?} {:?}", FactorSecret::from(k()), SecretText::from("hunter2"));
    assert_eq!(printed, "FactorSecret(Key(redacted)) SecretText(redacted)");
}

#[test]
fn every_threshold_subset_of_points_gives_the_secret_and_no_smaller_one_does() {
    for (threshold, count) in
        (2..=7).flat_map(|count| (2..=count).map(move |threshold| (threshold, count)))
    {
        let secret = Key::random();
        let points = shamir::split(&secret, threshold, count).unwrap();
        for subset in 1..1u32 << count {
            let chosen: Vec<_> = points
                .iter()
                .filter(|point| subset >> (point.number - 1) & 1 == 1)
                .cloned()
                .collect();
            // Interpolating whatever there is, as a thief would.
            let guess = shamir::combine(&chosen, chosen.len() as u8).unwrap();
            assert_eq!(guess == secret, chosen.len() >= threshold.into());
            let doubled = [chosen.clone(), chosen.clone()].concat();
            assert_eq!(shamir::combine(&doubled, threshold), (guess == secret).then_some(guess));
        }
    }
    let secret = Key::random();
    assert_eq!(shamir::combine(&shamir::split(&secret, 16, 16).unwrap(), 16), Some(secret.clone()));
    for (threshold, count) in [(1, 3), (4, 3), (2, 17)] {
        assert_eq!(shamir::split(&secret, threshold, count), Err(Error::ShareCount));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_sealed_message_opens_only_unchanged(text: Vec<u8>, place: prop::sample::Index, bit in 0..8, cipher in 0..2usize) {
        let (cipher, key) = (CIPHERS[cipher], Key::random());
        let mut sealed = cipher.seal(&key, b"context", &text);
        prop_assert_eq!(&*cipher.open(&key, b"context", &sealed).unwrap(), &text);
        prop_assert_ne!(&sealed, &cipher.seal(&key, b"context", &text));
        prop_assert!(cipher.open(&key, b"context", &sealed[..place.index(sealed.len())]).is_err());
        *place.get_mut(&mut sealed) ^= 1u8 << bit;
        prop_assert!(cipher.open(&key, b"context", &sealed).is_err());
    }
}
