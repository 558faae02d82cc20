/// Why a request gets nothing. The extension shows the wording, which travels unencrypted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("Sparekey could not do that. Open the app and try it there, to see why.")]
    Failed,
    #[error("Sparekey is locked. Unlock it, then try again.")]
    Locked,
    #[error("No keys have been exchanged with Sparekey. Reload the extension.")]
    NoKeys,
    #[error("The message was damaged or sent twice. Reload the extension.")]
    Unreadable,
    #[error("That was not allowed in Sparekey. Reload the page to be asked again.")]
    Denied,
    #[error("This site is blocked in Sparekey. Change that in its settings, under Browser.")]
    Blocked,
    #[error("Sparekey is waiting for answers to earlier requests. Answer those first.")]
    Busy,
    #[error("This browser is not paired with Sparekey. Choose Connect in the extension.")]
    NotPaired,
    #[error("Sparekey does not offer that feature.")]
    Unsupported,
    #[error("Sparekey fills and saves logins only on http and https pages.")]
    NotAWebPage,
    #[error("Sparekey has no login for this page.")]
    NoLogins,
    #[error("The answer is too large for the browser. Use quick access instead.")]
    TooLarge,
}

impl Refusal {
    /// The protocol's `errorCode`.
    pub fn code(&self) -> u8 {
        match self {
            Self::Failed | Self::TooLarge => 0,
            Self::Locked => 1,
            Self::NoKeys => 3,
            Self::Unreadable => 4,
            Self::Denied | Self::Blocked | Self::Busy => 6,
            Self::NotPaired => 8,
            Self::Unsupported => 12,
            Self::NotAWebPage => 14,
            Self::NoLogins => 15,
        }
    }
}
