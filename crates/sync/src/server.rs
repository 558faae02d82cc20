//! Which server is meant, and how TLS proves it.

use std::{sync::Arc, time::Duration};

use rustls::CertificateError::{ExpiredContext, NotValidYetContext};
use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Key, SigningKey, labels, sha256};
use ureq::{
    Agent,
    tls::{Certificate, RootCerts, TlsConfig},
};
use url::{Host, Url};

use crate::{Error, wire::Identity};

const FINGERPRINT_BYTES: usize = 16;
const CONNECT_PATIENCE: Duration = Duration::from_secs(5);
const IDENTITY_PATIENCE: Duration = Duration::from_secs(15);
const LARGEST_IDENTITY: u64 = 16 << 10;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Server {
    /// `https://host` and any port.
    pub address: String,
    /// The certificate of its own authority, in DER.
    pub authority: Bytes,
    /// Its TLS certificate comes from an authority that the system trusts, not from its own.
    pub publicly_trusted: bool,
}

/// The start of the authority's SHA-256, short enough to copy from paper.
pub fn fingerprint(authority: &[u8]) -> String {
    let digest = sha256(authority);
    digest[..FINGERPRINT_BYTES].chunks(2).map(hex::encode_upper).collect::<Vec<_>>().join("-")
}

impl Server {
    /// Asks the address who it is, and checks that against `expected` unless it is blank.
    pub fn find(address: &str, expected: &str) -> Result<Self, Error> {
        let address = normalise(address).ok_or(Error::BadServerAddress)?;
        let digits = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "").to_uppercase();
        let expected = digits(expected);
        if !hex::decode(&expected).is_ok_and(|bytes| [0, FINGERPRINT_BYTES].contains(&bytes.len()))
        {
            return Err(Error::BadFingerprint);
        }
        // Nothing is sent or believed over this connection: the answer is checked below.
        let mut server = Self { address, authority: Bytes::default(), publicly_trusted: false };
        server.authority = server.ask_identity(&server.agent_trusting(None))?;
        if !expected.is_empty() && expected != digits(&server.fingerprint()) {
            return Err(Error::WrongFingerprint);
        }
        let mut proved = server.ask_identity(&server.agent());
        if matches!(proved, Err(Error::ServerNotVerified(_))) {
            server.publicly_trusted = true;
            proved = server.ask_identity(&server.agent());
        }
        if proved? == server.authority { Ok(server) } else { Err(Error::WrongFingerprint) }
    }

    /// Like [`Server::find`], before anything that depends on the master password is sent.
    pub fn find_verified(address: &str, expected: &str) -> Result<Self, Error> {
        let server = Self::find(address, expected)?;
        let is_compared = expected.contains(char::is_alphanumeric);
        if is_compared || server.publicly_trusted {
            Ok(server)
        } else {
            Err(Error::FingerprintNeeded)
        }
    }

    /// What tokens, owner keys and signatures are bound to.
    pub fn id(&self) -> [u8; 32] {
        sha256(&self.authority)
    }

    pub fn fingerprint(&self) -> String {
        fingerprint(&self.authority)
    }

    /// Derived from the vault key, so that a rotation replaces it with nothing more to keep.
    pub fn owner_key(&self, vault_key: &Key) -> SigningKey {
        vault_key.derive(&self.id(), labels::OWNER_KEY).into()
    }

    /// A connection that only this server can answer.
    pub fn agent(&self) -> Agent {
        let mut roots = vec![Certificate::from_der(&self.authority).to_owned()];
        if self.publicly_trusted {
            let system = rustls_native_certs::load_native_certs().certs;
            roots.extend(system.iter().map(|der| Certificate::from_der(der).to_owned()));
        }
        self.agent_trusting(Some(roots))
    }

    fn agent_trusting(&self, roots: Option<Vec<Certificate<'static>>>) -> Agent {
        #[allow(deprecated, reason = "ring is the one TLS provider that the whole program uses")]
        let mut provider = rustls::crypto::ring::default_provider();
        // The first is the one that is offered, and this one is many times faster than P-384.
        provider.kx_groups.sort_by_key(|group| group.name() != rustls::NamedGroup::X25519);
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(Arc::new(provider))
            .disable_verification(roots.is_none())
            .root_certs(RootCerts::Specific(Arc::new(roots.unwrap_or_default())));
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .proxy(ureq::Proxy::try_from_env().filter(|_| !self.is_on_this_computer()))
            .https_only(true)
            .max_redirects(0)
            .http_status_as_error(false)
            .timeout_resolve(Some(CONNECT_PATIENCE))
            .timeout_connect(Some(CONNECT_PATIENCE))
            .user_agent("Sparekey");
        config.build().new_agent()
    }

    fn is_on_this_computer(&self) -> bool {
        Url::parse(&self.address).is_ok_and(|url| match url.host() {
            Some(Host::Ipv4(ip)) => ip.is_loopback(),
            Some(Host::Ipv6(ip)) => ip.is_loopback(),
            name => name == Some(Host::Domain("localhost")),
        })
    }

    fn ask_identity(&self, agent: &Agent) -> Result<Bytes, Error> {
        let request = agent.get(format!("{}/api/identity", self.address));
        let request = request.config().timeout_global(Some(IDENTITY_PATIENCE)).build();
        let mut response = request.call().map_err(|error| self.explain(error))?;
        let body = response.body_mut().with_config().limit(LARGEST_IDENTITY).read_to_vec();
        let identity =
            serde_json::from_slice::<Identity>(&body.map_err(|error| self.explain(error))?);
        Ok(identity.map_err(|_| self.bad_answer())?.authority)
    }

    pub(crate) fn bad_answer(&self) -> Error {
        Error::BadAnswer(self.address.clone())
    }

    pub(crate) fn explain(&self, error: ureq::Error) -> Error {
        let tls = match &error {
            ureq::Error::Rustls(tls) => Some(tls),
            ureq::Error::Io(io) => io.get_ref().and_then(|inner| inner.downcast_ref()),
            _ => None,
        };
        let cause = match (tls, &error) {
            (
                Some(rustls::Error::InvalidCertificate(
                    NotValidYetContext { time, .. } | ExpiredContext { time, .. },
                )),
                _,
            ) => return Error::CertificateOutOfDate(self.address.clone(), time.as_secs() as i64),
            (Some(rustls::Error::InvalidCertificate(_)), _) => {
                return Error::ServerNotVerified(self.address.clone());
            }
            (Some(_), _) | (_, ureq::Error::Protocol(_) | ureq::Error::BodyExceedsLimit(_)) => {
                return self.bad_answer();
            }
            (_, ureq::Error::Timeout(_)) => "it did not answer in time".to_owned(),
            (_, ureq::Error::Io(io)) if io.raw_os_error().is_some() => io.kind().to_string(),
            (_, ureq::Error::Io(io)) => io.to_string(),
            (_, other) => other.to_string(),
        };
        Error::ServerUnreachable(self.address.clone(), cause)
    }
}

fn normalise(typed: &str) -> Option<String> {
    let typed = typed.trim();
    let scheme = if typed.contains("://") { "" } else { "https://" };
    let url = Url::parse(&format!("{scheme}{typed}")).ok()?;
    let is_bare = url.path() == "/" && url.username().is_empty() && url.query().is_none();
    (url.scheme() == "https" && is_bare).then(|| url.origin().ascii_serialization())
}
