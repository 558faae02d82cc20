//! Linux and macOS, where a browser looks for manifests in a folder.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use super::{Answerer, Browser, HOST_NAME, is_ours};

pub struct Registry {
    pub home: PathBuf,
    /// `~/.config`, or `~/Library/Application Support`.
    pub config: PathBuf,
    /// Where the system's own folders start.
    pub root: PathBuf,
}

impl Registry {
    pub fn of_this_user() -> Option<Self> {
        Some(Self { home: dirs::home_dir()?, config: dirs::config_dir()?, root: "/".into() })
    }

    pub(super) fn is_installed(&self, browser: Browser) -> bool {
        let is_older_firefox =
            browser == Browser::Firefox && self.home.join(".mozilla/firefox").is_dir();
        is_older_firefox || self.config.join(folders(browser).0).is_dir()
    }

    pub(super) fn answerer(&self, browser: Browser) -> Answerer {
        let own = self.manifest(browser);
        let for_everyone = self.root.join(folders(browser).1).join(file_name());
        if is_ours(&own) {
            Answerer::Sparekey
        } else if is_present(&own) || is_present(&for_everyone) {
            Answerer::Another
        } else {
            Answerer::Nobody
        }
    }

    pub(super) fn install(&self, browser: Browser, contents: &str) -> io::Result<()> {
        let manifest = self.manifest(browser);
        // Written aside first, so that a full disk changes nothing.
        let new = manifest.with_extension("new");
        fs::create_dir_all(manifest.parent().unwrap_or(&manifest))?;
        fs::write(&new, contents)?;
        if is_present(&manifest) && !is_ours(&manifest) {
            fs::rename(&manifest, set_aside(&manifest))?;
        }
        fs::rename(new, manifest)
    }

    pub(super) fn remove(&self, browser: Browser) -> io::Result<()> {
        let manifest = self.manifest(browser);
        if is_ours(&manifest) {
            fs::remove_file(&manifest)?;
        }
        let earlier = set_aside(&manifest);
        match (is_present(&earlier), is_present(&manifest)) {
            (true, false) => fs::rename(earlier, manifest),
            // The other program has registered itself again since.
            (true, true) => fs::remove_file(earlier),
            (false, _) => Ok(()),
        }
    }

    fn manifest(&self, browser: Browser) -> PathBuf {
        let folder = match browser {
            Browser::Firefox if cfg!(target_os = "macos") => {
                self.config.join("Mozilla/NativeMessagingHosts")
            }
            Browser::Firefox => self.home.join(".mozilla/native-messaging-hosts"),
            _ => self.config.join(folders(browser).0).join("NativeMessagingHosts"),
        };
        folder.join(file_name())
    }
}

/// The folder of a user's profiles, and the folder of manifests for every user.
#[cfg(not(target_os = "macos"))]
fn folders(browser: Browser) -> (&'static str, &'static str) {
    const CHROME: &str = "etc/opt/chrome/native-messaging-hosts";
    match browser {
        Browser::Firefox => ("mozilla/firefox", "usr/lib/mozilla/native-messaging-hosts"),
        Browser::Chrome => ("google-chrome", CHROME),
        Browser::Chromium => ("chromium", "etc/chromium/native-messaging-hosts"),
        Browser::Edge => ("microsoft-edge", "etc/opt/edge/native-messaging-hosts"),
        Browser::Brave => ("BraveSoftware/Brave-Browser", CHROME),
    }
}

#[cfg(target_os = "macos")]
fn folders(browser: Browser) -> (&'static str, &'static str) {
    const CHROME: &str = "Library/Google/Chrome/NativeMessagingHosts";
    match browser {
        Browser::Firefox => ("Firefox", "Library/Application Support/Mozilla/NativeMessagingHosts"),
        Browser::Chrome => ("Google/Chrome", CHROME),
        Browser::Chromium => {
            ("Chromium", "Library/Application Support/Chromium/NativeMessagingHosts")
        }
        Browser::Edge => ("Microsoft Edge", "Library/Microsoft/Edge/NativeMessagingHosts"),
        Browser::Brave => ("BraveSoftware/Brave-Browser", CHROME),
    }
}

fn file_name() -> String {
    format!("{HOST_NAME}.json")
}

fn set_aside(manifest: &Path) -> PathBuf {
    manifest.with_extension("before-sparekey")
}

/// A link counts, even a broken one.
fn is_present(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}
