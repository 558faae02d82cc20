//! Lists of `otpauth://` addresses, and Google Authenticator's `otpauth-migration://` transfer.

use std::borrow::Cow;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use url::Url;

use super::draft::Draft;
use super::{Batch, kinds};
use crate::error::{Error, Result};
use crate::input::bytes::{Cursor, Plain, from_base64};
use crate::input::check_count;
use crate::input::text::unix_lines;

const BAD_TRANSFER: Error = Error::Damaged("a Google Authenticator transfer code is incomplete");

/// A one-time password that another program stores in parts.
#[derive(Default)]
pub(super) struct Code<'a> {
    /// `totp`, `hotp`, `steam`, or one that we cannot compute.
    pub code_type: Cow<'a, str>,
    pub issuer: Cow<'a, str>,
    pub account: Cow<'a, str>,
    pub secret: Cow<'a, str>,
    pub algorithm: Cow<'a, str>,
    pub digits: Option<i64>,
    /// The period, or for `hotp` the counter.
    pub step: Option<i64>,
}

impl Code<'_> {
    pub fn uri(&self) -> String {
        let escape = |text: &str| utf8_percent_encode(text, NON_ALPHANUMERIC).to_string();
        if self.secret.trim().is_empty() {
            return String::new();
        }
        let issuer =
            if self.issuer.is_empty() { String::new() } else { escape(&self.issuer) + ":" };
        let mut uri =
            format!("otpauth://{}/{issuer}{}", escape(&self.code_type), escape(&self.account));
        let number = |number: Option<i64>| number.map(|n| n.to_string()).unwrap_or_default();
        let algorithm =
            self.algorithm.to_uppercase().replace("HMAC", "").replace('-', "").replace("STEAM", "");
        let parameters = [
            ("?secret", self.secret.split_whitespace().collect()),
            ("&issuer", self.issuer.to_string()),
            ("&algorithm", algorithm),
            ("&digits", number(self.digits)),
            (if self.code_type == "hotp" { "&counter" } else { "&period" }, number(self.step)),
        ];
        for (name, value) in parameters.iter().filter(|(_, value)| !value.is_empty()) {
            uri.extend([name, "=", &escape(value)]);
        }
        uri
    }
}

pub(super) fn base32(secret: &[u8]) -> String {
    base32::encode(base32::Alphabet::Rfc4648 { padding: false }, secret)
}

pub(super) fn matches(text: &str) -> bool {
    let lines = || text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty()).take(20);
    let is_comment = |line: &&str| line.starts_with('#') || line.starts_with("//");
    let codes = lines().filter(|line| is_uri(line)).count();
    codes > 0 && codes * 2 >= lines().filter(|line| !is_comment(line)).count()
}

pub(super) fn read(text: &str, batch: &mut Batch) -> Result<()> {
    let text = unix_lines(text);
    check_count(text.lines().filter(|line| is_uri(line.trim())).count())?;
    for (index, line) in text.lines().map(str::trim).enumerate() {
        match Url::parse(line) {
            Ok(uri) if uri.scheme() == "otpauth-migration" => read_transfer(&uri, batch)?,
            uri if is_uri(line) => {
                let mut draft = Draft::of(kinds::LOGIN);
                if let Ok(uri) = uri {
                    name_after(&uri, &mut draft);
                }
                draft.otp(line);
                batch.add(draft)?;
            }
            _ if line.is_empty() => {}
            _ => batch
                .warn(format!("Line {} is not an otpauth:// address and was left out.", index + 1)),
        }
    }
    Ok(())
}

fn is_uri(line: &str) -> bool {
    line.split_once("://").is_some_and(|(scheme, _)| {
        scheme.eq_ignore_ascii_case("otpauth") || scheme.eq_ignore_ascii_case("otpauth-migration")
    })
}

fn name_after(uri: &Url, draft: &mut Draft) {
    let label = percent_decode_str(uri.path().trim_start_matches('/')).decode_utf8_lossy();
    let (prefix, account) = label.split_once(':').unwrap_or(("", &label));
    let issuer = uri.query_pairs().find(|(name, value)| name == "issuer" && !value.is_empty());
    draft.title(issuer.as_ref().map_or(prefix, |(_, issuer)| issuer));
    draft.username(account.trim_start());
}

/// The `data` parameter is a protocol buffer with one message for each account.
fn read_transfer(uri: &Url, batch: &mut Batch) -> Result<()> {
    let data = uri.query_pairs().find(|(name, _)| name == "data").ok_or(BAD_TRANSFER)?.1;
    let payload = Plain::new(from_base64(&data.replace(' ', "+")).ok_or(BAD_TRANSFER)?);
    for field in protobuf(&payload)? {
        match field {
            (1, _, account) => batch.add(transferred(account)?)?,
            (3, 2.., _) => batch.warn("This transfer has several QR codes. Import each of them."),
            _ => {}
        }
    }
    Ok(())
}

fn transferred(message: &[u8]) -> Result<Draft> {
    let mut code = Code { code_type: "totp".into(), ..Code::default() };
    let mut counter = 0;
    for field in protobuf(message)? {
        match field {
            (1, _, secret) => code.secret = base32(secret).into(),
            (2, _, name) => code.account = String::from_utf8_lossy(name),
            (3, _, issuer) => code.issuer = String::from_utf8_lossy(issuer),
            (4, 2, _) => code.algorithm = "SHA256".into(),
            (4, 3, _) => code.algorithm = "SHA512".into(),
            (4, 4, _) => code.algorithm = "MD5".into(),
            (5, 2, _) => code.digits = Some(8),
            (6, 1, _) => code.code_type = "hotp".into(),
            (7, value, _) => counter = value as i64,
            _ => {}
        }
    }
    code.step = (code.code_type == "hotp").then_some(counter);
    if let Some(account) = code.account.strip_prefix(&format!("{}:", code.issuer)) {
        code.account = account.to_owned().into();
    }
    let mut draft = Draft::of(kinds::LOGIN);
    draft.title(&code.issuer);
    draft.username(&code.account);
    draft.otp(&code.uri());
    Ok(draft)
}

/// Each field's number, with its value as a number or as bytes.
fn protobuf(message: &[u8]) -> Result<Vec<(u64, u64, &[u8])>> {
    let mut cursor = Cursor(message);
    let mut fields = Vec::new();
    while !cursor.0.is_empty() {
        let (tag, value) = (varint(&mut cursor)?, varint(&mut cursor)?);
        fields.push(match tag & 7 {
            0 => (tag >> 3, value, &[][..]),
            2 => (tag >> 3, 0, cursor.take(value as usize).map_err(|_| BAD_TRANSFER)?),
            _ => return Err(BAD_TRANSFER),
        });
    }
    Ok(fields)
}

fn varint(cursor: &mut Cursor) -> Result<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = cursor.byte().map_err(|_| BAD_TRANSFER)?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(BAD_TRANSFER)
}
