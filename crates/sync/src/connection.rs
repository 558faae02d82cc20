//! Sending one request: signing it, and reading the answer within bounds.

use std::{
    sync::{
        OnceLock,
        atomic::{AtomicI64, AtomicUsize, Ordering::Relaxed},
    },
    time::{Duration, SystemTime},
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use sparekey_crypto::{Bytes, Id, Key, SigningKey, sha256};
use ureq::{Agent, http};

use crate::{
    Error, Refusal, Server,
    signature::{self, Covered},
    wire,
};

/// Beyond this, the server is asked first whether it will take the body.
const LARGE_BODY: usize = 1 << 20;
const TRANSFER_PATIENCE: Duration = Duration::from_secs(15 * 60);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DeviceKey {
    pub key: SigningKey,
    /// `None` until the device is enrolled.
    pub certificate: Option<Bytes>,
}

impl DeviceKey {
    pub fn random() -> Self {
        Self { key: Key::random().into(), certificate: None }
    }

    pub fn id(&self) -> Id {
        wire::device_id(&self.key.public_key())
    }
}

#[derive(Default)]
pub struct Credentials {
    pub device: Option<DeviceKey>,
    /// Likeliest first. After a rotation the server still knows only an earlier one.
    pub owner_keys: Vec<SigningKey>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Signers {
    Nobody,
    Device,
    /// Before the device is enrolled.
    OwnerAlone,
    DeviceAndOwner,
}

pub(crate) struct Request {
    pub method: http::Method,
    pub path: String,
    pub signers: Signers,
    pub body: Vec<u8>,
    pub etag: Option<String>,
    pub largest_answer: u64,
    pub patience: Duration,
}

impl Request {
    pub fn new(method: http::Method, path: impl Into<String>, signers: Signers) -> Self {
        let (path, patience) = (path.into(), Duration::from_secs(60));
        Self {
            method,
            path,
            signers,
            body: Vec::new(),
            etag: None,
            largest_answer: 4 << 20,
            patience,
        }
    }

    pub fn json(self, body: &impl Serialize) -> Self {
        Self { body: serde_json::to_vec(body).expect("wire types are plain JSON"), ..self }
    }

    pub fn unless(self, etag: Option<&str>) -> Self {
        Self { etag: etag.map(str::to_owned), ..self }
    }

    pub fn answered_by_up_to(self, largest_answer: u64) -> Self {
        Self { largest_answer, ..self }
    }
}

pub(crate) struct Connection {
    pub server: Server,
    pub device_key: Option<SigningKey>,
    pub certificate: OnceLock<Bytes>,
    owner_keys: Vec<SigningKey>,
    accepted_owner_key: AtomicUsize,
    /// The server's time minus ours, so that a wrong clock stops nothing.
    clock_offset: AtomicI64,
    agent: OnceLock<Agent>,
}

impl Connection {
    pub fn new(server: Server, Credentials { device, owner_keys }: Credentials) -> Self {
        let (device_key, certificate) = device.map(|own| (own.key, own.certificate)).unzip();
        let certificate = certificate.flatten().map(OnceLock::from).unwrap_or_default();
        let (accepted_owner_key, clock_offset, agent) = Default::default();
        Self {
            server,
            device_key,
            certificate,
            owner_keys,
            accepted_owner_key,
            clock_offset,
            agent,
        }
    }

    pub fn ask<T: DeserializeOwned>(&self, request: Request) -> Result<T, Error> {
        self.ask_if_changed(request)?.ok_or_else(|| self.server.bad_answer())
    }

    pub fn ask_if_changed<T: DeserializeOwned>(
        &self,
        request: Request,
    ) -> Result<Option<T>, Error> {
        let parsed = self.send(request)?.map(|body| serde_json::from_slice(&body));
        parsed.transpose().map_err(|_| self.server.bad_answer())
    }

    /// `None` is "not modified".
    pub fn send(&self, request: Request) -> Result<Option<Vec<u8>>, Error> {
        if matches!(request.signers, Signers::Nobody | Signers::Device) {
            return self.send_on_time(&request, None);
        }
        let first = self.accepted_owner_key.load(Relaxed);
        for index in (first..self.owner_keys.len()).chain(0..first) {
            match self.send_on_time(&request, Some(&self.owner_keys[index])) {
                Err(Error::Refused(Refusal::NotOwner)) => {}
                outcome => {
                    self.accepted_owner_key.store(index, Relaxed);
                    return outcome;
                }
            }
        }
        Err(Refusal::NotOwner.into())
    }

    fn send_on_time(
        &self,
        request: &Request,
        owner: Option<&SigningKey>,
    ) -> Result<Option<Vec<u8>>, Error> {
        match self.send_once(request, owner) {
            Err(Error::Refused(Refusal::ClockSkew { server_time })) => {
                self.clock_offset.store(server_time.saturating_sub(unix_time()), Relaxed);
                self.send_once(request, owner)
            }
            outcome => outcome,
        }
    }

    fn send_once(
        &self,
        request: &Request,
        owner: Option<&SigningKey>,
    ) -> Result<Option<Vec<u8>>, Error> {
        let address = format!("{}{}", self.server.address, request.path);
        let mut builder = http::Request::builder().method(&request.method).uri(address);
        for (name, value) in self.signature_headers(request, owner)? {
            builder = builder.header(name, value);
        }
        if let Some(etag) = &request.etag {
            builder = builder.header(http::header::IF_NONE_MATCH, etag);
        }
        if request.body.len() > LARGE_BODY {
            builder = builder.header(http::header::EXPECT, "100-continue");
        }
        let built = builder.body(&request.body[..]).map_err(|_| self.server.bad_answer())?;
        let agent = self.agent.get_or_init(|| self.server.agent());
        let configured = (agent.configure_request(built))
            .timeout_recv_response(Some(request.patience))
            .timeout_global(Some(TRANSFER_PATIENCE));

        let explain = |error| self.server.explain(error);
        let mut response = agent.run(configured.build()).map_err(explain)?;
        let status = response.status().as_u16();
        let body = response.body_mut().with_config().limit(request.largest_answer).read_to_vec();
        match (status, body.map_err(explain)?) {
            (200, body) => Ok(Some(body)),
            (304, _) if request.etag.is_some() => Ok(None),
            (_, body) => Err(serde_json::from_slice::<Refusal>(&body)
                .map_or_else(|_| self.server.bad_answer(), Error::Refused)),
        }
    }

    fn signature_headers(
        &self,
        request: &Request,
        owner: Option<&SigningKey>,
    ) -> Result<Vec<(&'static str, String)>, Error> {
        let device = match request.signers {
            Signers::Nobody => return Ok(Vec::new()),
            Signers::OwnerAlone => None,
            Signers::Device | Signers::DeviceAndOwner => {
                let enrolled = self.device_key.as_ref().zip(self.certificate.get());
                Some(enrolled.ok_or(Refusal::DeviceRefused)?)
            }
        };
        let covered = Covered {
            server_id: &self.server.id(),
            method: request.method.as_str(),
            path: &request.path,
            time: unix_time().saturating_add(self.clock_offset.load(Relaxed)),
            nonce: Id::random(),
            digest: &sha256(&request.body),
            certificate: device.map_or(&[], |(_, certificate)| certificate),
        };
        let sign = |key: &SigningKey| signature::encode(&key.sign(&covered.message()));
        let mut headers = vec![
            (signature::TIME, covered.time.to_string()),
            (signature::NONCE, covered.nonce.to_string()),
            (signature::DIGEST, signature::encode(covered.digest)),
        ];
        if let Some((key, certificate)) = device {
            headers.push((signature::CERTIFICATE, signature::encode(certificate)));
            headers.push((signature::DEVICE_SIGNATURE, sign(key)));
        }
        headers.extend(owner.map(|key| (signature::OWNER_SIGNATURE, sign(key))));
        Ok(headers)
    }
}

fn unix_time() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs() as i64)
}
