//! `--copy`.

use std::time::Duration;

use serde_json::json;
use sparekey_engine::{Class, Error};
use sparekey_platform::clipboard::Clipboard;

use super::{Output, count};
use crate::error::Result;

#[derive(clap::Args)]
pub struct CopyOption {
    /// Put it on the clipboard instead of printing it, and wait to clear it
    #[arg(id = "copy", long = "copy", short = 'c')]
    pub wanted: bool,
    /// How long it stays on the clipboard
    #[arg(long, value_name = "SECONDS", default_value_t = 30, requires = "copy")]
    clear_after: u16,
}

impl CopyOption {
    /// Stays until the clipboard is cleared, since on Linux this process serves the text.
    pub fn copy(&self, output: Output, text: &str) -> Result {
        let clipboard = Clipboard::default();
        let copied = clipboard.copy(text, Some(Duration::from_secs(self.clear_after.into())));
        copied.map_err(|error| Error::of(Class::Other, &error))?;
        let time = count(self.clear_after.into(), "second");
        output.done(
            &json!({ "copied": true }),
            format!("Copied. The clipboard will be cleared in {time}."),
        )?;
        clipboard.wait_until_cleared();
        Ok(())
    }
}
