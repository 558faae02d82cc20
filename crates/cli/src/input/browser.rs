//! Passkey ceremonies, which take place in a web browser.

use std::env;

use sparekey_engine::passkeys::Ceremony;
use sparekey_platform::browser;

use crate::output::note;

/// The link is always printed, for a browser that is not the default one or is reached over SSH.
pub fn browser_ceremony() -> Ceremony {
    Ceremony::default().opened_by(|link| {
        note(format!("Continue in your web browser: {link}"));
        // Without a desktop a text browser would take over the terminal, and it has no passkeys.
        let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
        if !cfg!(target_os = "linux") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY") {
            browser::open(link).unwrap_or_else(note);
        }
        Ok(())
    })
}
