//! Addresses at which a password would cross the internet unencrypted.

use url::{Host, Url};

/// Names that never resolve on the public internet, or that bring their own encryption.
const PRIVATE_ENDINGS: [&str; 6] =
    [".localhost", ".local", ".lan", ".internal", ".home.arpa", ".onion"];

/// The same address over HTTPS, if it is an unencrypted one.
pub fn with_https(address: &str) -> Option<String> {
    unencrypted_host(address)?;
    let mut url = Url::parse(address).ok()?;
    url.set_scheme("https").ok()?;
    Some(url.into())
}

/// Routers and other local devices seldom offer anything but plain HTTP, so they do not count.
pub(super) fn unencrypted_host(address: &str) -> Option<String> {
    let url = Url::parse(address).ok().filter(|url| url.scheme() == "http")?;
    let is_private = match url.host()? {
        Host::Domain(name) => {
            !name.contains('.') || PRIVATE_ENDINGS.iter().any(|end| name.ends_with(end))
        }
        Host::Ipv4(ip) => ip.is_loopback() || ip.is_private() || ip.is_link_local(),
        Host::Ipv6(ip) => ip.is_loopback() || ip.is_unique_local() || ip.is_unicast_link_local(),
    };
    url.host_str().filter(|_| !is_private).map(str::to_owned)
}
