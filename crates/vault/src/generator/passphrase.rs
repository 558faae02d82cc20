use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use super::{Generated, GeneratorError, MAX_SEPARATOR, MAX_WORDS, MIN_WORDS, pick};

/// The Electronic Frontier Foundation's large word list; `words.LICENSE` has the credit.
static WORDS: LazyLock<Vec<&str>> = LazyLock::new(|| include_str!("words.txt").lines().collect());
const LONGEST_WORD: usize = 9;
const DIGITS: &[u8] = b"0123456789";

/// What a passphrase is made of.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase", default)]
pub struct PassphraseRecipe {
    pub words: u32,
    pub separator: String,
    /// Starts each word with a capital, for sites that demand one. It adds no strength.
    pub capitalize: bool,
    /// Ends with a digit, for sites that demand one.
    pub digit: bool,
}

impl Default for PassphraseRecipe {
    fn default() -> Self {
        Self { words: 6, separator: "-".into(), capitalize: false, digit: false }
    }
}

impl PassphraseRecipe {
    /// Draws each word independently from the whole list.
    pub fn generate(&self) -> Result<Generated, GeneratorError> {
        if !(MIN_WORDS..=MAX_WORDS).contains(&self.words) {
            return Err(GeneratorError::BadWordCount);
        }
        if self.separator.chars().count() > MAX_SEPARATOR
            || self.separator.contains(char::is_control)
        {
            return Err(GeneratorError::BadSeparator);
        }
        // Sized up front, so that growing leaves no unwiped copy behind.
        let room = self.words as usize * (LONGEST_WORD + self.separator.len()) + 1;
        let mut text = Zeroizing::new(String::with_capacity(room));
        for index in 0..self.words {
            if index > 0 {
                text.push_str(&self.separator);
            }
            let start = text.len();
            text.push_str(pick(&WORDS));
            if self.capitalize {
                text[start..=start].make_ascii_uppercase();
            }
        }
        let mut bits = f64::from(self.words) * (WORDS.len() as f64).log2();
        if self.digit {
            text.push(char::from(pick(DIGITS)));
            bits += (DIGITS.len() as f64).log2();
        }
        Ok(Generated { text, bits })
    }
}
