//! The network address behind a request.

use std::{convert::Infallible, fmt, net::IpAddr, sync::Arc};

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, request::Parts},
};
use ipnet::{IpNet, Ipv6Net};

use crate::App;

/// The other end of the connection.
#[derive(Clone, Copy)]
pub(crate) struct Peer(pub IpAddr);

#[derive(Clone, Copy)]
pub(crate) struct Caller(pub IpAddr);

impl Caller {
    /// Each proxy appends whom it heard from, so only the end of the list can be believed.
    fn of(peer: IpAddr, headers: &HeaderMap, proxies: &[IpNet]) -> Self {
        let lines = headers.get_all("x-forwarded-for").into_iter().rev();
        let hops = lines.flat_map(|line| line.as_bytes().rsplit(|byte| *byte == b','));
        let mut hops = hops.map(|hop| str::from_utf8(hop).ok()?.trim().parse::<IpAddr>().ok());
        let mut caller = peer.to_canonical();
        while proxies.iter().any(|proxy| proxy.contains(&caller)) {
            let Some(Some(hop)) = hops.next() else { break };
            caller = hop.to_canonical();
        }
        Self(caller)
    }

    /// What limits count by. One IPv6 subscriber has a whole /64.
    pub fn network(self) -> String {
        match self.0 {
            IpAddr::V4(ip) => ip.to_string(),
            IpAddr::V6(ip) => Ipv6Net::new_assert(ip, 64).trunc().to_string(),
        }
    }
}

impl fmt::Display for Caller {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl FromRequestParts<Arc<App>> for Caller {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Infallible> {
        let Peer(peer) = parts.extensions.get().expect("the listener names the peer");
        Ok(Self::of(*peer, &parts.headers, &app.settings.proxies))
    }
}
