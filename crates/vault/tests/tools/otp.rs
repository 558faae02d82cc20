use std::process::Command;

use proptest::prelude::*;
use sparekey_vault::otp::{Otp, OtpError, OtpKind};

/// RFC 4226's and RFC 6238's SHA-1 secret, "12345678901234567890".
const SECRET: &str = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";

fn parse(text: &str) -> Otp {
    Otp::parse(text).unwrap().unwrap()
}

fn from_settings(pairs: &[(&str, &str)]) -> Otp {
    Otp::from_settings(pairs.iter().copied()).unwrap().unwrap()
}

fn oathtool(arguments: &str) -> String {
    let output = Command::new("oathtool").args(arguments.split(' ')).output();
    let output = output.expect("oathtool is needed: apt-get install oathtool");
    assert!(output.status.success(), "oathtool {arguments}");
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

#[test]
fn gives_the_codes_of_rfc_4226() {
    let mut otp = parse(&format!("otpauth://hotp/x?secret={SECRET}"));
    for code in "755224 287082 359152 969429 338314 254676 287922 162583 399871 520489".split(' ') {
        assert_eq!(otp.code(12_345).code, code);
        assert!(otp.advance());
        otp = parse(&otp.to_uri());
    }
    assert_eq!(otp.code(0).seconds_left, None);
}

#[test]
fn ten_digits_are_the_truncated_values_of_rfc_4226() {
    for (counter, value) in [(0, "1284755224"), (2, "0137359152"), (7, "0082162583")] {
        let otp = parse(&format!("otpauth://hotp/x?secret={SECRET}&digits=10&counter={counter}"));
        assert_eq!(otp.code(0).code, value);
    }
}

#[test]
fn gives_the_codes_of_rfc_6238() {
    let table = [
        (59, ["94287082", "46119246", "90693936"]),
        (1_111_111_109, ["07081804", "68084774", "25091201"]),
        (1_111_111_111, ["14050471", "67062674", "99943326"]),
        (1_234_567_890, ["89005924", "91819424", "93441116"]),
        (2_000_000_000, ["69279037", "90698825", "38618901"]),
        (20_000_000_000, ["65353130", "77737706", "47863826"]),
    ];
    let digits = "1234567890".repeat(7);
    for (time, codes) in table {
        for ((algorithm, length), code) in
            [("SHA1", 20), ("SHA256", 32), ("SHA512", 64)].into_iter().zip(codes)
        {
            let otp = from_settings(&[
                ("secret", &digits[..length]),
                ("encoding", "utf8"),
                ("algorithm", algorithm),
                ("digits", "8"),
            ]);
            assert_eq!(otp.code(time).code, code, "{algorithm} at {time}");
        }
    }
}

#[test]
fn counts_down_to_the_next_code() {
    let mut otp = parse(&format!("otpauth://totp/x?secret={SECRET}&period=45"));
    let left = [89, 90, 91].map(|time| otp.code(time).seconds_left.unwrap());
    assert_eq!(left, [1, 45, 44]);
    assert_eq!(otp.code(-5), otp.code(0));
    assert!(!otp.advance());
}

#[test]
fn every_spelling_of_a_secret_gives_the_same_code() {
    // 16 bytes, so that the full form is padded.
    let expected = oathtool("--totp --base32 --now=@1700000000 MFRGGZDFMZTWQ2LKNNWG23TPOA======");
    for spelling in [
        "MFRGGZDFMZTWQ2LKNNWG23TPOA======",
        "MFRGGZDFMZTWQ2LKNNWG23TPOA",
        "MFRGGZDFMZTWQ2LKNNWG23TPOA=",
        "mfrggzdfmztwq2lknnwg23tpoa",
        "mfrg gzdf mztw q2lk nnwg 23tp oa",
        "MFRG-GZDF-MZTW\u{2013}Q2LK-NNWG-23TP-OA",
        "\u{feff} MFRG\u{a0}GZDF\tMZTW\u{200b}Q2LK\r\nNNWG23TPOA \n",
        "\"MFRGGZDFMZTWQ2LKNNWG23TPOA\"",
        "otpauth://totp/Shop:me?secret=MFRGGZDFMZTWQ2LKNNWG23TPOA%3D%3D%3D%3D%3D%3D",
        "otpauth://totp/Shop:me?secret=mfrg%20gzdf+mztw q2lk%20nnwg%2023tp%20oa======",
        "OTPAUTH://TOTP/SHOP?SECRET=MFRGGZDFMZTWQ2LKNNWG23TPOA&ALGORITHM=sha-1",
        "otpauth://totp?secret=MFRGGZDFMZTWQ2LKNNWG23TPOA&digits=&period=&algorithm=",
        "otpauth://totp/Shop #2: who? me?secret=MFRGGZDFMZTWQ2LKNNWG23TPOA#top",
        "otpauth://totp/x?issuer=Shop #2&amp;secret=MFRGGZDFMZTWQ2LKNNWG23TPOA&amp;image=a://b?c",
        "apple-otpauth://totp/x?secret=MFRGGZDFMZTWQ2LKNNWG23TPOA",
        "key=MFRGGZDFMZTWQ2LKNNWG23TPOA&step=30&size=6",
        "key=6162636465666768696a6b6c6d6e6f70&encoding=Hex",
    ] {
        assert_eq!(parse(spelling).code(1_700_000_000).code, expected, "{spelling}");
    }
}

#[test]
fn keeotp_settings_are_honoured() {
    let otp = parse(&format!("key={SECRET}&size=8&step=60&otpHashMode=Sha256"));
    let expected = oathtool(&format!("--totp=sha256 -b -d8 -s60 --now=@1700000000 {SECRET}"));
    assert_eq!(otp.code(1_700_000_000).code, expected);
}

#[test]
fn an_empty_secret_gives_no_code() {
    for text in ["", " \r\n", "====", "otpauth://totp/x?secret=&digits=6", "steam://", "key="] {
        assert_eq!(Otp::parse(text), Ok(None), "{text:?}");
    }
}

#[test]
fn steam_is_recognised_however_it_is_marked() {
    // RFC 4226's truncated value for counter 1, in Steam's base 26, lowest place first.
    let alphabet = b"23456789BCDFGHJKMNPQRTVWXY";
    let place = |index| char::from(alphabet[1_094_287_082 / 26usize.pow(index) % 26]);
    let expected: String = (0..5).map(place).collect();
    for text in [
        format!("steam://{SECRET}"),
        format!("STEAM://{}/", SECRET.to_lowercase()),
        format!("otpauth://steam/Games:me?secret={SECRET}"),
        format!("otpauth://totp/Games:me?secret={SECRET}&digits=5&encoder=steam"),
        format!("otpauth://totp/Steam:me?secret={SECRET}&issuer=Steam"),
        format!("key={SECRET}&size=S"),
    ] {
        let otp = parse(&text);
        assert_eq!(otp.code(59).code, expected, "{text}");
        assert_eq!(parse(&otp.to_uri()), otp);
    }
    let ordinary = parse(&parse(SECRET).or_named("Steam", "me").to_uri());
    assert_eq!(ordinary.kind(), OtpKind::Totp { period: 30 });
}

#[test]
fn names_what_is_wrong() {
    let link = |rest: &str| format!("otpauth://totp/x?secret={SECRET}&{rest}");
    for (text, error) in [
        ("GEZD1890".into(), OtpError::BadSecret),
        ("GEZD=GNBV".into(), OtpError::BadSecret),
        ("G".into(), OtpError::ShortSecret),
        ("otpauth://totp/x?digits=6".into(), OtpError::NoSecret),
        ("https://example.com".into(), OtpError::UnknownKind),
        (format!("otpauth://motp/x?secret={SECRET}"), OtpError::UnknownKind),
        ("otpauth-migration://offline?data=AAAA".into(), OtpError::TransferLink),
        (link("algorithm=MD5"), OtpError::UnknownAlgorithm),
        (link("digits=11"), OtpError::BadDigits),
        (link("period=0"), OtpError::BadPeriod),
        (link("type=hotp&counter=-1"), OtpError::BadCounter),
    ] {
        assert_eq!(Otp::parse(&text), Err(error), "{text}");
    }
}

#[test]
fn writes_a_standard_link_and_keeps_its_own_name() {
    let otp = parse(SECRET).or_named("A&B Café", "me@example.com").or_named("Other", "other");
    let expected = format!(
        "otpauth://totp/A%26B%20Caf%C3%A9:me%40example.com?secret={SECRET}\
         &issuer=A%26B%20Caf%C3%A9&algorithm=SHA1&digits=6&period=30"
    );
    assert_eq!(*otp.to_uri(), expected);
    assert!(!format!("{otp:?}").contains("GEZD"));
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn agrees_with_oathtool(
        secret in prop::collection::vec(any::<u8>(), 5..80),
        algorithm in "sha(1|256|512)",
        digits in 6..=8u8,
        period in 1..300u32,
        time in 0..4_000_000_000i64,
    ) {
        let secret = hex::encode(secret);
        let common = format!("secret={secret}&encoding=hex&digits={digits}");
        let totp = parse(&format!("otpauth://totp/x?{common}&algorithm={algorithm}&period={period}"));
        let base32 = totp.secret_base32();
        let arguments = format!("--totp={algorithm} -d{digits} -s{period} --now=@{time} -b {}", *base32);
        prop_assert_eq!(totp.code(time).code, oathtool(&arguments));

        let hotp = parse(&format!("otpauth://hotp/x?{common}&counter={time}"));
        prop_assert_eq!(hotp.code(0).code, oathtool(&format!("--hotp -d{digits} -c{time} {secret}")));
    }
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn any_name_survives_the_link(issuer in "[a:?&#%+/= é]{0,6}", account in "[a:?&#%+/= é]{0,6}") {
        let otp = parse(SECRET).or_named(&issuer, &account);
        prop_assert_eq!(parse(&otp.to_uri()), otp);
    }

    #[test]
    fn whatever_parses_gives_a_code_and_a_link(
        text in "(otpauth://[th]otp/|steam://)?((secret|digits|period|counter)=|[?&:%=é0-9A-C]){0,12}",
    ) {
        if let Ok(Some(otp)) = Otp::parse(&text) {
            prop_assert_eq!(parse(&otp.to_uri()).code(i64::MAX), otp.code(i64::MAX));
        }
    }
}
