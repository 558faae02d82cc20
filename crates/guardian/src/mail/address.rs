use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use super::MailError;

/// A plain `name@domain` in ASCII, which cannot carry a header or an SMTP command.
///
/// Stricter than the standard: no quoted names, comments or address literals.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(try_from = "String")]
pub struct Address(String);

impl Address {
    /// The form to compare: nobody remembers how they capitalised it.
    pub(crate) fn folded(&self) -> String {
        self.0.to_ascii_lowercase()
    }

    pub fn domain(&self) -> &str {
        self.0.rsplit('@').next().unwrap_or_default()
    }
}

/// A host name in ASCII (punycode if need be), or `None` for anything else.
pub(super) fn ascii_domain(text: &str) -> Option<String> {
    // The parser would quietly decode escapes and drop some invisible characters.
    if text.chars().any(|c| c.is_control() || c.is_whitespace() || c == '%') {
        return None;
    }
    let Ok(url::Host::Domain(domain)) = url::Host::parse(text) else { return None };
    let is_label = |label: &str| {
        (1..=63).contains(&label.len())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    domain.split('.').all(is_label).then_some(domain)
}

impl FromStr for Address {
    type Err = MailError;

    fn from_str(text: &str) -> Result<Self, MailError> {
        let is_atom = |atom: &str| {
            !atom.is_empty()
                && atom
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "!#$%&'*+-/=?^_`{|}~".contains(c))
        };
        let (name, domain) = text.trim().split_once('@').ok_or(MailError::InvalidAddress)?;
        let domain = ascii_domain(domain).ok_or(MailError::InvalidAddress)?;
        // A mail program may decode "=?" as the start of an encoded word, line breaks and all.
        let is_plain = name.split('.').all(is_atom) && !name.contains("=?");
        let address = format!("{name}@{domain}");
        if is_plain && address.len() <= 254 && address.parse::<lettre::Address>().is_ok() {
            Ok(Self(address))
        } else {
            Err(MailError::InvalidAddress)
        }
    }
}

impl TryFrom<String> for Address {
    type Error = MailError;

    fn try_from(text: String) -> Result<Self, MailError> {
        text.parse()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
