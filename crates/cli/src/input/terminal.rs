//! Asking the person at the keyboard.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, IsTerminal, Write},
};

use sparekey_engine::crypto::SecretText;

use crate::{
    error::{CliError, Result},
    output::one_line,
};

const KEYBOARD: &str = if cfg!(windows) { "CONIN$" } else { "/dev/tty" };

/// Proof that there is someone to ask. Standard input stays free to be a pipe.
#[derive(Clone, Copy)]
pub struct Terminal(());

impl Terminal {
    pub(super) fn find() -> Option<Self> {
        let attached = io::stdin().is_terminal() || io::stderr().is_terminal();
        (attached && File::open(KEYBOARD).is_ok()).then_some(Self(()))
    }

    /// What is typed is not shown.
    pub fn ask_secret(self, what: &str) -> Result<SecretText> {
        let mut prompt = format!("{}: ", one_line(what));
        if let Some(first) = prompt.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        Ok(rpassword::prompt_password(prompt).map_err(CliError::Terminal)?.into())
    }

    /// One line, trimmed. Empty at the end of input.
    pub fn ask(self, question: &str) -> Result<String> {
        let mut answer = String::new();
        write!(io::stderr(), "{} ", one_line(question))
            .and_then(|()| BufReader::new(File::open(KEYBOARD)?).read_line(&mut answer))
            .map_err(CliError::Terminal)?;
        Ok(answer.trim().to_owned())
    }

    /// Anything but a yes is a no.
    pub fn agrees(self, question: &str) -> Result<bool> {
        let answer = self.ask(&format!("{question} [y/N]"))?;
        Ok(["y", "yes"].contains(&answer.to_lowercase().as_str()))
    }
}
