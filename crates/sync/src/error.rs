use serde::{Deserialize, Serialize};

/// Why the server said no. It travels as a code, so a server cannot put words in the app's mouth.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error, strum::IntoStaticStr)]
#[serde(tag = "code", rename_all = "snake_case", rename_all_fields = "camelCase")]
#[strum(serialize_all = "snake_case")]
pub enum Refusal {
    #[error("The server did not understand the request. Update Sparekey and the server.")]
    BadRequest,
    #[error(
        "A user name has up to 64 letters, digits and . _ - @ +, and starts with a letter or digit."
    )]
    BadUsername,
    #[error("That user name is taken on this server. Choose another.")]
    UsernameTaken,
    #[error("That invitation is mistyped, used or expired. Ask the server's operator for another.")]
    BadInvitation,
    #[error(
        "The user name or the master password is wrong. Check both. If they are right, ask the \
         server's operator whether the account was removed."
    )]
    WrongSignIn,
    #[error(
        "The server does not accept this computer: it was removed, or the account is gone. Your \
         vault here works as usual. To sync again, connect this computer with the master password. \
         If that is refused, the account is gone: unlink, and link again with a new invitation."
    )]
    DeviceRefused,
    #[error(
        "The server wants the vault's newest key, which this computer does not have. Sync, and \
         enter the current master password."
    )]
    NotOwner,
    #[error("This computer's clock differs from the server's, which says {}. Set this one if it is \
         wrong, or else tell the server's operator.",
        utc_date(*.server_time))]
    ClockSkew { server_time: i64 },
    #[error("The server has seen that request before. Try again.")]
    Replayed,
    #[error("The server has no vault for this account yet. Sync from the computer that linked it.")]
    NoVault,
    #[error("Another device is writing to the server. Sync goes on in a moment.")]
    LockHeld,
    #[error("The turn to write ran out, and nothing was written. Sync again.")]
    LockLost,
    #[error("An attachment is missing on the server. Sync from the computer that added it.")]
    AttachmentMissing,
    #[error(
        "The vault is larger than the server allows. Ask its operator for a larger quota, or make \
         room: remove large attachments, the newest first, then erase the history of those items \
         and empty the trash. A removed attachment counts until then."
    )]
    OverQuota,
    #[error("This account has as many devices as the server allows. Remove one first.")]
    TooManyDevices,
    #[error(
        "A recovery of this vault is waiting, so the server takes no sign-in or change. Cancel the \
         recovery if it is not yours, or come back when the wait is over."
    )]
    Frozen,
    #[error("Too many tries. Try again in {} minutes.", (.seconds.max(&1) - 1) / 60 + 1)]
    TooManyTries { seconds: i64 },
    #[error(
        "This server has no vault for that key or those shares. Check the server's address, and \
         that they are your newest. You can try again in an hour."
    )]
    UnknownKey,
    #[error(
        "This vault's key or shares belong to another account on this server. Replace them, or ask \
         the operator to remove that account."
    )]
    KeyInUse,
    #[error("{error}")]
    Guardian { error: sparekey_guardian::Error },
    #[error("The server has a fault. Nothing is lost: try again later, or tell its operator.")]
    ServerFault,
}

impl Refusal {
    pub fn http_status(&self) -> u16 {
        use Refusal::*;
        match self {
            BadRequest | BadUsername => 400,
            BadInvitation
            | WrongSignIn
            | DeviceRefused
            | NotOwner
            | ClockSkew { .. }
            | Replayed => 403,
            NoVault | AttachmentMissing | UnknownKey => 404,
            UsernameTaken | LockHeld | LockLost | KeyInUse | TooManyDevices => 409,
            OverQuota => 413,
            Guardian { .. } => 422,
            Frozen => 423,
            TooManyTries { .. } => 429,
            ServerFault => 500,
        }
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Error {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("That is not a server's address. Write it like https://vault.example.com:8443.")]
    BadServerAddress,
    #[error("A fingerprint is eight groups of four: digits and the letters A to F. Check it.")]
    BadFingerprint,
    #[error(
        "This server signs its own certificate, so enter its fingerprint. It is on your recovery \
         kit, in Settings › Sync on a linked computer, and in what the server prints."
    )]
    FingerprintNeeded,
    #[error(
        "The server at that address has another fingerprint, so nothing was sent to it. Check the \
         address and the fingerprint."
    )]
    WrongFingerprint,
    #[error(
        "Whatever answers at {0} cannot prove that it is your server, so nothing was sent to it. \
         Check the address. If the operator changed the certificate, enter the address again."
    )]
    ServerNotVerified(String),
    #[error(
        "This computer's clock says {date}, and the certificate of {0} is not valid on that date, \
         so nothing was sent to it. Set the clock. If it is right, tell the server's operator.",
        date = utc_date(*.1)
    )]
    CertificateOutOfDate(String, i64),
    #[error("{0} cannot be reached ({1}). Check the connection, and that the server is running.")]
    ServerUnreachable(String, String),
    #[error("{0} did not answer as a Sparekey server does. Check the address, or try again later.")]
    BadAnswer(String),
    #[error(
        "The server asks for weaker password protection than the Standard profile, which would \
         help it to guess your password. It was refused. Tell its operator."
    )]
    WeakParameters,
}

/// For a message about a clock that may be wrong.
pub fn utc_date(seconds: i64) -> String {
    let time = jiff::Timestamp::from_second(seconds).unwrap_or_default();
    time.strftime("%-d %B %Y, %H:%M UTC").to_string()
}
