//! The commands that read and change items.

mod attachments;
mod conflicts;
mod edit;
mod history;
mod read;
mod trash;
pub mod view;

use std::sync::Arc;

use sparekey_engine::vault::{Id, Item};

use crate::{
    context::Context,
    error::{CliError, Result},
};

const SHORTEST_ID_PREFIX: usize = 4;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add an item
    Add(edit::Add),
    /// Change an item; what is not named stays as it is
    Edit(edit::Edit),
    /// List the items, or search them
    #[command(visible_aliases = ["ls", "search"])]
    List(read::List),
    /// Show an item, print one field, or copy its password or another field
    Show(read::Show),
    /// Print an item's one-time password
    Otp(read::OneTimePassword),
    /// Move items to the trash, or delete them for good
    Rm(trash::Remove),
    /// Bring an item back from the trash, or back to an earlier version
    Restore(trash::Restore),
    /// List or erase an item's earlier versions
    History(history::History),
    /// List, add, save or remove an item's files
    #[command(subcommand)]
    Attachments(attachments::Command),
    /// List the fields that were changed in two places at once
    Conflicts(conflicts::Conflicts),
    /// Choose which value of a conflict stays
    Resolve(conflicts::Resolve),
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        match self {
            Self::Add(command) => command.run(context),
            Self::Edit(command) => command.run(context),
            Self::List(command) => command.run(context),
            Self::Show(command) => command.run(context),
            Self::Otp(command) => command.run(context),
            Self::Rm(command) => command.run(context),
            Self::Restore(command) => command.run(context),
            Self::History(command) => command.run(context),
            Self::Attachments(command) => command.run(context),
            Self::Conflicts(command) => command.run(context),
            Self::Resolve(command) => command.run(context),
        }
    }
}

/// The argument that picks an item.
#[derive(clap::Args)]
struct Chosen {
    /// The item's id, the start of its id, or its whole title
    id: String,
}

impl Chosen {
    /// In the trash or out of it.
    fn any(&self, context: &Context) -> Result<Arc<Item>> {
        find(context.engine.vault()?.items(), &self.id).cloned()
    }

    fn live(&self, context: &Context) -> Result<Arc<Item>> {
        let item = self.any(context)?;
        if item.is_trashed() { Err(CliError::ItemInTrash.into()) } else { Ok(item) }
    }
}

/// The one item that `name` stands for. The trash counts only if nothing else fits.
pub fn find<'a>(items: impl Iterator<Item = &'a Arc<Item>>, name: &str) -> Result<&'a Arc<Item>> {
    let id: Option<Id> = name.parse().ok();
    let name = name.to_lowercase();
    let may_be_id = name.len() >= SHORTEST_ID_PREFIX && name.bytes().all(|b| b.is_ascii_hexdigit());
    let fits = |item: &&Arc<Item>| match id {
        Some(id) => item.id() == id,
        None => {
            (may_be_id && item.id().to_string().starts_with(&name))
                || (!name.is_empty() && item.title().to_lowercase() == name)
        }
    };
    let (trashed, live): (Vec<_>, Vec<_>) = items.filter(fits).partition(|item| item.is_trashed());
    match if live.is_empty() { &trashed[..] } else { &live[..] } {
        [] => Err(CliError::UnknownItem.into()),
        [item] => Ok(item),
        several => Err(CliError::AmbiguousItem(several.len()).into()),
    }
}

/// Prints an item as it now is, after a command changed it.
fn report(context: &Context, id: Id, verb: &str) -> Result {
    let item = context.engine.vault()?.item(id)?;
    context.output.result(&view::Summary::of(item, false), || {
        [format!("{verb} {} ({})", item.title(), view::short_id(item))]
    })
}
