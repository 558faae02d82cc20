//! The k-anonymity range query of Pwned Passwords. Only the first 20 bits of each password's SHA-1
//! leave this computer, and the answer is padded so that its size does not give them away.

use std::{
    collections::{BTreeMap, HashMap},
    net::IpAddr,
    sync::Arc,
    time::Duration,
};

use sha1::{Digest, Sha1};
use sparekey_vault::{
    Item,
    health::{Finding, Problem, chosen_password},
};
use ureq::{Agent, http::Uri, tls::TlsConfig};

use super::range::{self, PREFIX_LENGTH};
use crate::{Class, Error};

pub(super) const PUBLIC_SERVICE: &str = "https://api.pwnedpasswords.com";
const PATIENCE: Duration = Duration::from_secs(20);
/// Real answers have about 80 kB.
const MAX_ANSWER_BYTES: u64 = 4 << 20;

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case", prefix = "breach_")]
pub(super) enum BreachError {
    #[error(
        "The service's address must start with https://, unless the service runs on this computer."
    )]
    BadAddress,
    #[error(
        "The breach service could not be reached, so nothing is known yet. Check your connection and try again."
    )]
    Unreachable,
    #[error(
        "The breach service answered with status {0}, so nothing is known yet. Try again later."
    )]
    Refused(u16),
    #[error(
        "The answer was not a list of hashes, so nothing is known yet. Check the service's address, \
         and that this network does not want you to sign in first."
    )]
    BadAnswer,
    #[error("The breach check was stopped.")]
    Stopped,
}

impl From<BreachError> for Error {
    fn from(error: BreachError) -> Self {
        let is_usage = matches!(error, BreachError::BadAddress);
        Self::of(if is_usage { Class::Usage } else { Class::Other }, &error)
    }
}

pub struct BreachService {
    address: String,
    agent: Agent,
}

/// How often each breached password was seen, by its hash. It stays in memory.
pub struct Breaches(HashMap<String, u64>);

impl BreachService {
    /// Contacts nobody yet.
    pub fn at(address: &str) -> Result<Self, Error> {
        let address = address.trim().trim_end_matches('/');
        let uri: Uri = address.parse().map_err(|_| BreachError::BadAddress)?;
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
        let is_local =
            host == "localhost" || host.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback());
        if !matches!((uri.scheme_str(), is_local), (Some("https"), _) | (Some("http"), true)) {
            return Err(BreachError::BadAddress.into());
        }
        #[allow(deprecated, reason = "ring is the one TLS provider that the whole program uses")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let config = Agent::config_builder()
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build())
            .proxy(ureq::Proxy::try_from_env().filter(|_| !is_local))
            .max_redirects(0)
            .http_status_as_error(false)
            .timeout_global(Some(PATIENCE))
            .user_agent("Sparekey");
        Ok(Self { address: address.to_owned(), agent: config.build().new_agent() })
    }

    pub(super) fn check<'a>(
        &self,
        passwords: impl Iterator<Item = &'a str>,
        mut progress: impl FnMut(usize, usize) -> bool,
    ) -> Result<Breaches, BreachError> {
        // One request for each prefix, in their own order: neither reuse nor the vault's order shows.
        let mut ranges: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for hash in passwords.map(hash) {
            ranges.entry(hash[..PREFIX_LENGTH].to_owned()).or_default().push(hash);
        }
        let mut breached = HashMap::new();
        for (done, (prefix, hashes)) in ranges.iter().enumerate() {
            if !progress(done, ranges.len()) {
                return Err(BreachError::Stopped);
            }
            let answer = self.range(prefix)?;
            let counts = range::parse(&answer).ok_or(BreachError::BadAnswer)?;
            for hash in hashes {
                // Padding lines have a count of zero.
                if let Some(count @ 1..) = counts.get(&hash[PREFIX_LENGTH..]) {
                    breached.insert(hash.clone(), *count);
                }
            }
        }
        Ok(Breaches(breached))
    }

    fn range(&self, prefix: &str) -> Result<String, BreachError> {
        let request = self
            .agent
            .get(format!("{}/range/{prefix}", self.address))
            .header("Add-Padding", "true");
        let mut response = request.call().map_err(|_| BreachError::Unreachable)?;
        if response.status() != 200 {
            return Err(BreachError::Refused(response.status().as_u16()));
        }
        let body = response.body_mut().with_config().limit(MAX_ANSWER_BYTES).read_to_string();
        body.map(|text| text.to_ascii_uppercase()).map_err(|_| BreachError::BadAnswer)
    }
}

impl Breaches {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The most often seen first. A password that was changed since the check is no longer listed.
    pub(super) fn findings<'a>(&self, items: impl Iterator<Item = &'a Item>) -> Vec<Finding> {
        let seen = |item: &'a Item| Some((*self.0.get(&hash(chosen_password(item)?))?, item));
        let mut breached: Vec<_> = items.filter_map(seen).collect();
        breached.sort_by_key(|(count, item)| (std::cmp::Reverse(*count), item.title()));
        let finding = |(count, item)| {
            let times = if count == 1 { "once".to_owned() } else { format!("{count} times") };
            Finding::new(Problem::Breached, item, format!("Seen {times} in leaked data."))
        };
        breached.into_iter().map(finding).collect()
    }
}

fn hash(password: &str) -> String {
    hex::encode_upper(Sha1::digest(password))
}
