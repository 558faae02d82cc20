//! Settling what a change left open: papers that were not confirmed, and computers that lag.

use serde_json::json;
use sparekey_engine::{Class, Error, recovery::FactorKind, vault::Id};

use super::commit::Handover;
use crate::{
    context::Context,
    error::{CliError, Result},
    warnings::paper_name,
};

#[derive(clap::Args)]
pub struct Confirm {
    /// Which papers [default: all that are unconfirmed]
    papers: Option<Papers>,
    /// Discard the new ones instead, and keep what you had
    #[arg(long)]
    keep_old: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Papers {
    Key,
    Trustees,
    Codes,
}

impl Confirm {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        let only = self.papers.map(|papers| match papers {
            Papers::Key => FactorKind::RecoveryKey,
            Papers::Trustees => FactorKind::Trustees,
            Papers::Codes => FactorKind::OneTimeCode,
        });
        let mut kinds = change.setup().unconfirmed_kinds();
        kinds.retain(|kind| only.is_none_or(|only| only == *kind));
        if kinds.is_empty() {
            return context.output.done(&json!({}), "There is nothing to confirm.");
        }
        let (kept, other) = if self.keep_old { ("old", "new") } else { ("new", "old") };
        for kind in kinds {
            let name = paper_name(kind);
            let question = format!("Do you have the {kept} {name}? The {other} will stop working.");
            if let Some(terminal) = context.input.terminal_for_questions()
                && !terminal.agrees(&question)?
            {
                return Err(CliError::Declined.into());
            }
            change.settle_papers(kind, !self.keep_old);
        }
        Handover::default().commit(context, change)
    }
}

#[derive(clap::Args)]
pub struct StopWaiting {
    /// Its name, or its id from `recovery status`
    computer: String,
}

impl StopWaiting {
    pub fn run(self, context: &mut Context) -> Result {
        context.open_to_read()?;
        let (vault, places) = (context.engine.vault()?, context.engine.places()?);
        let fitting = vault.computers().filter(|(id, computer)| {
            places.lagging.iter().any(|lag| lag.computer == Some(*id))
                && (id.to_string() == self.computer || computer.name == self.computer)
        });
        let [id] = fitting.map(|(id, _)| id).collect::<Vec<Id>>()[..] else {
            let message = "That does not name exactly one computer that Sparekey is waiting for. Give the id that `sparekey-cli recovery status` shows.";
            return Err(Error::new("no_such_computer", Class::Usage, message));
        };
        context.engine.stop_waiting_for(id)?;
        let message = "Sparekey no longer waits for that computer. Its own copy still opens with the old papers.";
        context.output.done(&json!({}), message)
    }
}
