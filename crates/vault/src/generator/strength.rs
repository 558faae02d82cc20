use std::f64::consts::LOG2_10;

use serde::Serialize;
use unicode_normalization::UnicodeNormalization;
use zeroize::Zeroizing;

/// The estimator's work grows much faster than its input. Judging only the start of a longer
/// password can understate its strength, but does not flatter it.
const JUDGED_CHARACTERS: usize = 64;
const CONTEXT_WORDS: usize = 32;

/// A verdict that assumes a thief who has a copy to guess at. It is stricter than zxcvbn's own
/// score, whose top mark starts at ten billion guesses.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, ts_rs::TS, strum::Display,
)]
#[serde(rename_all = "camelCase")]
#[strum(serialize_all = "lowercase")]
pub enum StrengthLevel {
    /// Under a million guesses.
    #[strum(serialize = "very weak")]
    VeryWeak,
    /// Under a hundred million.
    Weak,
    /// Under ten billion.
    Fair,
    /// Under a hundred trillion.
    Good,
    Strong,
}

/// How guessable a password is, and what would help. It holds no part of the password.
#[derive(Debug, Clone, PartialEq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Strength {
    pub level: StrengthLevel,
    /// Base-2 logarithm of the guesses needed. An estimate for a chosen password stops at 64.
    pub bits: f64,
    /// What is wrong with it, as a sentence.
    pub warning: Option<String>,
    pub suggestions: Vec<String>,
}

impl Strength {
    pub(super) fn of_bits(bits: f64) -> Self {
        let level = match bits / LOG2_10 {
            ..6.0 => StrengthLevel::VeryWeak,
            ..8.0 => StrengthLevel::Weak,
            ..10.0 => StrengthLevel::Fair,
            ..14.0 => StrengthLevel::Good,
            _ => StrengthLevel::Strong,
        };
        Self { level, bits, warning: None, suggestions: Vec::new() }
    }
}

/// Estimates a chosen password with zxcvbn. `context` is what a guesser would try first, such as
/// the item's title and user name.
pub fn strength(password: &str, context: &[&str]) -> Strength {
    let start = password.chars().take(4 * JUDGED_CHARACTERS).nfc().take(JUDGED_CHARACTERS);
    let judged = Zeroizing::new(start.collect::<String>());
    let words = context.iter().flat_map(|text| text.split(|c: char| !c.is_alphanumeric()));
    let known: Vec<&str> = ["sparekey"]
        .into_iter()
        .chain(context.iter().copied())
        .chain(words)
        .filter(|word| (3..=JUDGED_CHARACTERS).contains(&word.len()))
        .take(CONTEXT_WORDS)
        .collect();

    let estimate = zxcvbn::zxcvbn(&judged, &known);
    let mut strength = Strength::of_bits((estimate.guesses().max(1) as f64).log2());
    if let Some(feedback) = estimate.feedback() {
        strength.warning = feedback.warning().map(|warning| warning.to_string());
        strength.suggestions = feedback.suggestions().iter().map(ToString::to_string).collect();
    }
    if strength.suggestions.is_empty() && strength.level < StrengthLevel::Strong {
        strength.suggestions.push("Add another uncommon word or two.".into());
    }
    strength
}
