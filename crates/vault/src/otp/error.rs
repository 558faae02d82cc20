/// Why a one-time password set-up cannot be used. No message repeats the text, which is a secret.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case", prefix = "otp_")]
pub enum OtpError {
    #[error(
        "The one-time password's set-up key may hold only the letters A to Z and the digits 2 to 7. \
         Copy it from the site again."
    )]
    BadSecret,
    #[error("The one-time password's set-up key is too short. Copy the whole key from the site.")]
    ShortSecret,
    #[error("The one-time password link has no set-up key in it. Copy the whole link again.")]
    NoSecret,
    #[error(
        "This kind of one-time password is not supported. \
         Use a set-up key or an otpauth:// link for TOTP, HOTP or Steam."
    )]
    UnknownKind,
    #[error(
        "This is Google Authenticator's transfer link, which holds several accounts. \
         Use the set-up key that the site shows for this account."
    )]
    TransferLink,
    #[error("The one-time password's algorithm must be SHA1, SHA256 or SHA512. Check the link.")]
    UnknownAlgorithm,
    #[error("A one-time password must have 4 to 10 digits. Check the link.")]
    BadDigits,
    #[error("A one-time password's period must be 1 to 86,400 seconds. Check the link.")]
    BadPeriod,
    #[error("The one-time password's counter must be a whole number, 0 or more. Check the link.")]
    BadCounter,
}
