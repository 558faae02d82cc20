//! A key combination that works whichever program has the keyboard.

#[cfg(target_os = "linux")]
mod portal;
mod shortcut;
#[cfg(target_os = "linux")]
mod x11;

pub use shortcut::Shortcut;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
pub enum HotkeyError {
    #[error(
        "That cannot be a shortcut. Hold Ctrl, Alt or Super and press a letter, a digit, Space or a function key."
    )]
    #[strum(serialize = "hotkey_invalid")]
    Invalid,
    #[error("Another program already uses that shortcut. Choose a different one.")]
    #[strum(serialize = "hotkey_taken")]
    Taken,
    #[error("Your keyboard layout has no such key. Choose a different shortcut.")]
    #[strum(serialize = "hotkey_not_on_keyboard")]
    NotOnKeyboard,
    #[error(
        "This desktop did not give Sparekey a shortcut. Add one in its keyboard settings that runs “sparekey --quick”."
    )]
    #[strum(serialize = "hotkey_unavailable")]
    Unavailable,
}

/// The one shortcut of this program.
pub trait Hotkey: Send + Sync {
    /// Replaces the shortcut; on failure the old one stays. It may wait for the user's consent.
    fn bind(&self, shortcut: Option<&Shortcut>) -> Result<(), HotkeyError>;

    /// Calls `on_press` for each press, for as long as the desktop lasts.
    fn listen(&self, on_press: &dyn Fn());

    /// Whether the desktop takes the shortcut only as a suggestion, and lets the user change it.
    fn is_managed_by_desktop(&self) -> bool {
        false
    }
}

/// The desktop portal on Wayland, a key grab on X11.
///
/// Call it before [`crate::hardening::harden_process`]: the portal identifies a new caller through
/// `/proc`, and refuses one that it cannot inspect.
#[cfg(target_os = "linux")]
pub fn connect(app_id: &str) -> Result<Box<dyn Hotkey>, HotkeyError> {
    if crate::on_wayland() {
        Ok(Box::new(portal::Portal::connect(app_id).map_err(|_| HotkeyError::Unavailable)?))
    } else {
        Ok(Box::new(x11::Grab::connect()?))
    }
}
