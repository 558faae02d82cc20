//! The user's web browser.

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum BrowserError {
    #[error("No web browser could be opened. Set a default browser, or copy the address instead.")]
    NoBrowser,
}

/// The caller has made sure that `url` is a web address.
pub fn open(url: &str) -> Result<(), BrowserError> {
    open::that_detached(url).map_err(|_| BrowserError::NoBrowser)
}
