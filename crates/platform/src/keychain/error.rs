#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
pub enum KeychainError {
    #[error(
        "This computer has no keychain running. Start one, such as GNOME Keyring or KWallet, and try again."
    )]
    #[strum(serialize = "keychain_missing")]
    Missing,
    #[error("This computer's keychain is locked or not set up. Unlock it and try again.")]
    #[strum(serialize = "keychain_locked")]
    Locked,
    #[error("Sparekey's entry in this computer's keychain is damaged. Set this feature up again.")]
    #[strum(serialize = "keychain_entry_damaged")]
    Damaged,
    #[error("This computer's keychain reported a problem ({0}). Check it and try again.")]
    #[strum(serialize = "keychain_failed")]
    Failed(String),
}
