//! The network address behind a request.

use std::{convert::Infallible, fmt, net::IpAddr, sync::Arc};

use axum::{
    extract::FromRequestParts,
    http::{HeaderValue, request::Parts},
};
use ipnet::Ipv6Net;

use crate::{App, forwarded};

/// The other end of the connection.
#[derive(Clone, Copy)]
pub(crate) struct Peer(pub IpAddr);

#[derive(Clone, Copy)]
pub(crate) struct Caller(pub IpAddr);

impl Caller {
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
        let lines = parts.headers.get_all("x-forwarded-for").into_iter().map(HeaderValue::as_bytes);
        Ok(Self(forwarded::origin(*peer, lines, &app.settings.proxies)))
    }
}
