//! Sending through the user's own SMTP account.

use std::{
    error::Error as _,
    io,
    net::{IpAddr, SocketAddr, ToSocketAddrs},
    panic::{AssertUnwindSafe, catch_unwind},
    time::Duration,
};

use lettre::{
    Message,
    message::{
        Body, Mailbox, SinglePart,
        header::{ContentTransferEncoding, ContentType},
    },
    transport::smtp::{
        self,
        authentication::{Credentials, Mechanism},
        client::{Certificate, CertificateStore, SmtpConnection, TlsParameters},
        commands,
        extension::ClientId,
        response::{Response, Severity},
    },
};
use serde::{Deserialize, Serialize};
use sparekey_crypto::{Id, SecretText};

use super::{Address, Mail, MailError, Mailer, address::ascii_domain, messages::one_line};

const TIMEOUT: Duration = Duration::from_secs(20);
/// Nothing depends on the answer to QUIT, and a silent server has had its time already.
const FAREWELL_TIMEOUT: Duration = Duration::from_secs(1);
const LARGEST_CERTIFICATE: usize = 16 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Security {
    Tls,
    /// Required, never opportunistic.
    StartTls,
    /// Allowed only to this computer.
    None,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SmtpAccount {
    pub host: String,
    pub port: u16,
    pub security: Security,
    /// Empty for a server that wants no login.
    pub username: String,
    pub password: SecretText,
    pub sender: Address,
    /// PEM. When given, it is trusted instead of the system's authorities.
    pub private_ca: Option<String>,
}

impl SmtpAccount {
    /// Fails unless `pem` is fit for [`Self::private_ca`].
    pub fn check_private_ca(pem: &str) -> Result<(), MailError> {
        tls_parameters("localhost", Some(pem)).map(drop)
    }

    /// The host as it is resolved and verified.
    fn checked_host(&self) -> Result<String, MailError> {
        let host = self.host.trim();
        let ip = host.parse::<IpAddr>().ok();
        let host = ip.map(|ip| ip.to_string()).or_else(|| ascii_domain(host));
        let host = host.filter(|_| self.port != 0).ok_or(MailError::InvalidMailServer)?;
        let is_local = host == "localhost" || ip.is_some_and(|ip| ip.is_loopback());
        if self.security == Security::None && !is_local {
            return Err(MailError::EncryptionRequired);
        }
        if self.username.chars().chain(self.password.expose().chars()).any(char::is_control) {
            return Err(MailError::InvalidMailLogin);
        }
        Ok(host)
    }

    fn connect(&self) -> Result<SmtpConnection, MailError> {
        let host = self.checked_host()?;
        let tls = (self.security != Security::None)
            .then(|| tls_parameters(&host, self.private_ca.as_deref()))
            .transpose()?;
        let servers: Vec<SocketAddr> = (host.as_str(), self.port)
            .to_socket_addrs()
            .map_err(|_| MailError::MailServerUnreachable)?
            // A resolver may have its own idea of "localhost".
            .filter(|server| tls.is_some() || server.ip().is_loopback())
            .collect();
        // It gives away no host name.
        let hello = ClientId::Ipv4([127, 0, 0, 1].into());
        let wrapper = tls.as_ref().filter(|_| self.security == Security::Tls);
        let mut connection =
            SmtpConnection::connect(&servers[..], Some(TIMEOUT), &hello, wrapper, None)
                .map_err(|error| explain(&error, MailError::MessageRefused))?;
        if let (Some(tls), Security::StartTls) = (&tls, self.security) {
            if !connection.can_starttls() {
                connection.abort();
                return Err(MailError::EncryptionFailed);
            }
            (connection.starttls(tls, &hello))
                .map_err(|error| explain(&error, |_| MailError::EncryptionFailed))?;
        }
        Ok(connection)
    }

    fn log_in(&self, connection: &mut SmtpConnection) -> Result<(), MailError> {
        if self.username.is_empty() {
            return Ok(());
        }
        let credentials = Credentials::new(self.username.clone(), self.password.expose().into());
        match connection.auth(&[Mechanism::Plain, Mechanism::Login], &credentials) {
            Err(error) if error.is_client() => Err(MailError::MailLoginUnsupported),
            reply => expect(reply, Severity::PositiveCompletion, MailError::MailLoginRefused),
        }
    }

    /// Command by command, so that a refusal can be put down to the right cause.
    fn submit(&self, connection: &mut SmtpConnection, mail: &Mail) -> Result<(), MailError> {
        let (from, to) = (envelope_address(&self.sender)?, envelope_address(&mail.to)?);
        let message = compose(&from, &to, mail).ok_or(MailError::InvalidAddress)?;
        let (done, refused) = (Severity::PositiveCompletion, MailError::MessageRefused);
        expect(connection.command(commands::Mail::new(Some(from), Vec::new())), done, refused)?;
        expect(connection.command(commands::Rcpt::new(to, Vec::new())), done, blame)?;
        expect(connection.command(commands::Data), Severity::PositiveIntermediate, refused)?;
        expect(connection.message(&message.formatted()), done, refused)
    }
}

impl Mailer for SmtpAccount {
    fn send(&self, mail: &Mail) -> Result<(), MailError> {
        // lettre panics at a line of spaces in the answer to EHLO.
        let mut connection = catch_unwind(AssertUnwindSafe(|| self.connect()))
            .unwrap_or(Err(MailError::MailConnectionBroken))?;
        let outcome =
            self.log_in(&mut connection).and_then(|()| self.submit(&mut connection, mail));
        let _ = connection.set_timeout(Some(FAREWELL_TIMEOUT));
        connection.abort();
        outcome
    }
}

/// lettre takes "done" (2xx) and "go on" (3xx) alike, but the wrong one answers another command.
fn expect(
    reply: Result<Response, smtp::Error>,
    wanted: Severity,
    refused: fn(String) -> MailError,
) -> Result<(), MailError> {
    let reply = reply.map_err(|error| explain(&error, refused))?;
    if reply.code().severity == wanted { Ok(()) } else { Err(MailError::MailConnectionBroken) }
}

/// Servers often keep their objection to the sender until they have the recipient. It then shows
/// in the enhanced code (RFC 3463), or only in the wording.
fn blame(said: String) -> MailError {
    let words = said.to_ascii_lowercase();
    let signs = [" 5.1.7 ", " 5.1.8 ", "sender address", "sender verify"];
    if signs.iter().any(|sign| words.contains(sign)) {
        MailError::MessageRefused(said)
    } else {
        MailError::RecipientRefused(said)
    }
}

fn envelope_address(address: &Address) -> Result<lettre::Address, MailError> {
    address.to_string().parse().map_err(|_| MailError::InvalidAddress)
}

/// The body is base64, so nothing in it can end the message or start a command.
fn compose(from: &lettre::Address, to: &lettre::Address, mail: &Mail) -> Option<Message> {
    let text = mail.body.expose().to_owned();
    let body = Body::new_with_encoding(text, ContentTransferEncoding::Base64).ok()?;
    Message::builder()
        .from(Mailbox::new(Some("Sparekey".into()), from.clone()))
        .to(Mailbox::new(None, to.clone()))
        .subject(one_line(&mail.subject))
        .message_id(Some(format!("<{}@{}>", Id::random(), from.domain())))
        .singlepart(SinglePart::builder().header(ContentType::TEXT_PLAIN).body(body))
        .ok()
}

fn tls_parameters(host: &str, private_ca: Option<&str>) -> Result<TlsParameters, MailError> {
    let builder = TlsParameters::builder(host.to_owned());
    let Some(pem) = private_ca else {
        return builder.build().map_err(|_| MailError::EncryptionFailed);
    };
    // lettre accepts a file with no certificate in it.
    if pem.len() > LARGEST_CERTIFICATE
        || !pem.contains("-----BEGIN CERTIFICATE-----")
        || pem.contains("PRIVATE KEY-----")
    {
        return Err(MailError::InvalidCertificate);
    }
    Certificate::from_pem(pem.as_bytes())
        .and_then(|ca| {
            builder.certificate_store(CertificateStore::None).add_root_certificate(ca).build()
        })
        .map_err(|_| MailError::InvalidCertificate)
}

fn explain(error: &smtp::Error, refused: fn(String) -> MailError) -> MailError {
    let cause = error.source().map(ToString::to_string).unwrap_or_default();
    if let Some(status) = error.status() {
        let said = one_line(&format!("{status} {cause}"));
        return match u16::from(status) {
            530 | 534 | 535 => MailError::MailLoginRefused(said),
            _ if error.is_transient() => MailError::MailServerBusy(said),
            _ => refused(said),
        };
    }
    let Some(io_error) = error.source().and_then(|cause| cause.downcast_ref::<io::Error>()) else {
        return MailError::MailConnectionBroken;
    };
    if let Some(tls) = io_error.get_ref().and_then(|inner| inner.downcast_ref::<rustls::Error>()) {
        return match tls {
            rustls::Error::InvalidCertificate(_) => MailError::UntrustedCertificate,
            _ => MailError::EncryptionFailed,
        };
    }
    use io::ErrorKind::*;
    match io_error.kind() {
        WouldBlock | TimedOut => MailError::MailServerSilent,
        ConnectionReset | ConnectionAborted | BrokenPipe | UnexpectedEof | InvalidData => {
            MailError::MailConnectionBroken
        }
        _ => MailError::MailServerUnreachable,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Only checks the settings: nothing is resolved or contacted.
    fn check(host: &str, security: Security) -> Result<String, MailError> {
        let account = SmtpAccount {
            host: host.into(),
            port: 25,
            security,
            username: String::new(),
            password: SecretText::default(),
            sender: "sender@example.com".parse()?,
            private_ca: None,
        };
        account.checked_host()
    }

    #[test]
    fn plain_text_goes_only_to_this_computer() {
        for host in ["localhost", " LocalHost ", "127.0.0.1", "::1"] {
            assert!(check(host, Security::None).is_ok(), "{host}");
        }
        for host in ["mail.example", "localhost.example", "127.0.0.1.example", "192.0.2.1"] {
            assert_eq!(check(host, Security::None), Err(MailError::EncryptionRequired));
            assert!(check(host, Security::Tls).is_ok(), "{host}");
        }
    }

    #[test]
    fn a_host_is_a_bare_name() {
        for host in ["", "smtp://mail.example", "mail.example:465", "a@b", "a\r\nQUIT", "a..b"] {
            assert_eq!(check(host, Security::Tls), Err(MailError::InvalidMailServer), "{host:?}");
        }
    }
}
