//! Sparekey as a resident of the desktop: windows, tray, hotkey, clipboard and automatic locking.

pub mod browser;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod foreign_heap;
mod idle;
mod launch;
pub mod locking;
pub mod preferences;
pub mod quick;
pub mod shortcut;
pub mod tray;
pub mod unlocking;
pub mod windows;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use sparekey_platform::clipboard::Clipboard;
use sparekey_platform::hardening::{self, WIPING_ALLOCATOR, WipingAllocator};
use tauri::{Builder, Manager, RunEvent, WindowEvent, Wry};

pub use self::locking::{lock, lock_if_overdue as before_call, on_status};
use self::preferences::Preferences;
use self::windows::Order;
use crate::shell::{Result, Shell};

#[global_allocator]
static ALLOCATOR: WipingAllocator = WIPING_ALLOCATOR;

/// Runs first, while there is one thread and no secret. Exits if Sparekey is already running.
pub fn before_start() {
    #[cfg(target_os = "linux")]
    sparekey_platform::graphics::avoid_emulated_card();
    launch::claim_or_hand_over();
    shortcut::connect();
    hardening::harden_process();
}

pub fn configure(builder: Builder<Wry>) -> Builder<Wry> {
    #[cfg(windows)]
    let builder = builder.plugin(launch::single_instance());
    #[cfg(not(target_os = "linux"))]
    let builder = builder.plugin(shortcut::plugin());
    builder
        .manage(Clipboard::default())
        .manage(browser::Browsers::default())
        .manage(locking::Locking::default())
        .manage(quick::QuickAccess::default())
        .manage(shortcut::Outcome::default())
}

pub fn setup(shell: &Shell) -> tauri::Result<()> {
    Preferences::load(shell);
    windows::start(shell);
    launch::start(shell);
    tray::start(shell);
    shortcut::start(shell);
    locking::start(shell);
    browser::start(shell);
    crate::commands::guardian::watch(shell);
    Ok(())
}

pub fn on_event(shell: &Shell, event: RunEvent) {
    match event {
        // Locking closes every window, and that must not end the program.
        RunEvent::ExitRequested { code: None, api, .. } => api.prevent_exit(),
        RunEvent::Exit => clipboard(shell).clear(),
        RunEvent::WindowEvent { label, event: WindowEvent::CloseRequested { api, .. }, .. } => {
            api.prevent_close();
            let is_quick = label == windows::QUICK;
            windows::order(shell, if is_quick { Order::HideQuick } else { Order::CloseMain });
        }
        RunEvent::WindowEvent { label, event: WindowEvent::Focused(false), .. }
            if label == windows::QUICK =>
        {
            quick::on_focus_lost(shell);
        }
        #[cfg(target_os = "macos")]
        RunEvent::Reopen { .. } => windows::order(shell, Order::OpenMain),
        _ => {}
    }
}

/// Returns the seconds until the clipboard is cleared.
pub fn copy(shell: &Shell, text: &str) -> Result<Option<u32>> {
    let seconds = Preferences::of(shell).clear_clipboard_seconds;
    clipboard(shell).copy(text, seconds.map(|seconds| Duration::from_secs(seconds.into())))?;
    Ok(seconds)
}

pub fn open_url(_: &Shell, url: &str) -> Result<()> {
    Ok(sparekey_platform::browser::open(url)?)
}

/// Lets a save that is under way finish first.
fn quit(shell: &Shell) {
    drop(shell.engine());
    shell.app().exit(0);
}

fn clipboard(shell: &Shell) -> &Clipboard {
    shell.app().state::<Clipboard>().inner()
}

/// Everything guarded here is valid at each step, so a panic elsewhere need not spread.
fn hold<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn in_background(shell: &Shell, work: impl FnOnce(&Shell) + Send + 'static) {
    let shell = shell.clone();
    std::thread::spawn(move || work(&shell));
}
