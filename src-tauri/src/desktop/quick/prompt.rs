//! What the native field asks, and what becomes of the answer.

use sparekey_engine::quick_unlock::{Method, Status};
use sparekey_platform::hardening;
use tauri::{Theme, WebviewWindow};

use super::{FirstTry, cover, kept_open, state};
use crate::commands::vault::{Preferences, name_of};
use crate::desktop::windows::{self, Order};
use crate::desktop::{in_background, unlocking};
use crate::shell::{Result, Secret, Shell};

pub struct Prompt {
    pub title: String,
    pub label: &'static str,
    pub other_way: &'static str,
    pub is_dark: bool,
}

pub enum Answer {
    Typed(Secret),
    OtherWay,
    Close,
}

/// Asks only if unlocking is a matter of typing, with nothing to explain.
pub fn offer(shell: &Shell, window: &WebviewWindow) -> tauri::Result<()> {
    let Ok(path) = shell.vault_path() else { return Ok(()) };
    let status = shell.engine().quick_unlock_status(&path);
    let (is_pin, label, other_way) = match status {
        Status::On { method: Method::Pin, .. } => (true, "PIN", "Use the master password"),
        Status::Off => (false, "Master password", "Open Sparekey"),
        _ => return Ok(()),
    };
    let appearance = serde_json::to_value(shell.engine().settings().get::<Preferences>())?;
    let is_dark = match appearance["theme"].as_str() {
        Some("system") => window.theme()? == Theme::Dark,
        chosen => chosen == Some("dark"),
    };
    state(shell).first_try = FirstTry::Asking;
    let prompt = Prompt { title: format!("Unlock {}", name_of(&path)), label, other_way, is_dark };
    let shell = shell.clone();
    cover::ask(window, prompt, move |answer| {
        in_background(&shell, move |shell| act_on(shell, answer, is_pin));
    })
}

fn act_on(shell: &Shell, answer: Answer, is_pin: bool) {
    let outcome = match answer {
        Answer::Typed(secret) => match unlock(shell, secret, is_pin) {
            Ok(()) => FirstTry::None,
            Err(problem) => FirstTry::Failed { code: problem.code, message: problem.message },
        },
        Answer::OtherWay if is_pin => FirstTry::Declined,
        Answer::OtherWay => {
            windows::order(shell, Order::HideQuick);
            return windows::order(shell, Order::OpenMain);
        }
        Answer::Close => return windows::order(shell, Order::HideQuick),
    };
    hardening::wipe_stack();
    let mut state = state(shell);
    // The window may have been closed meanwhile.
    if matches!(state.first_try, FirstTry::Asking) {
        state.first_try = outcome;
    }
    drop(state);
    shell.emit("quick-shown", ());
}

fn unlock(shell: &Shell, secret: Secret, is_pin: bool) -> Result<()> {
    if is_pin {
        kept_open(shell, || unlocking::unlock_quickly(shell, Method::Pin, secret))
    } else {
        shell.engine().unlock(&shell.vault_path()?, &secret)
    }
}
