//! The address of a page, and how well a saved address fits it.

use sparekey_vault::{MatchMode, Website};
use url::{Host, Url};

/// An http or https address, as a browser would read it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    url: Url,
    /// People save "example.com" and "nas:8080".
    has_scheme: bool,
}

/// Best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Page,
    Host,
    Domain,
}

impl Address {
    /// Without a scheme it is read as https.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        // "nas:8080" would parse as a scheme and a path.
        let has_scheme = text.split_once(':').is_some_and(|(before, after)| {
            !before.contains(['/', '[']) && !after.starts_with(|first: char| first.is_ascii_digit())
        });
        let url =
            if has_scheme { Url::parse(text) } else { Url::parse(&format!("https://{text}")) };
        let url = url.ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
        let is_email_address = !has_scheme && !url.username().is_empty();
        (!is_email_address).then_some(Self { url, has_scheme })
    }

    pub fn as_str(&self) -> &str {
        self.url.as_str()
    }

    /// Scheme, host and port. Other alphabets are in Punycode, so look-alikes look different.
    pub fn origin(&self) -> String {
        self.url.origin().ascii_serialization()
    }

    pub fn host(&self) -> &str {
        let host = self.url.host_str().unwrap_or_default();
        host.strip_suffix('.').unwrap_or(host)
    }

    /// What one owner holds: a name directly under a public suffix, or else the host alone.
    pub(super) fn domain(&self) -> &str {
        self.name().and_then(psl::domain_str).unwrap_or(self.host())
    }

    pub(super) fn fit_of(&self, website: &Website) -> Option<Fit> {
        let saved = Self::parse(&website.url)?;
        let is_same_port =
            [self.url.port(), self.url.port_or_known_default()].contains(&saved.url.port());
        let is_exposed = self.url.scheme() == "http" && saved.needs_https();
        if saved.domain() != self.domain() || !is_same_port || is_exposed {
            return None;
        }
        let fit = if saved.host() != self.host() {
            Fit::Domain
        } else if (saved.url.path(), saved.url.query()) != (self.url.path(), self.url.query()) {
            Fit::Host
        } else {
            Fit::Page
        };
        let loosest = match website.mode {
            MatchMode::Domain => Fit::Domain,
            MatchMode::Host => Fit::Host,
            MatchMode::Exact => Fit::Page,
            MatchMode::Never => return None,
        };
        (fit <= loosest).then_some(fit)
    }

    /// With no scheme to go by, only names of the public internet are expected to have https.
    fn needs_https(&self) -> bool {
        if self.has_scheme {
            return self.url.scheme() == "https";
        }
        let domain = self.name().and_then(|name| psl::domain(name.as_bytes()));
        domain.is_some_and(|domain| domain.suffix().is_known())
    }

    /// `None` for an IP address.
    fn name(&self) -> Option<&str> {
        matches!(self.url.host(), Some(Host::Domain(_))).then(|| self.host())
    }
}
