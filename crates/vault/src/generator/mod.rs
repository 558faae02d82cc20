//! Random passwords and passphrases, and an estimate of how guessable a chosen one is.

mod error;
mod passphrase;
mod password;
mod strength;

use zeroize::Zeroizing;

pub use error::GeneratorError;
pub use passphrase::PassphraseRecipe;
pub use password::PasswordRecipe;
pub use strength::{Strength, StrengthLevel, strength};

const MIN_LENGTH: u32 = 4;
const MAX_LENGTH: u32 = 256;
const MIN_WORDS: u32 = 3;
const MAX_WORDS: u32 = 32;
const MAX_SEPARATOR: usize = 4;

/// A fresh password or passphrase.
pub struct Generated {
    pub text: Zeroizing<String>,
    /// Entropy against someone who knows the recipe: counted, not estimated.
    pub bits: f64,
}

impl Generated {
    /// The strength that follows from the recipe, which beats any estimate from the text.
    pub fn strength(&self) -> Strength {
        Strength::of_bits(self.bits)
    }
}

/// One of `choices`, each equally likely.
fn pick<T: Copy>(choices: &[T]) -> T {
    choices[sparekey_crypto::random::below(choices.len())]
}
