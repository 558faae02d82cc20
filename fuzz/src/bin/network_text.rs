//! Text from the network: forwarded addresses, user names, and the breach service's answers.
#![no_main]

use std::net::{IpAddr, Ipv4Addr};

use sparekey_sync::Username;

#[path = "../../../crates/server/src/forwarded.rs"]
mod forwarded;
#[path = "../../../crates/engine/src/health/range.rs"]
mod range;

const PROXY: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);
const CLIENT: IpAddr = IpAddr::V4(Ipv4Addr::new(192, 0, 2, 1));

sparekey_fuzz::target!(accepts);

fn accepts(input: &[u8]) -> bool {
    let text = str::from_utf8(input).unwrap_or_default();
    is_forwarded(input) | is_username(text) | range::parse(text).is_some()
}

/// Nothing that a client sends, directly or through the proxy, hides its address.
fn is_forwarded(sent: &[u8]) -> bool {
    let origin = |peer, line: &[u8]| forwarded::origin(peer, [line].into_iter(), &[PROXY.into()]);
    assert_eq!(origin(CLIENT, sent), CLIENT);
    assert_eq!(origin(PROXY, &[sent, b", 192.0.2.1"].concat()), CLIENT);
    origin(PROXY, sent) != PROXY
}

fn is_username(text: &str) -> bool {
    let Ok(name) = text.parse::<Username>() else { return false };
    assert!(!name.as_str().contains(['/', '?', '#', '%', '\0']) && !name.as_str().starts_with('.'));
    assert_eq!(name.as_str().parse().ok().as_ref(), Some(&name));
    true
}
