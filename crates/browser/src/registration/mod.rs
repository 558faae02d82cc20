//! Telling browsers which program answers the extension. Only one can, and it may be KeePassXC.

#[cfg_attr(unix, path = "files.rs")]
#[cfg_attr(windows, path = "registry.rs")]
mod system;

use std::{io, path::Path};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use strum::VariantArray;
pub use system::Registry;
use ts_rs::TS;

const HOST_NAME: &str = "org.keepassxc.keepassxc_browser";
/// How we know a manifest for our own.
const DESCRIPTION: &str = "Sparekey";
pub(crate) const FIREFOX_EXTENSION: &str = "keepassxc-browser@keepassxc.org";
pub(crate) const CHROMIUM_ORIGINS: [&str; 2] = [
    "chrome-extension://oboonakemofpalcgghocfoadofidjkkk/",
    "chrome-extension://pdffhmdngciaglkoonimfcmckehcpafo/",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS, VariantArray)]
pub enum Browser {
    Firefox,
    Chrome,
    Chromium,
    Edge,
    Brave,
}

/// Who answers the extension in a browser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Answerer {
    Nobody,
    Sparekey,
    Another,
}

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum RegistrationError {
    #[error(
        "The connection to {0:?} could not be changed: {1}. Check the free space and the permissions of that browser's folder."
    )]
    BrowserNotChanged(Browser, io::Error),
}

impl Registry {
    /// The browsers that this user has run.
    pub fn browsers(&self) -> Vec<(Browser, Answerer)> {
        let installed = Browser::VARIANTS.iter().filter(|browser| self.is_installed(**browser));
        installed.map(|&browser| (browser, self.answerer(browser))).collect()
    }

    /// Leaves alone the browsers that another program answers. One failure does not stop the rest.
    pub fn register(&self, host: &Path) -> Result<(), RegistrationError> {
        let free = self.browsers().into_iter().filter(|(_, by)| *by != Answerer::Another);
        free.map(|(browser, _)| self.take_over(browser, host)).fold(Ok(()), Result::and)
    }

    /// Another program's registration is kept, for [`Registry::unregister`] to put back.
    pub fn take_over(&self, browser: Browser, host: &Path) -> Result<(), RegistrationError> {
        self.install(browser, &manifest(browser, host))
            .map_err(|cause| RegistrationError::BrowserNotChanged(browser, cause))
    }

    pub fn unregister(&self) -> Result<(), RegistrationError> {
        let remove = |&browser| {
            self.remove(browser)
                .map_err(|cause| RegistrationError::BrowserNotChanged(browser, cause))
        };
        Browser::VARIANTS.iter().map(remove).fold(Ok(()), Result::and)
    }
}

fn manifest(browser: Browser, host: &Path) -> String {
    let path = host.to_string_lossy();
    let mut manifest =
        json!({ "name": HOST_NAME, "description": DESCRIPTION, "path": path, "type": "stdio" });
    match browser {
        Browser::Firefox => manifest["allowed_extensions"] = json!([FIREFOX_EXTENSION]),
        _ => manifest["allowed_origins"] = json!(CHROMIUM_ORIGINS),
    }
    format!("{manifest:#}\n")
}

fn is_ours(manifest: &Path) -> bool {
    let json = std::fs::read(manifest).unwrap_or_default();
    serde_json::from_slice::<Value>(&json).is_ok_and(|json| json["description"] == DESCRIPTION)
}
