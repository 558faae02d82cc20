//! `sync`.

use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::{Class, Error, sync::SyncQuestion};

use crate::{context::Context, error::Result};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Merge both ways with the copy in the sync folder
    Sync {
        /// Sync through this folder from now on
        #[arg(long, value_name = "FOLDER")]
        folder: Option<PathBuf>,
        /// Stop syncing, and leave the copy where it is
        #[arg(long, conflicts_with = "folder")]
        stop: bool,
    },
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        let Self::Sync { folder, stop } = self;
        let password = context.unlock()?;
        let engine = &mut context.engine;
        if stop {
            engine.stop_folder_sync()?;
            return context.output.done(&json!({ "file": null }), "This vault no longer syncs.");
        }
        match folder {
            Some(folder) => engine.start_folder_sync(&folder)?,
            None => engine.sync_folder()?,
        }
        // Keys also change when a factor is removed, and then the password is the same.
        if let Some(SyncQuestion::Password { source }) = engine.sync_question()?
            && engine.open_held_copy(&source, &password).is_ok()
        {
            engine.sync_folder()?;
        }
        if let Some(question) = engine.sync_question()? {
            return Err(unanswered(&question));
        }
        let file = engine.folder_status()?.map(|status| status.file).unwrap_or_default();
        let file = file.to_string_lossy();
        context.output.done(&json!({ "file": file }), format!("In step with {file}."))
    }
}

fn unanswered(question: &SyncQuestion) -> Error {
    match question {
        SyncQuestion::Password { source } => Error::new(
            "sync_needs_password",
            Class::WrongSecret,
            format!(
                "{source} has another master password, set on another device. Run this again with that password, or open the app."
            ),
        ),
        SyncQuestion::Fork { .. } => Error::new(
            "sync_forked",
            Class::Other,
            "Security settings were changed both here and on another device. Both versions are kept. Open the app to choose which stays.",
        ),
        SyncQuestion::Review { .. } => Error::new(
            "sync_needs_review",
            Class::Other,
            "The vault is synced, but for edits made under a replaced key. Open the app to review them.",
        ),
    }
}
