//! The page's guards, tried with raw requests. Real browsers are covered by the window tests.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::sync::mpsc;
use std::thread::{self, JoinHandle};

use serde_json::{Value, json};

use super::*;

struct Page {
    port: u16,
    token: String,
    cancel: Cancel,
    outcome: JoinHandle<Result<Created, PasskeyError>>,
}

impl Page {
    fn open() -> Self {
        let (links, link) = mpsc::channel();
        let ceremony = Ceremony::default()
            .opened_by(move |link| links.send(Url::parse(link).unwrap()).map_err(io::Error::other));
        let cancel = ceremony.canceller();
        let outcome = thread::spawn(|| ceremony.create("Vault", &[], b"salt"));
        let link = link.recv().unwrap();
        Self { port: link.port().unwrap(), token: link.fragment().unwrap().into(), cancel, outcome }
    }

    fn host(&self) -> String {
        format!("localhost:{}", self.port)
    }

    fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream
    }

    fn exchange(&self, request: &str) -> String {
        let mut stream = self.connect();
        stream.write_all(request.as_bytes()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        response
    }

    fn post_from(&self, host: &str, origin: &str, body: &Value) -> String {
        let body = body.to_string();
        self.exchange(&format!(
            "POST /step HTTP/1.1\r\nHost: {host}\r\nOrigin: {origin}\r\n\
             Content-Length: {}\r\n\r\n{body}",
            body.len()
        ))
    }

    /// The reply's JSON, or `None` if the message was refused.
    fn post(&self, body: &Value) -> Option<Value> {
        let response = self.post_from(&self.host(), &format!("http://{}", self.host()), body);
        serde_json::from_str(response.split_once("\r\n\r\n")?.1).ok()
    }

    fn error(self) -> PasskeyError {
        self.outcome.join().unwrap().unwrap_err()
    }
}

#[test]
fn only_the_page_itself_with_the_unused_token_gets_the_challenge() {
    let page = Page::open();
    let (host, start) = (page.host(), json!({ "token": page.token }));
    let origin = format!("http://{host}");
    for (host, origin) in [
        ("rebound.example", origin.as_str()),
        ("localhost", &origin),
        (&host, "http://rebound.example"),
        (&host, "http://localhost:1"),
        (&host, "null"),
    ] {
        assert!(
            page.post_from(host, origin, &start).starts_with("HTTP/1.1 403"),
            "{host} {origin}"
        );
    }
    assert_eq!(page.post(&json!({ "token": "guess" })), None);
    assert_eq!(page.post(&json!({ "cancelled": true })), None);

    let first = page.post(&start).unwrap();
    assert_eq!(first["step"]["salt"], "c2FsdA");
    let selection = &first["step"]["options"]["publicKey"]["authenticatorSelection"];
    assert_eq!(selection["userVerification"], "required");
    assert_eq!(selection["residentKey"], "required");
    assert_eq!(selection["requireResidentKey"], true);
    assert_eq!(page.post(&start), None);

    page.post(&json!({ "token": first["token"], "cancelled": true })).unwrap();
    assert!(matches!(page.error(), PasskeyError::PasskeyCancelled));
}

#[test]
fn an_output_without_a_verified_credential_is_rejected() {
    let page = Page::open();
    let token = &page.post(&json!({ "token": page.token })).unwrap()["token"];
    let response = json!({ "attestationObject": "AAAA", "clientDataJSON": "e30" });
    let credential =
        json!({ "id": "AA", "rawId": "AA", "type": "public-key", "response": response });
    let answer = json!({ "token": token, "credential": credential, "prfOutput": "A".repeat(43) });
    assert_eq!(page.post(&answer).unwrap()["step"]["action"], "failed");
    assert!(matches!(page.error(), PasskeyError::PasskeyRejected));
}

#[test]
fn silent_and_oversized_requests_do_not_hold_up_the_page_or_cancelling() {
    let page = Page::open();
    let mut silent = page.connect();
    silent.write_all(b"POST /step HTTP/1.1\r\nContent-Length: 5000\r\n\r\n").unwrap();
    let oversized = page.exchange("POST /step HTTP/1.1\r\nContent-Length: 99999999999999\r\n\r\n");
    assert!(oversized.starts_with("HTTP/1.1 400"));

    let served = page.exchange(&format!("GET / HTTP/1.1\r\nHost: {}\r\n\r\n", page.host()));
    assert!(served.starts_with("HTTP/1.1 200"));
    assert!(served.contains("Content-Security-Policy: default-src 'none'"));
    assert!(!served.contains(&page.token));

    page.cancel.cancel();
    assert!(matches!(page.error(), PasskeyError::PasskeyCancelled));
}

#[test]
fn a_page_that_nobody_opens_times_out() {
    let ceremony = Ceremony::default().time_limit(Duration::from_millis(30)).opened_by(|_| Ok(()));
    assert!(matches!(ceremony.create("Vault", &[], b"salt"), Err(PasskeyError::PasskeyTimedOut)));
}

#[test]
fn a_missing_browser_is_named() {
    let ceremony = Ceremony::default().opened_by(|_| Err(io::ErrorKind::NotFound.into()));
    assert!(matches!(ceremony.create("Vault", &[], b"salt"), Err(PasskeyError::NoBrowser)));
}
