//! A code that is mailed only after the command has started.

use std::{
    fs, io,
    path::PathBuf,
    thread,
    time::{Duration, Instant},
};

use sparekey_engine::crypto::SecretText;

use super::{Input, Source, is_standard_stream};
use crate::{
    error::{CliError, Result},
    output::note,
};

const WHAT: &str = "code from the email";
const PATIENCE: Duration = Duration::from_secs(10 * 60);
const PAUSE: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct MailedCode {
    /// Once the code is sent, wait for it to be written to this file; "-" reads a line of
    /// standard input
    #[arg(long, value_name = "FILE")]
    email_code_file: Option<PathBuf>,
}

impl MailedCode {
    /// Sends nothing unless the code can be read. A person may mistype it and try again.
    pub fn exchange<Sent, T>(
        &self,
        input: &mut Input,
        send: impl FnOnce() -> Result<Sent>,
        mut redeem: impl FnMut(&mut Sent, &SecretText) -> Result<T>,
    ) -> Result<T> {
        let source = input.source(self.email_code_file.as_deref(), WHAT, "--email-code-file")?;
        let stale = match source {
            Source::File(path) if is_standard_stream(path) && input.standard_input_used => {
                return Err(CliError::StandardInputUsed.into());
            }
            Source::File(path) => fs::metadata(path).and_then(|file| file.modified()).ok(),
            Source::Terminal(_) => None,
        };
        let mut sent = send()?;
        note("A code is on its way by email.");
        let path = match source {
            Source::File(path) => path,
            Source::Terminal(terminal) => loop {
                let code = terminal.ask_secret(&format!("{WHAT} (Enter to stop)"))?;
                if code.expose().is_empty() {
                    return Err(CliError::Declined.into());
                }
                match redeem(&mut sent, &code) {
                    Err(typo) if matches!(typo.code, "wrong_code" | "malformed_code") => note(typo),
                    outcome => return outcome,
                }
            },
        };
        if is_standard_stream(path) {
            input.standard_input_used = true;
            let mut line = String::new();
            let read = io::stdin().read_line(&mut line);
            read.map_err(|cause| CliError::Unreadable(path.to_owned(), cause))?;
            return redeem(&mut sent, &line.trim().into());
        }
        // What the file held before is an earlier code. Reading a named pipe waits by itself.
        let is_ready = |file: fs::Metadata| {
            !file.is_file() || (file.len() > 0 && file.modified().ok() != stale)
        };
        let deadline = Instant::now() + PATIENCE;
        while !fs::metadata(path).is_ok_and(is_ready) {
            if Instant::now() > deadline {
                return Err(CliError::CodeNeverCame(path.to_owned()).into());
            }
            thread::sleep(PAUSE);
        }
        redeem(&mut sent, &input.text(path)?)
    }
}
