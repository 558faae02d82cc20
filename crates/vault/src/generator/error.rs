use super::{MAX_LENGTH, MAX_SEPARATOR, MAX_WORDS, MIN_LENGTH, MIN_WORDS};

/// Why a recipe cannot be followed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case", prefix = "generator_")]
pub enum GeneratorError {
    #[error("Choose a length from {MIN_LENGTH} to {MAX_LENGTH} characters.")]
    BadLength,
    #[error("Choose at least one kind of character.")]
    NoCharacters,
    #[error("Choose from {MIN_WORDS} to {MAX_WORDS} words.")]
    BadWordCount,
    #[error("Choose a separator of at most {MAX_SEPARATOR} visible characters or spaces.")]
    BadSeparator,
}
