//! Results go to standard output, and everything else to standard error.

mod clipboard;
mod closed;
mod escape;
mod files;
mod layout;

use std::{
    fmt::Display,
    io::{self, BufWriter, IsTerminal, Write},
};

use serde::Serialize;

pub use self::{
    clipboard::CopyOption,
    escape::one_line,
    files::write_new_file,
    layout::{command_line, count, date, size, table},
};
use crate::error::{CliError, Result};

#[derive(Clone, Copy)]
pub struct Output {
    json: bool,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json }
    }

    pub fn is_json(self) -> bool {
        self.json
    }

    /// Prints a command's one result: `json`, or else `lines` with control characters escaped.
    pub fn result<L>(self, json: &impl Serialize, lines: impl FnOnce() -> L) -> Result
    where
        L: IntoIterator<Item: AsRef<str>>,
    {
        forgive_broken_pipe(self.write(json, lines))
    }

    /// The result of a command that has only `message` to say to a person.
    pub fn done(self, json: &impl Serialize, message: impl Display) -> Result {
        note(message);
        self.result(json, || None::<&str>)
    }

    /// Prints one value exactly for a pipe or file, and escaped for a terminal.
    pub fn value(self, json: &impl Serialize, value: &str) -> Result {
        if self.json || io::stdout().is_terminal() {
            return self.result(json, || value.lines());
        }
        forgive_broken_pipe(writeln!(io::stdout(), "{value}"))
    }

    /// Prints a file's contents, which a terminal must not be given.
    pub fn bytes(self, bytes: &[u8]) -> Result {
        if self.json || io::stdout().is_terminal() {
            return Err(CliError::Usage("Give a file to save to, or redirect the output.").into());
        }
        forgive_broken_pipe(io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()))
    }

    /// Prints secrets that will not be shown again, so here a reader that went away is an error.
    /// Headings go to standard error: what is redirected to a file can be read back as it is.
    pub fn new_secrets(self, json: &impl Serialize, groups: &[(String, Vec<&str>)]) -> Result {
        let print = || {
            closed::check_standard_output()?;
            if self.json {
                self.write(json, || None::<&str>)?;
            }
            for (heading, secrets) in groups.iter().filter(|_| !self.json) {
                note(heading);
                self.write(json, || secrets)?;
            }
            files::sync_standard_output()
        };
        Ok(print().map_err(CliError::SecretsNotPrinted)?)
    }

    fn write<L>(self, json: &impl Serialize, lines: impl FnOnce() -> L) -> io::Result<()>
    where
        L: IntoIterator<Item: AsRef<str>>,
    {
        let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
        if self.json {
            json.serialize(&mut serde_json::Serializer::with_formatter(
                &mut out,
                escape::InertJson,
            ))?;
            writeln!(out)?;
        } else {
            for line in lines() {
                writeln!(out, "{}", one_line(line.as_ref()))?;
            }
        }
        out.flush()
    }
}

/// A line for the person, on standard error, with control characters escaped.
pub fn note(message: impl Display) {
    let line = format!("{}\n", one_line(&message.to_string()));
    // There is nowhere left to report that this failed.
    let _ = io::stderr().write_all(line.as_bytes());
}

/// A reader such as `head` that has had enough is no error.
fn forgive_broken_pipe(outcome: io::Result<()>) -> Result {
    match outcome {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(CliError::Output(cause).into())
        }
        _ => Ok(()),
    }
}
