use std::fmt;
use std::str::FromStr;

use super::HotkeyError;

/// A key with modifiers, written as in `Ctrl+Shift+Space`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shortcut {
    pub(super) modifiers: Vec<Modifier>,
    pub(super) key: Key,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, strum::Display, strum::EnumString)]
#[strum(ascii_case_insensitive)]
pub(super) enum Modifier {
    Ctrl,
    Alt,
    Shift,
    Super,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    Space,
    /// A lower-case ASCII letter or a digit.
    Character(char),
    Function(u8),
}

impl FromStr for Shortcut {
    type Err = HotkeyError;

    fn from_str(text: &str) -> Result<Self, HotkeyError> {
        let (modifiers, key) = text.rsplit_once('+').ok_or(HotkeyError::Invalid)?;
        let mut modifiers = modifiers
            .split('+')
            .map(|name| name.parse().map_err(|_| HotkeyError::Invalid))
            .collect::<Result<Vec<Modifier>, _>>()?;
        modifiers.sort();
        modifiers.dedup();
        // Shift alone would take a capital letter away from every other program.
        if modifiers == [Modifier::Shift] {
            return Err(HotkeyError::Invalid);
        }
        Ok(Self { modifiers, key: Key::named(key).ok_or(HotkeyError::Invalid)? })
    }
}

impl Key {
    fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        match name.as_bytes() {
            b"space" => Some(Self::Space),
            &[only] if only.is_ascii_alphanumeric() => Some(Self::Character(only.into())),
            _ => {
                let number = name.strip_prefix('f')?.parse().ok()?;
                (1..=24).contains(&number).then_some(Self::Function(number))
            }
        }
    }
}

impl fmt::Display for Shortcut {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.modifiers.iter().try_for_each(|modifier| write!(out, "{modifier}+"))?;
        match self.key {
            Key::Space => write!(out, "Space"),
            Key::Character(character) => write!(out, "{}", character.to_ascii_uppercase()),
            Key::Function(number) => write!(out, "F{number}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_shortcut_agree() {
        for (written, normal) in [
            ("shift+CTRL+space", "Ctrl+Shift+Space"),
            ("Super+Alt+Alt+p", "Alt+Super+P"),
            ("Ctrl+f", "Ctrl+F"),
            ("Alt+f12", "Alt+F12"),
        ] {
            assert_eq!(written.parse::<Shortcut>().unwrap().to_string(), normal);
        }
    }

    #[test]
    fn shortcuts_that_would_swallow_typing_or_name_no_key_are_refused() {
        for written in ["", "P", "Shift+P", "Ctrl+", "+P", "Ctrl+F25", "Ctrl+é", "Hyper+P"] {
            assert_eq!(written.parse::<Shortcut>(), Err(HotkeyError::Invalid), "{written}");
        }
    }
}
