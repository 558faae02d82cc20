//! Requests to the passkey page, which arrive in pieces.
#![no_main]

#[allow(dead_code, reason = "no socket is opened")]
mod http {
    include!(concat!(env!("OUT_DIR"), "/http.rs"));

    /// A request that is whole stays the same request, whatever follows it.
    pub fn accepts(bytes: &[u8]) -> bool {
        let parts = |bytes| {
            let Request { method, path, host, origin, body } = Request::parse(bytes).ok()??;
            Some((method, path, host, origin, body))
        };
        let (early, whole) = (parts(&bytes[..bytes.len() * 3 / 4]), parts(bytes));
        assert!(early.is_none() || early == whole);
        whole.is_some()
    }
}

#[path = "../../../crates/platform/src/passkey_browser/peer.rs"]
mod peer;

sparekey_fuzz::target!(http::accepts);
