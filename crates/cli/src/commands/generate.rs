use serde_json::json;
use sparekey_engine::{
    Class, Error,
    vault::generator::{Generated, PassphraseRecipe, PasswordRecipe},
};

use crate::{
    context::Context,
    error::Result,
    output::{CopyOption, note},
};

#[derive(clap::Args)]
pub struct Generate {
    #[command(flatten)]
    password: Password,
    #[command(flatten)]
    passphrase: Passphrase,
    #[command(flatten)]
    clipboard: CopyOption,
}

#[derive(clap::Args)]
#[group(conflicts_with = "Passphrase")]
struct Password {
    /// How many characters
    #[arg(long, value_name = "N", default_value_t = PasswordRecipe::default().length)]
    length: u32,
    /// Leave out a to z
    #[arg(long)]
    no_lowercase: bool,
    /// Leave out A to Z
    #[arg(long)]
    no_uppercase: bool,
    /// Leave out 0 to 9
    #[arg(long)]
    no_digits: bool,
    /// Leave out punctuation
    #[arg(long)]
    no_symbols: bool,
    /// Leave out 0 O o 1 l I
    #[arg(long)]
    no_look_alikes: bool,
}

#[derive(clap::Args)]
#[group(requires = "words")]
struct Passphrase {
    /// Make a passphrase of this many words instead
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "6")]
    words: Option<u32>,
    /// What goes between the words
    #[arg(long, value_name = "TEXT", default_value = "-", allow_hyphen_values = true)]
    separator: String,
    /// Start each word with a capital
    #[arg(long)]
    capitalize: bool,
    /// End the passphrase with a digit
    #[arg(long)]
    digit: bool,
}

impl Generate {
    pub fn run(self, context: &Context) -> Result {
        let Passphrase { words, separator, capitalize, digit } = self.passphrase;
        let generated = match words {
            Some(words) => PassphraseRecipe { words, separator, capitalize, digit }.generate(),
            None => self.password.recipe().generate(),
        };
        let generated = generated.map_err(|error| Error::of(Class::Usage, &error))?;
        let Generated { text, bits } = &generated;
        let bits = bits.floor() as u32;
        note(format!("{bits} bits: {}.", generated.strength().level));
        if self.clipboard.wanted {
            return self.clipboard.copy(context.output, text);
        }
        context.output.value(&json!({ "password": **text, "bits": bits }), text)
    }
}

impl Password {
    fn recipe(&self) -> PasswordRecipe {
        PasswordRecipe {
            length: self.length,
            lowercase: !self.no_lowercase,
            uppercase: !self.no_uppercase,
            digits: !self.no_digits,
            symbols: !self.no_symbols,
            avoid_look_alikes: self.no_look_alikes,
        }
    }
}
