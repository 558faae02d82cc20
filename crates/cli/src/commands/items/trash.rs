//! `rm` and `restore`.

use serde_json::json;

use super::{Chosen, find, report};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::count,
};

#[derive(clap::Args)]
pub struct Remove {
    /// The items, each by id, the start of its id, or its whole title
    #[arg(value_name = "ID", required_unless_present = "empty_trash")]
    ids: Vec<String>,
    /// Delete them for good instead
    #[arg(long)]
    forever: bool,
    /// Delete everything in the trash for good
    #[arg(long, conflicts_with = "ids")]
    empty_trash: bool,
}

impl Remove {
    pub fn run(self, context: &mut Context) -> Result {
        context.open()?;
        let vault = context.engine.vault()?;
        let named = self.ids.iter().map(|name| find(vault.items(), name));
        let trash = vault.items().filter(|item| self.empty_trash && item.is_trashed());
        let ids = named.chain(trash.map(Ok)).map(|item| Ok(item?.id()));
        let ids: std::collections::BTreeSet<_> = ids.collect::<Result<_>>()?;
        let items = count(ids.len(), "item");

        if !self.forever && !self.empty_trash {
            context.engine.update(|change| ids.iter().try_for_each(|id| change.trash(*id)))?;
            let message = format!("Moved {items} to the trash. `sparekey-cli restore` undoes it.");
            return context.output.done(&json!({ "trashed": ids.len() }), message);
        }
        if !ids.is_empty() {
            context.input.confirm(&format!("Delete {items} for good?"))?;
        }
        context.engine.update(|change| ids.iter().try_for_each(|id| change.delete(*id)))?;
        let message =
            format!("Deleted {items}. Backups made before now still hold what they held.");
        context.output.done(&json!({ "deleted": ids.len() }), message)
    }
}

#[derive(clap::Args)]
pub struct Restore {
    #[command(flatten)]
    item: Chosen,
    /// Go back to this version from `history`; the present one joins the history
    #[arg(long, value_name = "N")]
    version: Option<usize>,
}

impl Restore {
    pub fn run(self, context: &mut Context) -> Result {
        context.open()?;
        let Some(number) = self.version else {
            // A live item may have taken the title since.
            let trash = context.engine.vault()?.items().filter(|item| item.is_trashed());
            let unlisted =
                CliError::NotListed { what: "item in the trash", command: "list --trash" };
            let id = match find(trash, &self.item.id) {
                Err(error) if error.code == <&str>::from(CliError::UnknownItem) => {
                    return Err(unlisted.into());
                }
                item => item?.id(),
            };
            context.engine.update(|transaction| transaction.untrash(id))?;
            return report(context, id, "Restored");
        };
        let item = self.item.any(context)?;
        let revision = (1..).zip(item.history()).find(|(own, _)| *own == number);
        let (_, revision) =
            revision.ok_or(CliError::NotListed { what: "version", command: "history" })?;
        context
            .engine
            .update(|transaction| transaction.restore_revision(item.id(), revision.id))?;
        report(context, item.id(), "Restored")
    }
}
