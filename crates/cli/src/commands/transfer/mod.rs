//! `import`, `export` and `health`.

mod export;
mod health;
mod import;

use std::{fmt::Display, str::FromStr};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{context::Context, error::Result};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add the items of another password manager's export
    Import(import::Import),
    /// Write every item to a file
    Export(export::Export),
    /// List weak, reused, old, expiring and unencrypted logins
    Health(health::Health),
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        match self {
            Self::Import(command) => command.run(context),
            Self::Export(command) => command.run(context),
            Self::Health(command) => command.run(context),
        }
    }
}

/// Parses one of `names`, which help and completions then list.
fn one_of<T>(names: impl IntoIterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: Display> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names)
        .try_map(|name| name.parse().map_err(|error: T::Err| error.to_string()))
}
