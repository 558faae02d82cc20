//! The global hotkey for quick access.

use std::sync::Mutex;

use sparekey_platform::hotkey::{HotkeyError, Shortcut};
use tauri::Manager;

pub(super) use self::system::connect;
pub use self::system::is_managed_by_desktop;
#[cfg(not(target_os = "linux"))]
pub(super) use self::system::plugin;
use super::preferences::Preferences;
use super::windows::{self, Order};
use super::{hold, in_background};
use crate::shell::Shell;

/// Why the saved hotkey is not working, if it is not.
#[derive(Default)]
pub struct Outcome(Mutex<Option<HotkeyError>>);

pub(super) fn start(shell: &Shell) {
    #[cfg(target_os = "linux")]
    in_background(shell, system::listen);
    in_background(shell, |shell| {
        if let Err(error) = bind(shell, Preferences::of(shell).hotkey.as_deref()) {
            *hold(&shell.app().state::<Outcome>().0) = Some(error);
        }
    });
}

/// On failure the earlier hotkey stays.
pub fn bind(shell: &Shell, written: Option<&str>) -> Result<(), HotkeyError> {
    let shortcut = written.map(str::parse::<Shortcut>).transpose()?;
    system::bind(shell, shortcut.as_ref())?;
    *hold(&shell.app().state::<Outcome>().0) = None;
    Ok(())
}

pub fn problem(shell: &Shell) -> Option<HotkeyError> {
    hold(&shell.app().state::<Outcome>().0).clone()
}

#[cfg(target_os = "linux")]
mod system {
    use std::sync::LazyLock;

    use sparekey_platform::hotkey::{self, Hotkey};

    use super::{HotkeyError, Order, Shell, Shortcut, windows};

    /// The name of the installed desktop entry.
    const APP_ID: &str = "Sparekey";

    static HOTKEY: LazyLock<Result<Box<dyn Hotkey>, HotkeyError>> =
        LazyLock::new(|| hotkey::connect(APP_ID));

    pub fn connect() {
        LazyLock::force(&HOTKEY);
    }

    pub fn listen(shell: &Shell) {
        if let Ok(hotkey) = &*HOTKEY {
            hotkey.listen(&|| windows::order(shell, Order::ShowQuick));
        }
    }

    pub fn bind(_: &Shell, shortcut: Option<&Shortcut>) -> Result<(), HotkeyError> {
        match &*HOTKEY {
            Ok(hotkey) => hotkey.bind(shortcut),
            Err(error) => shortcut.map_or(Ok(()), |_| Err(error.clone())),
        }
    }

    pub fn is_managed_by_desktop() -> bool {
        HOTKEY.as_ref().is_ok_and(|hotkey| hotkey.is_managed_by_desktop())
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use tauri_plugin_global_shortcut::{Builder, GlobalShortcutExt, ShortcutState};

    use super::{HotkeyError, Mutex, Order, Shell, Shortcut, hold, windows};

    static BOUND: Mutex<Option<String>> = Mutex::new(None);

    pub fn connect() {}

    pub fn plugin() -> tauri::plugin::TauriPlugin<tauri::Wry> {
        let builder = Builder::new().with_handler(|app, _, event| {
            if event.state() == ShortcutState::Pressed {
                windows::order(&Shell::of(app), Order::ShowQuick);
            }
        });
        builder.build()
    }

    pub fn bind(shell: &Shell, shortcut: Option<&Shortcut>) -> Result<(), HotkeyError> {
        let (keys, wanted) = (shell.app().global_shortcut(), shortcut.map(Shortcut::to_string));
        let mut bound = hold(&BOUND);
        if *bound == wanted {
            return Ok(());
        }
        if let Some(new) = &wanted {
            keys.register(new.as_str()).map_err(|_| HotkeyError::Taken)?;
        }
        let old = std::mem::replace(&mut *bound, wanted);
        old.map_or(Ok(()), |old| {
            keys.unregister(old.as_str()).map_err(|_| HotkeyError::Unavailable)
        })
    }

    pub fn is_managed_by_desktop() -> bool {
        false
    }
}
