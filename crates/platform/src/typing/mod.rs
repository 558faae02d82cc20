//! Types a login into another program's window, and into no other.

#[cfg(target_os = "linux")]
mod keymap;
#[cfg(not(target_os = "linux"))]
mod portable;
#[cfg(target_os = "linux")]
mod x11;

use std::time::{Duration, Instant};

use zeroize::Zeroizing;

#[cfg(not(target_os = "linux"))]
use portable as system;
#[cfg(target_os = "linux")]
use x11 as system;

/// Some programs drop keys that come faster.
const KEY_INTERVAL: Duration = Duration::from_millis(8);
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
pub enum TypingError {
    #[error("This desktop does not let Sparekey type into other windows. Copy and paste instead.")]
    #[strum(serialize = "typing_unavailable")]
    Unavailable,
    #[error("There is no window to type into. Click the login form, then open quick access.")]
    #[strum(serialize = "typing_no_window")]
    NoWindow,
    #[error(
        "Typing stopped because another window took the keyboard. Clear the form and try again."
    )]
    #[strum(serialize = "typing_focus_moved")]
    FocusMoved,
    #[error("Typing stopped because a key was held down. Let go of the keyboard and try again.")]
    #[strum(serialize = "typing_key_held")]
    KeyHeld,
    #[error(
        "This login has a line break or tab in it, which is not safe to type. Copy it instead."
    )]
    #[strum(serialize = "typing_control_character")]
    ControlCharacter,
    #[error("Typing stopped because the vault was locked. Unlock it and try again.")]
    #[strum(serialize = "typing_cancelled")]
    Cancelled,
}

/// A window that had the keyboard.
#[derive(Debug, Clone)]
pub struct Target(system::Window);

impl Target {
    /// The window that has the keyboard now.
    pub fn focused() -> Result<Self, TypingError> {
        system::focused().map(Self)
    }

    /// Gives the window the keyboard back and types `fields` with Tab between them. Before every
    /// key it checks that the window still has the keyboard and that `may_go_on`.
    ///
    /// It never presses Enter: if the window was a chat, nothing has been sent.
    pub fn type_fields(
        &self,
        fields: &[&str],
        may_go_on: impl Fn() -> bool,
    ) -> Result<(), TypingError> {
        if fields.iter().any(|field| field.contains(char::is_control)) {
            return Err(TypingError::ControlCharacter);
        }
        let mut keyboard = system::Keyboard::aim_at(&self.0)?;
        let keys = fields.iter().flat_map(|field| std::iter::once('\t').chain(field.chars()));
        let keys = Zeroizing::new(keys.skip(1).collect::<Vec<char>>());
        let mut upcoming = keys.as_slice();
        while let Some(&character) = upcoming.split_off_first() {
            if !may_go_on() {
                return Err(TypingError::Cancelled);
            }
            keyboard.press(character, upcoming)?;
            std::thread::sleep(KEY_INTERVAL);
        }
        Ok(())
    }
}

/// Whether `condition` came true within `limit`.
fn wait_for(
    limit: Duration,
    mut condition: impl FnMut() -> Result<bool, TypingError>,
) -> Result<bool, TypingError> {
    let started = Instant::now();
    while !condition()? {
        if started.elapsed() > limit {
            return Ok(false);
        }
        std::thread::sleep(KEY_INTERVAL);
    }
    Ok(true)
}
