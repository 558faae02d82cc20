//! Windows and macOS, which take Unicode text whatever the layout.

use std::time::Duration;

use enigo::{Direction, Enigo, Key, Keyboard as _, Settings};

use super::{PATIENCE, TypingError, wait_for};

/// Time for the user to let go of the shortcut that asked for typing.
const LET_GO: Duration = Duration::from_millis(400);

#[derive(Debug, Clone, PartialEq)]
pub struct Window(String);

pub fn focused() -> Result<Window, TypingError> {
    let window = active_win_pos_rs::get_active_window().map_err(|()| TypingError::NoWindow)?;
    Ok(Window(window.window_id))
}

pub struct Keyboard {
    keys: Enigo,
    target: Window,
}

impl Keyboard {
    pub fn aim_at(target: &Window) -> Result<Self, TypingError> {
        let keys = Enigo::new(&Settings::default()).map_err(|_| TypingError::Unavailable)?;
        wait_for(PATIENCE, || Ok(focused().as_ref() == Ok(target)))?;
        std::thread::sleep(LET_GO);
        Ok(Self { keys, target: target.clone() })
    }

    pub fn press(&mut self, character: char, _upcoming: &[char]) -> Result<(), TypingError> {
        if focused().as_ref() != Ok(&self.target) {
            return Err(TypingError::FocusMoved);
        }
        match character {
            '\t' => self.keys.key(Key::Tab, Direction::Click),
            _ => self.keys.text(character.encode_utf8(&mut [0; 4])),
        }
        .map_err(|_| TypingError::Unavailable)
    }
}
