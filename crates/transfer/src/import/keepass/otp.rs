//! The ways in which KeePass programs keep a one-time password in an entry's fields.

use super::Fields;
use crate::import::draft::Draft;
use crate::import::otpauth::{Code, base32};
use crate::input::bytes::from_base64;

/// Moves the codes out of `fields`.
pub(super) fn read(fields: &mut Fields, draft: &mut Draft) {
    draft.otp(&fields.take("otp"));
    if !fields.get("TOTP Seed").is_empty() {
        let (seed, settings) = (fields.take("TOTP Seed"), fields.take("TOTP Settings"));
        draft.otp(&if seed.contains("://") { seed } else { tray(&seed, &settings).uri() });
    }
    for (prefix, code_type, step) in [("TimeOtp", "totp", "Period"), ("HmacOtp", "hotp", "Counter")]
    {
        if let Some(secret) = keepass_secret(fields, prefix) {
            let mut setting = |name: &str| fields.take(&format!("{prefix}-{name}"));
            let code = Code {
                code_type: code_type.into(),
                secret: secret.into(),
                algorithm: setting("Algorithm").into(),
                digits: setting("Length").trim().parse().ok(),
                step: setting(step).trim().parse().ok().or((code_type == "hotp").then_some(0)),
                ..Code::default()
            };
            draft.otp(&code.uri());
        }
    }
}

/// Tray TOTP and early KeePassXC: `period;digits`, with `S` as the digits for Steam.
fn tray<'a>(seed: &'a str, settings: &'a str) -> Code<'a> {
    let mut parts = settings.split(';').map(str::trim);
    let (period, digits) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    Code {
        code_type: if digits == "S" { "steam".into() } else { "totp".into() },
        secret: seed.into(),
        algorithm: parts.find(|part| part.starts_with("SHA")).unwrap_or_default().into(),
        digits: digits.parse().ok(),
        step: period.parse().ok(),
        ..Code::default()
    }
}

/// KeePass 2.47 and later, which take the secret in any of four encodings.
fn keepass_secret(fields: &mut Fields, prefix: &str) -> Option<String> {
    ["", "-Hex", "-Base32", "-Base64"].into_iter().find_map(|encoding| {
        let name = format!("{prefix}-Secret{encoding}");
        let text = Some(fields.get(&name)).filter(|text| !text.is_empty())?;
        let secret = match encoding {
            "-Base32" => text.to_owned(),
            "-Hex" => base32(&hex::decode(text.split_whitespace().collect::<String>()).ok()?),
            "-Base64" => base32(&from_base64(text)?),
            _ => base32(text.as_bytes()),
        };
        fields.take(&name);
        Some(secret)
    })
}
