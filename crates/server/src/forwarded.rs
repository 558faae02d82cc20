//! The `X-Forwarded-For` header.

use std::net::IpAddr;

use ipnet::IpNet;

/// Each proxy appends whom it heard from, so only the end of the list can be believed.
pub(crate) fn origin<'a>(
    peer: IpAddr,
    lines: impl DoubleEndedIterator<Item = &'a [u8]>,
    proxies: &[IpNet],
) -> IpAddr {
    let hops = lines.rev().flat_map(|line| line.rsplit(|byte| *byte == b','));
    let mut hops = hops.map(|hop| str::from_utf8(hop).ok()?.trim().parse::<IpAddr>().ok());
    let mut caller = peer.to_canonical();
    while proxies.iter().any(|proxy| proxy.contains(&caller)) {
        let Some(Some(hop)) = hops.next() else { break };
        caller = hop.to_canonical();
    }
    caller
}
