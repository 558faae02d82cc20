use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use super::{Generated, GeneratorError, MAX_LENGTH, MIN_LENGTH, pick};

const LOWERCASE: &str = "abcdefghijklmnopqrstuvwxyz";
const UPPERCASE: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const DIGITS: &str = "0123456789";
/// No quotes, backslash, angle brackets or dead keys: sites refuse them and keyboards hide them.
const SYMBOLS: &str = "!#$%&*+-.:=?@_";
const LOOK_ALIKES: &str = "0Oo1lI";

/// What a password is made of. Every chosen kind of character appears at least once.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase", default)]
pub struct PasswordRecipe {
    pub length: u32,
    pub lowercase: bool,
    pub uppercase: bool,
    pub digits: bool,
    pub symbols: bool,
    /// Leaves out `0 O o 1 l I`.
    pub avoid_look_alikes: bool,
}

impl Default for PasswordRecipe {
    fn default() -> Self {
        Self {
            length: 20,
            lowercase: true,
            uppercase: true,
            digits: true,
            symbols: true,
            avoid_look_alikes: false,
        }
    }
}

impl PasswordRecipe {
    /// Draws a password; all that fit the recipe are equally likely.
    pub fn generate(&self) -> Result<Generated, GeneratorError> {
        if !(MIN_LENGTH..=MAX_LENGTH).contains(&self.length) {
            return Err(GeneratorError::BadLength);
        }
        let classes = self.classes();
        let alphabet = classes.concat();
        if alphabet.is_empty() {
            return Err(GeneratorError::NoCharacters);
        }
        // Drawing again until every class appears keeps the choice even; planting one character
        // of each class would favour the small classes.
        let mut text = Zeroizing::new(String::with_capacity(self.length as usize));
        while !classes.iter().all(|class| text.contains(class.as_slice())) {
            text.clear();
            text.extend((0..self.length).map(|_| pick(&alphabet)));
        }
        Ok(Generated { text, bits: bits(&classes, self.length) })
    }

    fn classes(&self) -> Vec<Vec<char>> {
        let allowed = |c: &char| !(self.avoid_look_alikes && LOOK_ALIKES.contains(*c));
        [
            (self.lowercase, LOWERCASE),
            (self.uppercase, UPPERCASE),
            (self.digits, DIGITS),
            (self.symbols, SYMBOLS),
        ]
        .into_iter()
        .filter(|(chosen, _)| *chosen)
        .map(|(_, class)| class.chars().filter(allowed).collect())
        .collect()
    }
}

/// Counts the texts that use every class, by inclusion and exclusion over the classes left out.
fn bits(classes: &[Vec<char>], length: u32) -> f64 {
    let alphabet = classes.iter().map(Vec::len).sum::<usize>() as f64;
    let share_with_every_class: f64 = (0..1u32 << classes.len())
        .map(|left_out| {
            let kept = classes.iter().enumerate().filter(|(index, _)| left_out >> index & 1 == 0);
            let kept = kept.map(|(_, class)| class.len()).sum::<usize>() as f64;
            let sign = if left_out.count_ones() % 2 == 0 { 1.0 } else { -1.0 };
            sign * (kept / alphabet).powf(f64::from(length))
        })
        .sum();
    f64::from(length) * alphabet.log2() + share_with_every_class.log2()
}
