//! The main window's calls about this computer: its settings and quick unlock.

use serde::Serialize;
use sparekey_engine::crypto::Id;
use sparekey_engine::quick_unlock::{Method, Status};
use sparekey_platform::{autostart, presence};
use ts_rs::TS;

use crate::desktop::preferences::Preferences;
use crate::desktop::unlocking::{cancel_passkey, enable_quick_unlock, unlock_quickly};
use crate::desktop::{locking, shortcut, tray};
use crate::shell::{Result, Secret, Shell};

calls! {
    desktop;

    settings() -> Settings;
    set_preferences(preferences: Preferences) -> ();
    set_start_at_login(enabled: bool) -> ();
    note_use() -> ();
    take_wanted_item() -> Option<Id>;

    quick_unlock_status() -> Status;
    enable_quick_unlock(password: Secret, method: Method, pin: Secret, days: u32) -> ();
    disable_quick_unlock() -> ();
    unlock_quickly(method: Method, pin: Secret) -> ();
    cancel_passkey() -> ();
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DesktopSettings")]
pub struct Settings {
    preferences: Preferences,
    starts_at_login: bool,
    has_tray: bool,
    /// Whether sleep and screen lock are noticed on this system.
    hears_absence: bool,
    hotkey_problem: Option<String>,
    desktop_manages_hotkey: bool,
}

/// The item that quick access asked the main window to show, which may still be loading.
#[derive(Default)]
pub struct WantedItem(pub Option<Id>);

fn settings(shell: &Shell) -> Result<Settings> {
    Ok(Settings {
        preferences: Preferences::of(shell),
        starts_at_login: autostart::is_enabled(),
        has_tray: tray::is_visible(shell),
        hears_absence: presence::IS_SUPPORTED,
        hotkey_problem: shortcut::problem(shell).map(|problem| problem.to_string()),
        desktop_manages_hotkey: shortcut::is_managed_by_desktop(),
    })
}

fn set_preferences(shell: &Shell, preferences: Preferences) -> Result<()> {
    if preferences.hotkey != Preferences::of(shell).hotkey {
        shortcut::bind(shell, preferences.hotkey.as_deref())?;
    }
    preferences.save(shell)
}

fn set_start_at_login(_: &Shell, enabled: bool) -> Result<()> {
    Ok(autostart::set_enabled(enabled)?)
}

pub fn note_use(shell: &Shell) -> Result<()> {
    locking::note_use(shell);
    Ok(())
}

fn take_wanted_item(shell: &Shell) -> Result<Option<Id>> {
    Ok(shell.with_state(|WantedItem(wanted)| wanted.take()))
}

fn quick_unlock_status(shell: &Shell) -> Result<Status> {
    Ok(shell.engine().quick_unlock_status(&shell.vault_path()?))
}

fn disable_quick_unlock(shell: &Shell) -> Result<()> {
    shell.engine().disable_quick_unlock()
}
