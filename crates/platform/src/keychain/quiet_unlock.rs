//! Unlocking the Secret Service's default collection where that shows no dialog.
//!
//! `Unlock` itself shows none: it unlocks, or returns a prompt for the caller to run. KWallet
//! returns one even for a wallet that was opened at login, and then completes it silently.

use std::{env, fs, thread, time::Duration};

use zbus::{
    blocking::Connection,
    zvariant::{ObjectPath, OwnedObjectPath, OwnedValue},
};

const SECRETS: Option<&str> = Some("org.freedesktop.secrets");
const DEFAULT_COLLECTION: &str = "/org/freedesktop/secrets/aliases/default";
/// Where KWallet's own interface is, from one version to the next.
const KWALLET_PATHS: [&str; 3] = ["/modules/kwalletd5", "/modules/kwalletd6", "/ksecretd"];
const PROMPT_CHECKS: usize = 100;
const BETWEEN_CHECKS: Duration = Duration::from_millis(20);

/// Returns whether the collection is unlocked now.
pub(super) fn unlock() -> zbus::Result<bool> {
    let bus = Connection::session()?;
    let is_unlocked = || Ok(!bool::try_from(property(&bus, "Locked")?)?);
    if is_unlocked()? {
        return Ok(true);
    }
    match kwallet_is_open(&bus, &String::try_from(property(&bus, "Label")?)?) {
        None => drop(request_unlock(&bus)?),
        Some(true) if !kwallet_asks_about_each_program() => {
            let (prompt, interface) = (request_unlock(&bus)?, "org.freedesktop.Secret.Prompt");
            // The prompt is gone if another program unlocked the collection meanwhile.
            let _ = bus.call_method(SECRETS, &prompt, Some(interface), "Prompt", &"");
            for _ in 0..PROMPT_CHECKS {
                if is_unlocked()? {
                    break;
                }
                thread::sleep(BETWEEN_CHECKS);
            }
        }
        Some(_) => {}
    }
    is_unlocked()
}

fn property(bus: &Connection, name: &str) -> zbus::Result<OwnedValue> {
    let interface = Some("org.freedesktop.DBus.Properties");
    let wanted = ("org.freedesktop.Secret.Collection", name);
    bus.call_method(SECRETS, DEFAULT_COLLECTION, interface, "Get", &wanted)?.body().deserialize()
}

/// Returns the prompt, which shows nothing until it is run.
fn request_unlock(bus: &Connection) -> zbus::Result<OwnedObjectPath> {
    let (path, interface) = ("/org/freedesktop/secrets", Some("org.freedesktop.Secret.Service"));
    let collections = vec![ObjectPath::try_from(DEFAULT_COLLECTION)?];
    let reply = bus.call_method(SECRETS, path, interface, "Unlock", &collections)?;
    let (_unlocked, prompt): (Vec<OwnedObjectPath>, _) = reply.body().deserialize()?;
    Ok(prompt)
}

/// `None` if the Secret Service is not KWallet. Asking by KWallet's own name would start it.
fn kwallet_is_open(bus: &Connection, wallet: &str) -> Option<bool> {
    KWALLET_PATHS.into_iter().find_map(|path| {
        let reply = bus.call_method(SECRETS, path, None::<&str>, "isOpen", &wallet).ok()?;
        reply.body().deserialize().ok()
    })
}

/// With "Prompt when an application accesses a wallet", even an open wallet shows a dialog.
fn kwallet_asks_about_each_program() -> bool {
    let shared = env::var_os("XDG_CONFIG_DIRS").unwrap_or_else(|| "/etc/xdg".into());
    let mut folders = dirs::config_dir().into_iter().chain(env::split_paths(&shared));
    let setting = folders.find_map(|folder| {
        let settings = fs::read_to_string(folder.join("kwalletrc")).ok()?;
        let line = settings.lines().rfind(|line| line.starts_with("Prompt on Open"))?;
        Some(line.split_once('=')?.1.trim().to_ascii_lowercase())
    });
    setting.is_some_and(|value| !["false", "no", "off", "0"].contains(&value.as_str()))
}
