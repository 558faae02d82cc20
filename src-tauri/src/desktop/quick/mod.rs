//! The quick-access window.

#[cfg(target_os = "linux")]
mod cover;
#[cfg(target_os = "linux")]
mod prompt;

use std::sync::Mutex;
use std::time::Duration;

use serde::Serialize;
use sparekey_platform::typing::{Target, TypingError};
use tauri::{Manager, WebviewWindow};
use ts_rs::TS;

use super::browser::questions;
use super::windows::{self, Order, QUICK};
use super::{hold, in_background, locking, unlocking};
use crate::shell::Shell;
use crate::webview;

/// A key grab or a menu takes the keyboard for a moment without the user having left.
const FOCUS_GRACE: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct QuickAccess(Mutex<State>);

#[derive(Default)]
struct State {
    /// Present while the window is shown: where the keyboard was before.
    came_from: Option<Result<Target, TypingError>>,
    /// Counts showings, so that a loss of focus cannot close a later one.
    showing: u64,
    /// How many calls are waiting for the user in another window.
    kept_open: u32,
    first_try: FirstTry,
    /// Whether a browser opened it, and not the user.
    for_browser: bool,
}

/// How the native field fared that takes the first PIN or password on Linux.
#[derive(Clone, Default, Serialize, TS)]
#[serde(tag = "state", rename_all = "camelCase")]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub enum FirstTry {
    #[default]
    None,
    Asking,
    /// The user wants the master password instead of the PIN.
    Declined,
    Failed {
        code: &'static str,
        message: String,
    },
}

pub fn first_try(shell: &Shell) -> FirstTry {
    state(shell).first_try.clone()
}

pub fn is_shown(shell: &Shell) -> bool {
    state(shell).came_from.is_some()
}

/// The page has a focused field.
pub fn on_ready(shell: &Shell) {
    #[cfg(target_os = "linux")]
    if let Some(window) = shell.app().get_webview_window(QUICK) {
        // Letters meant for the search would count as a second wrong PIN.
        let with_keys = !matches!(first_try(shell), FirstTry::Failed { .. });
        // It fails only for a window that is closing.
        let _ = cover::hand_over(&window, with_keys);
    }
    state(shell).first_try = FirstTry::None;
}

/// Runs `work`, which may send the user to a browser or a keychain prompt, without closing.
pub fn kept_open<T>(shell: &Shell, work: impl FnOnce() -> T) -> T {
    state(shell).kept_open += 1;
    let outcome = work();
    state(shell).kept_open -= 1;
    windows::order(shell, Order::RaiseQuick);
    outcome
}

/// Closes quick access and types into the window that had the keyboard before it.
pub fn type_fields(shell: &Shell, fields: &[&str]) -> Result<(), TypingError> {
    let target = state(shell).came_from.clone().unwrap_or(Err(TypingError::NoWindow))?;
    windows::order(shell, Order::HideQuick);
    windows::wait_until_settled(shell);
    let outcome = target.type_fields(fields, || locking::is_unlocked(shell));
    if outcome.is_err() && locking::is_unlocked(shell) {
        // To say why.
        windows::order(shell, Order::ShowQuick);
    }
    outcome
}

pub(super) fn load(shell: &Shell) -> tauri::Result<WebviewWindow> {
    if let Some(window) = shell.app().get_webview_window(QUICK) {
        return Ok(window);
    }
    let window = webview::builder(shell.app(), QUICK, "quick.html")
        .title("Sparekey quick access")
        .inner_size(640.0, 420.0)
        .resizable(false)
        .decorations(false)
        .always_on_top(true)
        .visible_on_all_workspaces(true)
        .skip_taskbar(true)
        .center()
        .visible(false)
        .build()?;
    #[cfg(target_os = "linux")]
    cover::keep_early_keys(&window)?;
    Ok(window)
}

pub(super) fn show_for_user(shell: &Shell) -> tauri::Result<()> {
    locking::note_use(shell);
    state(shell).for_browser = false;
    show(shell)
}

/// This is no use of the vault, or a page that reloads itself could keep it unlocked.
pub(super) fn show_for_browser(shell: &Shell) -> tauri::Result<()> {
    if !is_wanted_by_browser(shell) {
        return Ok(());
    }
    if !is_shown(shell) {
        state(shell).for_browser = true;
    }
    show(shell)
}

pub(super) fn hide_if_browser_is_served(shell: &Shell) -> tauri::Result<()> {
    let is_served = is_shown(shell) && !is_wanted_by_browser(shell);
    if is_served && state(shell).for_browser { hide(shell) } else { Ok(()) }
}

fn is_wanted_by_browser(shell: &Shell) -> bool {
    !locking::is_unlocked(shell) || questions::first(shell).is_some()
}

pub(super) fn show(shell: &Shell) -> tauri::Result<()> {
    let came_from = Target::focused();
    let window = load(shell)?;
    #[cfg(target_os = "linux")]
    if !is_shown(shell) && !locking::is_unlocked(shell) {
        prompt::offer(shell, &window)?;
    }
    {
        let mut state = state(shell);
        state.came_from.get_or_insert(came_from);
        state.showing += 1;
    }
    windows::bring_forward(&window)?;
    shell.emit("quick-shown", ());
    Ok(())
}

pub(super) fn hide(shell: &Shell) -> tauri::Result<()> {
    // A locked window may hold a half-typed password.
    if !locking::is_unlocked(shell) {
        return close(shell);
    }
    state(shell).came_from = None;
    shell.app().get_webview_window(QUICK).map_or(Ok(()), |window| window.hide())?;
    shell.emit("quick-hidden", ());
    Ok(())
}

pub(super) fn close(shell: &Shell) -> tauri::Result<()> {
    let was_waiting = {
        let mut state = state(shell);
        (state.came_from, state.first_try) = (None, FirstTry::None);
        state.kept_open > 0
    };
    if was_waiting {
        let _ = unlocking::cancel_passkey(shell);
    }
    windows::destroy(shell, QUICK)
}

pub(super) fn on_focus_lost(shell: &Shell) {
    let showing = state(shell).showing;
    in_background(shell, move |shell| {
        std::thread::sleep(FOCUS_GRACE);
        let Some(window) = shell.app().get_webview_window(QUICK) else { return };
        // A question stays, so that the user can check it against the browser's address bar.
        let has_left =
            window.is_focused().is_ok_and(|focused| !focused) && questions::first(shell).is_none();
        let state = state(shell);
        if has_left && state.came_from.is_some() && state.showing == showing && state.kept_open == 0
        {
            windows::order(shell, Order::HideQuick);
        }
    });
}

fn state(shell: &Shell) -> std::sync::MutexGuard<'_, State> {
    hold(&shell.app().state::<QuickAccess>().inner().0)
}
