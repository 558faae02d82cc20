use serde::{Deserialize, Serialize};

/// The variants with text quote the mail server, whose own words often name the remedy.
#[derive(
    Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error, strum::IntoStaticStr,
)]
#[serde(rename_all = "camelCase")]
#[strum(serialize_all = "snake_case")]
pub enum MailError {
    #[error("That is not an email address that Sparekey can use. Write it like name@example.com.")]
    InvalidAddress,
    #[error(
        "That is not a mail server's name and port. Write them like smtp.example.com and 465, with \
         nothing around them."
    )]
    InvalidMailServer,
    #[error("The user name and password for sending must each be one line. Type them again.")]
    InvalidMailLogin,
    #[error(
        "That file holds no certificate. Choose your certificate authority's file in PEM form, \
         without any private key."
    )]
    InvalidCertificate,
    #[error(
        "Mail may go unencrypted only to this computer (localhost). Choose TLS or STARTTLS for any \
         other server."
    )]
    EncryptionRequired,
    #[error("{0}")]
    MailAccountUnavailable(String),
    #[error(
        "The mail server could not be reached. Check your connection, and the server's name and \
         port."
    )]
    MailServerUnreachable,
    #[error(
        "The mail server did not answer in time. Check the port and the encryption: TLS usually \
         goes with 465, STARTTLS with 587."
    )]
    MailServerSilent,
    #[error(
        "The mail server's certificate is not trusted, has expired or is for another name, so \
         nothing was sent. Check the server's name. If it uses a private certificate authority, \
         add that authority's certificate."
    )]
    UntrustedCertificate,
    #[error(
        "The mail server would not encrypt the connection, so nothing was sent. Check the port and \
         the encryption: TLS usually goes with 465, STARTTLS with 587."
    )]
    EncryptionFailed,
    #[error(
        "The mail server refused the user name or password. Most providers want an app password \
         here, not the one you sign in with. It said: {0}"
    )]
    MailLoginRefused(String),
    #[error(
        "The mail server does not take passwords. Leave the user name empty, or send through \
         another account."
    )]
    MailLoginUnsupported,
    #[error("The mail server will not deliver to that address. Check it. It said: {0}")]
    RecipientRefused(String),
    #[error("The mail server is busy. Try again in a few minutes. It said: {0}")]
    MailServerBusy(String),
    #[error("The mail server refused the message. Check the sender's address. It said: {0}")]
    MessageRefused(String),
    #[error("The connection to the mail server broke. Check the port, and try again.")]
    MailConnectionBroken,
}
