//! Secrets and answers, from files, standard input or the terminal.

mod browser;
mod decode;
mod mailed_code;
mod terminal;

use std::{
    fs::File,
    io::{self, IsTerminal, Read},
    mem,
    path::Path,
};

use sparekey_engine::{crypto::SecretText, vault::limits};
use zeroize::Zeroizing;

pub use self::{browser::browser_ceremony, mailed_code::MailedCode, terminal::Terminal};
use crate::error::{CliError, Result};

/// The largest field, as UTF-16 with a byte-order mark and a line end.
const TEXT_FILE_BYTES: u64 = 2 * limits::FIELD_BYTES as u64 + 6;

pub struct Input {
    terminal: Option<Terminal>,
    confirmed: bool,
    standard_input_used: bool,
}

impl Input {
    pub fn new(json: bool, confirmed: bool) -> Self {
        let terminal = Terminal::find().filter(|_| !json);
        Self { terminal, confirmed, standard_input_used: false }
    }

    /// `None` if nothing may be asked.
    pub fn terminal(&self) -> Option<Terminal> {
        self.terminal
    }

    /// From `file` if given, or else asked for. `what` and `option` name it in prompts and errors.
    pub fn secret(
        &mut self,
        file: Option<&Path>,
        what: &'static str,
        option: &'static str,
    ) -> Result<SecretText> {
        match self.source(file, what, option)? {
            Source::File(path) => self.text(path),
            Source::Terminal(terminal) => terminal.ask_secret(what),
        }
    }

    /// Like [`Input::secret`], but on a terminal it is typed twice.
    pub fn new_secret(
        &mut self,
        file: Option<&Path>,
        what: &'static str,
        option: &'static str,
    ) -> Result<SecretText> {
        let secret = self.secret(file, what, option)?;
        if let Source::Terminal(terminal) = self.source(file, what, option)?
            && terminal.ask_secret(&format!("{what} again"))? != secret
        {
            return Err(CliError::EntriesDiffer.into());
        }
        Ok(secret)
    }

    /// The text of a file, or of standard input for `-`, less one trailing line end.
    pub fn text(&mut self, path: &Path) -> Result<SecretText> {
        text_of(&self.read(path, TEXT_FILE_BYTES, limits::FIELD_BYTES as u64)?, path)
    }

    /// The bytes of a file, or of standard input for `-`.
    pub fn bytes(&mut self, path: &Path, limit: u64) -> Result<Zeroizing<Vec<u8>>> {
        self.read(path, limit, limit)
    }

    /// For a step that cannot be undone: it takes a yes on the terminal, or `--yes`.
    pub fn confirm(&self, question: &str) -> Result {
        match self.terminal {
            _ if self.confirmed => Ok(()),
            Some(terminal) if terminal.agrees(question)? => Ok(()),
            Some(_) => Err(CliError::Declined.into()),
            None => Err(CliError::ConfirmationNeeded.into()),
        }
    }

    /// The terminal for optional questions, which `--yes` turns off.
    pub fn terminal_for_questions(&self) -> Option<Terminal> {
        self.terminal.filter(|_| !self.confirmed)
    }

    fn source<'a>(
        &self,
        file: Option<&'a Path>,
        what: &'static str,
        option: &'static str,
    ) -> Result<Source<'a>> {
        // Reading a terminal as a file would echo the secret.
        let is_keyboard = |path| is_standard_stream(path) && io::stdin().is_terminal();
        match (file, self.terminal) {
            (Some(path), Some(terminal)) if is_keyboard(path) => Ok(Source::Terminal(terminal)),
            (Some(path), _) => Ok(Source::File(path)),
            (None, Some(terminal)) => Ok(Source::Terminal(terminal)),
            (None, None) => Err(CliError::SecretNeeded { what, option }.into()),
        }
    }

    fn read(&mut self, path: &Path, most: u64, stated_limit: u64) -> Result<Zeroizing<Vec<u8>>> {
        let unreadable = |cause| CliError::Unreadable(path.to_owned(), cause);
        let too_large = || CliError::TooLarge(path.to_owned(), stated_limit >> 20).into();
        let (source, expected): (Box<dyn Read>, u64) = if !is_standard_stream(path) {
            let file = File::open(path).map_err(unreadable)?;
            let length = file.metadata().map_err(unreadable)?.len();
            (Box::new(file), length)
        } else if mem::replace(&mut self.standard_input_used, true) {
            return Err(CliError::StandardInputUsed.into());
        } else {
            (Box::new(io::stdin()), 0)
        };
        if expected > most {
            return Err(too_large());
        }
        let mut bytes = Zeroizing::new(Vec::with_capacity(expected as usize));
        source.take(most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 > most { Err(too_large()) } else { Ok(bytes) }
    }
}

enum Source<'a> {
    File(&'a Path),
    Terminal(Terminal),
}

/// Decodes what was read from `path`.
pub fn text_of(bytes: &[u8], path: &Path) -> Result<SecretText> {
    let mut text = decode::decode(bytes).ok_or_else(|| CliError::NotText(path.to_owned()))?;
    Ok(mem::take(&mut *text).into())
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}
