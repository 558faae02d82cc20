//! The server's calls. Each blocks until it is answered.

use std::time::Duration;

use serde_json::Value;
use sparekey_crypto::{Bytes, Key, SecretText, sha256};
use sparekey_guardian::{Call, Needs, Relay, Status};
use ureq::http::Method;

use crate::{
    Credentials, Error, Refusal, Server, Username,
    connection::{Connection, Request, Signers},
    wire::*,
};

/// The largest vault, in base64.
const VAULT_ANSWER: u64 = 3 << 29;
const ATTACHMENT_ANSWER: u64 = 101 << 20;
/// Longer than the server holds a request for news.
const NEWS_PATIENCE: Duration = Duration::from_secs(5 * 60);

/// Speaks for one account.
pub struct Client {
    connection: Connection,
    username: Username,
}

pub enum Fetched {
    NoVault,
    Unchanged,
    Changed(Stored),
}

impl Server {
    /// Starts the freeze, tells how it stands, or, once it is over, gets the sealed vault.
    pub fn recover(&self, token: &Key) -> Result<Recovery, Error> {
        let request = recovery_request("/api/auth/recover", token).answered_by_up_to(VAULT_ANSWER);
        Connection::new(self.clone(), Credentials::default()).ask(request)
    }
}

impl Client {
    pub fn new(server: Server, username: Username, credentials: Credentials) -> Self {
        Self { connection: Connection::new(server, credentials), username }
    }

    pub fn server(&self) -> &Server {
        &self.connection.server
    }

    /// Whether the server can be reached at all, whatever it thinks of this device.
    pub fn is_answering(&self) -> bool {
        self.connection.send(Request::new(Method::GET, "/api/identity", Signers::Nobody)).is_ok()
    }

    /// Until the account has a vault, the same invitation can be used again.
    pub fn register(&self, invitation: &SecretText, owner_key: Bytes) -> Result<(), Error> {
        let (invitation, username) = (invitation.clone(), self.username.clone());
        let request = Request::new(Method::POST, "/api/users", Signers::Nobody);
        self.connection.ask(request.json(&Registration { invitation, username, owner_key }))
    }

    pub fn password_parameters(&self) -> Result<PasswordParameters, Error> {
        let request = Request::new(Method::POST, "/api/auth/parameters", Signers::Nobody);
        let body = ParametersRequest { username: self.username.clone() };
        let parameters: PasswordParameters = self.connection.ask(request.json(&body))?;
        is_strong_enough(parameters.kdf).then_some(parameters).ok_or(Error::WeakParameters)
    }

    pub fn sign_in(&self, token: Key) -> Result<Stored, Error> {
        let request = Request::new(Method::POST, "/api/auth/sign-in", Signers::Nobody);
        let body = SignIn { username: self.username.clone(), token };
        self.connection.ask(request.json(&body).answered_by_up_to(VAULT_ANSWER))
    }

    pub fn is_enrolled(&self) -> bool {
        self.connection.certificate.get().is_some()
    }

    /// Returns the device's certificate. Safe to repeat.
    pub fn enrol(&self, name: &str) -> Result<Bytes, Error> {
        let key = self.connection.device_key.as_ref().ok_or(Refusal::DeviceRefused)?;
        let body = Enrolment { name: name.to_owned(), public_key: key.public_key() };
        let request = self.request(Method::POST, "/devices", Signers::OwnerAlone).json(&body);
        let enrolled: Enrolled = self.connection.ask(request)?;
        Ok(self.connection.certificate.get_or_init(|| enrolled.authenticator_certificate).clone())
    }

    pub fn account(&self) -> Result<Account, Error> {
        let signers =
            if self.is_enrolled() { Signers::DeviceAndOwner } else { Signers::OwnerAlone };
        self.connection.ask(self.request(Method::GET, "", signers))
    }

    /// What the account's guardian knows, with the server's own reason if it will not say.
    pub fn guardian_status(&self) -> Result<Status, Error> {
        let request = self.request(Method::POST, "/guardian", Signers::Device);
        self.connection.ask(request.json(&Call::Status {}))
    }

    pub fn delete_account(&self) -> Result<(), Error> {
        self.connection.ask(self.request(Method::DELETE, "", Signers::DeviceAndOwner))
    }

    pub fn confirm_address(&self, step: &AddressStep) -> Result<(), Error> {
        let request = self.request(Method::POST, "/address", Signers::DeviceAndOwner);
        self.connection.ask(request.json(step))
    }

    pub fn fetch(&self, known_etag: Option<&str>) -> Result<Fetched, Error> {
        let request = self.vault_request(Method::GET, Signers::Device).unless(known_etag);
        match self.connection.ask_if_changed(request) {
            Err(Error::Refused(Refusal::NoVault)) => Ok(Fetched::NoVault),
            outcome => Ok(outcome?.map_or(Fetched::Unchanged, Fetched::Changed)),
        }
    }

    pub fn lock(&self, known_etag: Option<&str>) -> Result<Lock, Error> {
        self.connection
            .ask(self.vault_request(Method::POST, Signers::DeviceAndOwner).unless(known_etag))
    }

    pub fn write(&self, upload: &Upload) -> Result<Written, Error> {
        self.connection.ask(self.vault_request(Method::PUT, Signers::DeviceAndOwner).json(upload))
    }

    /// Those of `digests` that the server lacks.
    pub fn missing_attachments(&self, digests: &[Bytes]) -> Result<Vec<Bytes>, Error> {
        let request = self.request(Method::POST, "/attachments", Signers::DeviceAndOwner);
        self.connection.ask(request.json(&digests))
    }

    pub fn send_attachment(&self, sealed: Vec<u8>) -> Result<(), Error> {
        let place = attachment_path(&sha256(&sealed));
        let request = self.request(Method::PUT, &place, Signers::DeviceAndOwner);
        self.connection.ask(Request { body: sealed, ..request })
    }

    /// The caller checks it against the digest.
    pub fn attachment(&self, digest: &[u8]) -> Result<Vec<u8>, Error> {
        self.download(self.request(Method::GET, &attachment_path(digest), Signers::Device))
    }

    /// Like [`Client::attachment`], after [`Server::recover`].
    pub fn recovered_attachment(&self, token: &Key, digest: &[u8]) -> Result<Vec<u8>, Error> {
        self.download(recovery_request(
            &format!("/api/auth/recover{}", attachment_path(digest)),
            token,
        ))
    }

    /// Waits some minutes for the count to differ from `known`. `None` if it did not.
    pub fn news(&self, known: Option<i64>) -> Result<Option<i64>, Error> {
        let etag = known.map(|count| format!("\"{count}\""));
        let request = self.request(Method::GET, "/news", Signers::Device).unless(etag.as_deref());
        let news =
            self.connection.ask_if_changed(Request { patience: NEWS_PATIENCE, ..request })?;
        Ok(news.map(|News { count }| count))
    }

    fn download(&self, request: Request) -> Result<Vec<u8>, Error> {
        Ok(self.connection.send(request.answered_by_up_to(ATTACHMENT_ANSWER))?.unwrap_or_default())
    }

    fn request(&self, method: Method, place: &str, signers: Signers) -> Request {
        Request::new(method, format!("/api/users/{}{place}", self.username), signers)
    }

    fn vault_request(&self, method: Method, signers: Signers) -> Request {
        let path = format!("/la0.2/users/{}/recovery", self.username);
        Request::new(method, path, signers).answered_by_up_to(VAULT_ANSWER)
    }
}

impl Relay for Client {
    fn relay(&self, call: &Call) -> Result<Value, sparekey_guardian::Error> {
        let (place, signers) = match call.needs() {
            Needs::Proofs(_) => ("/gates", Signers::Nobody),
            Needs::Device => ("/guardian", Signers::Device),
            Needs::Owner => ("/guardian", Signers::DeviceAndOwner),
        };
        let answer = self.connection.ask(self.request(Method::POST, place, signers).json(call));
        answer.map_err(|error| match error {
            Error::Refused(Refusal::Guardian { error }) => error,
            other => sparekey_guardian::Error::GuardianUnavailable(other.to_string()),
        })
    }
}

fn recovery_request(path: &str, token: &Key) -> Request {
    Request::new(Method::POST, path, Signers::Nobody).json(&Recover { token: token.clone() })
}

fn attachment_path(digest: &[u8]) -> String {
    format!("/attachments/{}", hex::encode(digest))
}
