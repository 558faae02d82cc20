//! Reads a set-up however a site or another app spelled it.

use std::ops::RangeInclusive;
use std::str::FromStr;

use percent_encoding::percent_decode_str;
use totp_rs::Secret;
use zeroize::Zeroizing;

use super::{Algorithm, Otp, OtpError, OtpKind, STEAM_LENGTH};

const SECRET_NAMES: &[&str] = &["secret", "key", "seed"];

impl Otp {
    /// Reads a bare set-up key, an `otpauth://` or `steam://` link, or KeeOtp's `key=…&step=…`.
    ///
    /// An empty secret gives `None`: there is no code, rather than a code that is always wrong.
    pub fn parse(text: &str) -> Result<Option<Self>, OtpError> {
        let text = text.trim_matches(|c| is_blank(c) || matches!(c, '"' | '\'' | '<' | '>'));
        let settings = match text.split_once("://") {
            Some((scheme, rest)) => Settings::from_link(scheme, rest)?,
            None => {
                let mut settings = Settings::from_query(text);
                if settings.get(SECRET_NAMES).is_none() {
                    settings = Settings::default();
                    settings.push("secret", text);
                }
                settings
            }
        };
        settings.into_otp()
    }

    /// Builds a set-up from the separate values that some apps store.
    ///
    /// The names are those of an `otpauth://` link (`secret`, `algorithm`, `digits`, `period`,
    /// `counter`, `issuer`) and `account`, `type` (`totp`, `hotp`, `steam`) and `encoding`
    /// (`base32`, `hex`, `utf8`). Empty values take their defaults.
    pub fn from_settings<'a>(
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Option<Self>, OtpError> {
        let mut settings = Settings::default();
        for (name, value) in pairs {
            settings.push(name, value);
        }
        settings.into_otp()
    }
}

/// Named values in the order found. The first of a name wins.
#[derive(Default)]
struct Settings(Vec<(Zeroizing<String>, Zeroizing<String>)>);

impl Settings {
    fn from_link(scheme: &str, rest: &str) -> Result<Self, OtpError> {
        match scheme.to_ascii_lowercase().as_str() {
            "otpauth" | "apple-otpauth" => Ok(Self::from_otpauth(rest)),
            "steam" => {
                let mut settings = Self::default();
                settings.push("type", "steam");
                settings.push("secret", &decode(rest.trim_end_matches('/')));
                Ok(settings)
            }
            "otpauth-migration" => Err(OtpError::TransferLink),
            _ => Err(OtpError::UnknownKind),
        }
    }

    /// Split by hand, since real links leave spaces, `#` and `?` unescaped in the label.
    fn from_otpauth(rest: &str) -> Self {
        let query_start = rest.match_indices('?').map(|(at, _)| at).find(|&at| {
            let next = rest[at + 1..].split(['?', '&']).next();
            next.is_some_and(|parameter| parameter.contains('='))
        });
        let (path, query) = query_start.map_or((rest, ""), |at| (&rest[..at], &rest[at + 1..]));
        let (kind, label) = path.split_once('/').unwrap_or((path, ""));

        let mut settings = Self::from_query(query);
        settings.push("type", kind);
        let parts = label.split_once(':');
        let parts = parts.or_else(|| label.split_once("%3A")).or_else(|| label.split_once("%3a"));
        let (issuer, account) = parts.unwrap_or(("", label));
        settings.push("issuer", &decode(issuer));
        settings.push("account", &decode(account));
        settings
    }

    fn from_query(query: &str) -> Self {
        let mut settings = Self::default();
        for (name, value) in query.split('&').filter_map(|pair| pair.split_once('=')) {
            // Links copied from a page's source keep their `&amp;`.
            let name = name.strip_prefix("amp;").unwrap_or(name);
            let is_name = name.eq_ignore_ascii_case("issuer");
            let value = if is_name { value } else { value.split('#').next().unwrap_or(value) };
            settings.push(name, &decode(&Zeroizing::new(value.replace('+', " "))));
        }
        settings
    }

    fn push(&mut self, name: &str, value: &str) {
        self.0.push((name.trim().to_owned().into(), value.trim().to_owned().into()));
    }

    fn get(&self, names: &[&str]) -> Option<&str> {
        let named = |name: &str| names.iter().any(|wanted| wanted.eq_ignore_ascii_case(name));
        self.0.iter().find(|(name, _)| named(name)).map(|(_, value)| value.as_str())
    }

    /// A value in lower case without dashes or underscores; empty if absent.
    fn keyword(&self, names: &[&str]) -> String {
        self.get(names).unwrap_or_default().to_ascii_lowercase().replace(['-', '_', ' '], "")
    }

    fn number<T: FromStr + PartialOrd>(
        &self,
        names: &[&str],
        range: RangeInclusive<T>,
        error: OtpError,
    ) -> Result<Option<T>, OtpError> {
        let Some(text) = self.get(names).filter(|text| !text.is_empty()) else { return Ok(None) };
        text.parse().ok().filter(|number| range.contains(number)).map(Some).ok_or(error)
    }

    fn into_otp(self) -> Result<Option<Otp>, OtpError> {
        let Some(secret) = self.secret()? else { return Ok(None) };
        let issuer = self.get(&["issuer"]).unwrap_or_default().to_owned();
        let account = self.get(&["account"]).unwrap_or_default().to_owned();
        let kind = self.kind(&issuer)?;
        let (algorithm, digits) = match kind {
            OtpKind::Steam => (Algorithm::Sha1, STEAM_LENGTH),
            _ => {
                let digits = self.number(&["digits", "size"], 4..=10, OtpError::BadDigits)?;
                (self.algorithm()?, digits.unwrap_or(6))
            }
        };
        Ok(Some(Otp { kind, algorithm, digits, secret, issuer, account }))
    }

    fn kind(&self, issuer: &str) -> Result<OtpKind, OtpError> {
        let digits = self.keyword(&["digits", "size"]);
        // Steam offers no ordinary codes, and tools that extract its secret mark it by name only.
        let named_steam = issuer.eq_ignore_ascii_case("steam") && matches!(&*digits, "" | "5");
        let marked_steam = digits == "s"
            || self.keyword(&["encoder"]) == "steam"
            || self.keyword(&["algorithm"]) == "steam";
        match self.keyword(&["type"]).as_str() {
            "steam" => Ok(OtpKind::Steam),
            "" | "totp" if named_steam || marked_steam => Ok(OtpKind::Steam),
            "" | "totp" => {
                let period = self.number(&["period", "step"], 1..=86_400, OtpError::BadPeriod)?;
                Ok(OtpKind::Totp { period: period.unwrap_or(30) })
            }
            "hotp" => {
                let counter = self.number(&["counter"], 0..=u64::MAX, OtpError::BadCounter)?;
                Ok(OtpKind::Hotp { counter: counter.unwrap_or(0) })
            }
            _ => Err(OtpError::UnknownKind),
        }
    }

    fn algorithm(&self) -> Result<Algorithm, OtpError> {
        match self.keyword(&["algorithm", "otpHashMode"]).trim_start_matches("hmac") {
            "" | "sha1" => Ok(Algorithm::Sha1),
            "sha256" => Ok(Algorithm::Sha256),
            "sha512" => Ok(Algorithm::Sha512),
            _ => Err(OtpError::UnknownAlgorithm),
        }
    }

    fn secret(&self) -> Result<Option<Secret>, OtpError> {
        let text = self.get(SECRET_NAMES).ok_or(OtpError::NoSecret)?;
        let mut compact = Zeroizing::new(String::with_capacity(text.len()));
        compact.extend(text.chars().filter(|&c| !is_blank(c) && !is_dash(c)));
        compact.make_ascii_uppercase();
        let compact = compact.trim_end_matches('=');
        if compact.is_empty() {
            return Ok(None);
        }
        let secret = match self.keyword(&["encoding"]).as_str() {
            "" | "base32" if compact.contains('=') => None,
            "" | "base32" => Secret::try_from_base32(compact).ok(),
            "hex" => hex::decode(compact).ok().map(Secret::from),
            "utf8" => Some(Secret::from(text.as_bytes())),
            _ => return Err(OtpError::UnknownKind),
        };
        match secret {
            None => Err(OtpError::BadSecret),
            Some(secret) if secret.is_empty() => Err(OtpError::ShortSecret),
            Some(secret) => Ok(Some(secret)),
        }
    }
}

fn decode(text: &str) -> Zeroizing<String> {
    Zeroizing::new(percent_decode_str(text).decode_utf8_lossy().into_owned())
}

/// Spaces, and the invisible characters that come along when text is copied from a page.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

fn is_dash(c: char) -> bool {
    matches!(c, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}')
}
