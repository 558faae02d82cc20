#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Error {
    #[error("That password is not right. Check Caps Lock and the keyboard layout, then try again.")]
    WrongPassword,
    #[error("The data was changed after it was sealed, so it cannot be trusted. Use another copy.")]
    Tampered,
    #[error("The password-strengthening settings are out of range: {0}.")]
    ProfileOutOfRange(&'static str),
    #[error("This needs {0} MiB of memory, which is not free. Close other programs and try again.")]
    OutOfMemory(u32),
    #[error("Choose between 2 and 16 trustees, and require at least 2 and at most all of them.")]
    ShareCount,
}
