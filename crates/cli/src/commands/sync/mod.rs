//! `sync`.

mod server;

use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::{
    Class, Engine, Error,
    crypto::SecretText,
    sync::{SyncQuestion, server::sync_with_server},
};

use crate::{context::Context, error::Result};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Merge both ways with the sync folder and the server
    Sync {
        /// Sync through this folder from now on
        #[arg(long, value_name = "FOLDER")]
        folder: Option<PathBuf>,
        /// Stop syncing through the folder, and leave the copy where it is
        #[arg(long, conflicts_with = "folder")]
        stop: bool,
    },
    /// Link a server, sign in to one, or get a lost vault back from it
    #[command(subcommand)]
    Server(server::Command),
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        let (folder, stop) = match self {
            Self::Sync { folder, stop } => (folder, stop),
            Self::Server(command) => return command.run(context),
        };
        let password = context.unlock()?;
        let engine = &mut context.engine;
        if stop {
            engine.stop_folder_sync()?;
            return context
                .output
                .done(&json!({ "file": null }), "This vault no longer syncs through a folder.");
        }
        if let Some(folder) = folder {
            engine.start_folder_sync(&folder)?;
        }
        sync_all(context, &password)
    }
}

fn sync_all(context: &mut Context, password: &SecretText) -> Result {
    let engine = &mut context.engine;
    exchange(engine)?;
    // Keys also change when a factor is removed, and then the password is the same.
    if let Some(SyncQuestion::Password { source }) = engine.sync_question()?
        && engine.open_held_copy(&source, password).is_ok()
    {
        exchange(engine)?;
    }
    if let Some(question) = engine.sync_question()? {
        return Err(unanswered(&question));
    }
    let file = engine.folder_status()?.map(|status| status.file.to_string_lossy().into_owned());
    let server = engine.server_status()?.map(|status| status.address);
    let places: Vec<&str> = file.iter().chain(&server).map(String::as_str).collect();
    let message = format!("In step with {}.", places.join(" and "));
    context.output.done(&json!({ "file": file, "server": server }), message)
}

/// One that is out of reach does not hold up the other.
fn exchange(engine: &mut Engine) -> Result {
    if engine.server_status()?.is_none() {
        return engine.sync_folder();
    }
    let has_folder = engine.folder_status()?.is_some();
    let sync_folder = |engine: &mut Engine| if has_folder { engine.sync_folder() } else { Ok(()) };
    // The second pass over the folder carries what the server brought, and reports any failure.
    let _ = sync_folder(engine);
    let with_server = sync_with_server(engine);
    sync_folder(engine).and(with_server)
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
