//! `sync`.

mod arrival;
mod guardian;
mod questions;
mod server;

use std::path::PathBuf;

use serde_json::{Map, Value, json};
use sparekey_engine::{
    crypto::SecretText,
    sync::{SyncQuestion, sync_everywhere},
};

use self::questions::{Side, Verdict};
use super::security::{Handover, SheetsOption};
use crate::{
    context::Context,
    error::Result,
    output::{count, date, note},
    warnings,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Merge both ways with the sync folder and the server
    Sync(Options),
    /// Link a server, sign in to one, or get a lost vault back from it
    #[command(subcommand)]
    Server(server::Command),
}

#[derive(clap::Args)]
pub struct Options {
    /// Sync through this folder from now on
    #[arg(long, value_name = "FOLDER")]
    folder: Option<PathBuf>,
    /// Stop syncing through the folder, and leave the copy where it is
    #[arg(long, conflicts_with_all = ["folder", "keep", "review"])]
    stop: bool,
    /// Read the other copy's master password from this file, if it has another
    #[arg(long, value_name = "FILE")]
    source_password_file: Option<PathBuf>,
    /// Join security changes made on two computers: whose password and papers stay
    #[arg(long, value_name = "SIDE")]
    keep: Option<Side>,
    /// With --keep, turn the spare route on, where the join would leave no route that works
    #[arg(long, requires = "keep")]
    spare_route: bool,
    /// List the changes made under a replaced key, or merge or discard them
    #[arg(long, value_name = "HOW", num_args = 0..=1, default_missing_value = "list")]
    #[arg(conflicts_with = "keep")]
    review: Option<Verdict>,
    /// With --keep, also save the printable PDF sheet of any new secret in this folder
    #[arg(long, value_name = "FOLDER", requires = "keep")]
    sheets: Option<PathBuf>,
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        match self {
            Self::Sync(options) => options.run(context),
            Self::Server(command) => command.run(context),
        }
    }
}

impl Options {
    fn run(self, context: &mut Context) -> Result {
        let password = context.unlock()?;
        if self.stop {
            context.engine.stop_folder_sync()?;
            return context
                .output
                .done(&json!({ "file": null }), "This vault no longer syncs through a folder.");
        }
        if let Some(folder) = &self.folder {
            context.engine.start_folder_sync(folder)?;
        }
        let mut synced = sync_everywhere(&mut context.engine, Some(&password));
        let other = questions::open_held_copy(context, self.source_password_file.as_deref())?;
        if other.is_some() {
            synced = sync_everywhere(&mut context.engine, other.as_ref());
        }
        let question = context.engine.sync_question()?;
        let is_fork = matches!(question, Some(SyncQuestion::Fork { .. }));
        if other.is_some() && !is_fork {
            note("That copy is the newer one, so its master password is now this vault's.");
        }
        match (question, self.keep, self.review) {
            (Some(SyncQuestion::Fork { source, .. }), Some(side), _) => {
                let passwords = match &other {
                    Some(other) if side == Side::Theirs => (other, Some(&password)),
                    other => (&password, other.as_ref()),
                };
                self.join(context, &source, side, passwords)
            }
            (.., Some(verdict)) => {
                synced.unwrap_or_else(|error| note(format!("warning: {error}")));
                questions::review(context, other.as_ref().unwrap_or(&password), verdict)
            }
            _ => report(context, synced),
        }
    }

    fn join(
        self,
        context: &mut Context,
        source: &str,
        side: Side,
        passwords: (&SecretText, Option<&SecretText>),
    ) -> Result {
        let mut change = questions::begin_join(context, source, side, passwords)?;
        if self.spare_route {
            questions::add_spare_route(&mut change)?;
        }
        let (sheets, members) = (SheetsOption { folder: self.sheets }, places_json(context)?);
        let joined = Handover { members, ..Handover::with(sheets) }.commit(context, change);
        joined.map_err(|mut error| {
            if !self.spare_route && error.code == "no_working_route" {
                error.message += " Or add --spare-route, for a route that needs no guardian.";
            }
            error
        })?;
        note(match side {
            Side::Mine => "The master password is this computer's.",
            Side::Theirs => "The master password is now the other computer's.",
        });
        mention_conflicts(context)?;
        context.warn_of_question()
    }
}

fn sync_all(context: &mut Context, password: &SecretText) -> Result {
    let synced = sync_everywhere(&mut context.engine, Some(password));
    report(context, synced)
}

fn report(context: &mut Context, synced: Result) -> Result {
    let (folder, server) = (context.engine.folder_status()?, context.engine.server_status()?);
    if folder.is_none() && server.is_none() {
        // Its error says how to begin.
        context.engine.sync_folder()?;
    }
    let conflicts = mention_conflicts(context)?;
    if synced.is_err() {
        context.warn_of_question()?;
    }
    synced?;
    if let Some(question) = context.engine.sync_question()? {
        if let SyncQuestion::Fork { source, theirs } = &question {
            let (computer, at) = (&theirs.saved_by, date(theirs.saved_at));
            note(format!("The other version, at {source}, was saved on {computer} at {at}."));
        }
        return Err(question.as_error());
    }

    let places = context.engine.places()?;
    warnings::of_lags(&places);
    let is_waiting =
        context.probe.wait.is_some() || server.as_ref().is_some_and(|it| it.wait.is_some());
    let has_arrived = folder.as_ref().is_none_or(|folder| folder.synced_at.is_some())
        && server.as_ref().is_none_or(|server| server.synced_at.is_some());
    let mut json = places_json(context)?;
    let names = ["file", "server"].iter().filter_map(|name| json.get(*name)?.as_str());
    let names = names.collect::<Vec<_>>().join(" and ");
    let message = if is_waiting {
        format!(
            "Synced with {names}, but a recovery of this vault is waiting: see `sparekey-cli recovery cancel`."
        )
    } else if !has_arrived {
        format!("Another computer kept writing to {names}. Run this again.")
    } else if !places.are_settled() {
        format!("Synced with {names}, but the warnings above still stand.")
    } else {
        format!("In step with {names}.")
    };
    let advice: Vec<&str> = places.lagging.iter().map(|lag| lag.text.as_str()).collect();
    let news = [
        (conflicts > 0, "conflicts", json!(conflicts)),
        (is_waiting, "recovery_waiting", json!(true)),
        (!advice.is_empty(), "advice", json!(advice)),
    ];
    json.extend(news.into_iter().filter(|it| it.0).map(|(_, name, value)| (name.into(), value)));
    context.output.done(&json, message)
}

/// All that are open, since an unlock or a security change may have merged them unannounced.
fn mention_conflicts(context: &Context) -> Result<usize> {
    let live = context.engine.vault()?.items().filter(|item| !item.is_trashed());
    let conflicts = live.map(|item| item.conflicts().len()).sum();
    if conflicts > 0 {
        note(format!(
            "Edits in two places left {}. Both values were kept: see `sparekey-cli conflicts`.",
            count(conflicts, "conflict")
        ));
    }
    Ok(conflicts)
}

fn places_json(context: &Context) -> Result<Map<String, Value>> {
    let folder = context.engine.folder_status()?;
    let file = folder.map(|status| status.file.to_string_lossy().into_owned());
    let server = context.engine.server_status()?.map(|status| status.address);
    Ok(Map::from_iter([("file".into(), json!(file)), ("server".into(), json!(server))]))
}
