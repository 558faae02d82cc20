//! Windows, where a registry key holds the path of the manifest.

use std::{fs, io, path::PathBuf};

use winreg::{
    RegKey,
    enums::{HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE},
};

use super::{Answerer, Browser, HOST_NAME, is_ours};

const SET_ASIDE: &str = "BeforeSparekey";

pub struct Registry {
    manifests: PathBuf,
}

impl Registry {
    pub fn of_this_user() -> Option<Self> {
        Some(Self { manifests: dirs::data_local_dir()?.join(r"sparekey\browser") })
    }

    pub(super) fn is_installed(&self, browser: Browser) -> bool {
        user().open_subkey(format!(r"Software\{}", vendor(browser))).is_ok()
    }

    pub(super) fn answerer(&self, browser: Browser) -> Answerer {
        let for_everyone = || value(RegKey::predef(HKEY_LOCAL_MACHINE), browser, "");
        match value(user(), browser, "").or_else(for_everyone) {
            Some(manifest) if is_ours(manifest.as_ref()) => Answerer::Sparekey,
            Some(_) => Answerer::Another,
            None => Answerer::Nobody,
        }
    }

    pub(super) fn install(&self, browser: Browser, contents: &str) -> io::Result<()> {
        let manifest = self.manifests.join(format!("{browser:?}.json"));
        fs::create_dir_all(&self.manifests)?;
        fs::write(&manifest, contents)?;
        let (key, _) = user().create_subkey(key_path(browser))?;
        if let Some(theirs) = value(user(), browser, "").filter(|path| !is_ours(path.as_ref())) {
            key.set_value(SET_ASIDE, &theirs)?;
        }
        key.set_value("", &manifest.as_os_str())
    }

    pub(super) fn remove(&self, browser: Browser) -> io::Result<()> {
        if self.answerer(browser) != Answerer::Sparekey {
            return Ok(());
        }
        let Some(earlier) = value(user(), browser, SET_ASIDE) else {
            return user().delete_subkey(key_path(browser));
        };
        let (key, _) = user().create_subkey(key_path(browser))?;
        key.set_value("", &earlier).and_then(|()| key.delete_value(SET_ASIDE))
    }
}

fn user() -> RegKey {
    RegKey::predef(HKEY_CURRENT_USER)
}

fn value(hive: RegKey, browser: Browser, name: &str) -> Option<String> {
    hive.open_subkey(key_path(browser)).and_then(|key| key.get_value(name)).ok()
}

fn key_path(browser: Browser) -> String {
    // Brave reads Chrome's.
    let browser = if browser == Browser::Brave { Browser::Chrome } else { browser };
    format!(r"Software\{}\NativeMessagingHosts\{HOST_NAME}", vendor(browser))
}

fn vendor(browser: Browser) -> &'static str {
    match browser {
        Browser::Firefox => "Mozilla",
        Browser::Chrome => r"Google\Chrome",
        Browser::Chromium => "Chromium",
        Browser::Edge => r"Microsoft\Edge",
        Browser::Brave => r"BraveSoftware\Brave-Browser",
    }
}
