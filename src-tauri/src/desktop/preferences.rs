use std::sync::Mutex;

use serde::{Deserialize, Serialize};
use sparekey_engine::settings::Section;
use tauri::Manager;
use ts_rs::TS;

use super::hold;
use crate::shell::{Result, Shell};

/// This computer's choices. `None` turns a time-out or the hotkey off.
#[derive(Clone, Serialize, Deserialize, TS)]
#[serde(default, rename_all = "camelCase")]
#[ts(rename = "DesktopPreferences")]
pub struct Preferences {
    pub hotkey: Option<String>,
    pub close_to_tray: bool,
    pub lock_after_seconds: Option<u32>,
    pub lock_on_sleep: bool,
    pub lock_on_screen_lock: bool,
    pub clear_clipboard_seconds: Option<u32>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            hotkey: Some("Ctrl+Shift+Space".to_owned()),
            close_to_tray: false,
            lock_after_seconds: Some(10 * 60),
            lock_on_sleep: true,
            lock_on_screen_lock: true,
            clear_clipboard_seconds: Some(30),
        }
    }
}

impl Section for Preferences {
    const NAME: &str = "desktop";
}

/// A copy, so that timers and windows never wait for a busy engine to read it.
type Current = Mutex<Preferences>;

impl Preferences {
    pub(super) fn load(shell: &Shell) {
        let saved = shell.engine().settings().get::<Self>();
        shell.app().manage(Current::new(saved));
    }

    pub fn of(shell: &Shell) -> Self {
        hold(&shell.app().state::<Current>()).clone()
    }

    pub fn save(self, shell: &Shell) -> Result<()> {
        shell.engine().settings().set(&self)?;
        *hold(&shell.app().state::<Current>()) = self;
        Ok(())
    }
}
