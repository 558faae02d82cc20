//! Signed requests: the headers, and the bytes that a signature covers.

use base64::{Engine as _, engine::general_purpose::STANDARD};
use sparekey_crypto::{Id, frame, labels};

/// `authenticatorCertificate`. Header names ignore case.
pub const CERTIFICATE: &str = "authenticatorcertificate";
pub const TIME: &str = "sparekey-time";
pub const NONCE: &str = "sparekey-nonce";
/// The body's SHA-256, so that a stranger is refused before a large body is read.
pub const DIGEST: &str = "sparekey-digest";
pub const DEVICE_SIGNATURE: &str = "sparekey-device-signature";
pub const OWNER_SIGNATURE: &str = "sparekey-owner-signature";

pub struct Covered<'a> {
    pub server_id: &'a [u8],
    pub method: &'a str,
    pub path: &'a str,
    pub time: i64,
    pub nonce: Id,
    pub digest: &'a [u8],
    /// Empty for a device that has none yet.
    pub certificate: &'a [u8],
}

impl Covered<'_> {
    pub fn message(&self) -> Vec<u8> {
        frame(&[
            labels::REQUEST.as_bytes(),
            self.server_id,
            self.method.as_bytes(),
            self.path.as_bytes(),
            &self.time.to_be_bytes(),
            self.nonce.as_bytes(),
            self.digest,
            self.certificate,
        ])
    }
}

pub fn encode(bytes: &[u8]) -> String {
    STANDARD.encode(bytes)
}

pub fn decode(header: &[u8]) -> Option<Vec<u8>> {
    STANDARD.decode(header).ok()
}
