use serde::{Deserialize, Serialize};
use sparekey_engine::{items::Order, settings::Section};
use tauri::Manager;
use ts_rs::TS;

use crate::shell::{Result, Shell};

#[derive(Serialize, Deserialize, TS)]
#[serde(default)]
pub struct Preferences {
    theme: Theme,
    /// In percent.
    zoom: u16,
    order: Order,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Theme {
    System,
    Light,
    Dark,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { theme: Theme::System, zoom: 100, order: Order::default() }
    }
}

impl Section for Preferences {
    const NAME: &'static str = "appearance";
}

/// A new main window asks for these first, which is when they are applied to it.
pub fn preferences(shell: &Shell) -> Result<Preferences> {
    let preferences = shell.engine().settings().get();
    apply(shell, &Preferences::default(), &preferences);
    Ok(preferences)
}

pub fn set_preferences(shell: &Shell, preferences: Preferences) -> Result<()> {
    let before = shell.engine().settings().get();
    apply(shell, &before, &preferences);
    shell.engine().settings().set(&preferences)
}

fn apply(shell: &Shell, before: &Preferences, now: &Preferences) {
    if now.theme != before.theme {
        shell.app().set_theme(match now.theme {
            Theme::System => None,
            Theme::Light => Some(tauri::Theme::Light),
            Theme::Dark => Some(tauri::Theme::Dark),
        });
    }
    if let Some(window) = shell.app().get_webview_window("main") {
        // It fails only for a window that is closing.
        let _ = window.set_zoom(f64::from(now.zoom.clamp(50, 300)) / 100.0);
    }
}
