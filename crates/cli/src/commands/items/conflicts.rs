//! `conflicts` and `resolve`.

use serde_json::json;
use sparekey_engine::vault::{Conflict, ConflictValue};

use super::{Chosen, report, view};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::{date, note},
};

#[derive(clap::Args)]
pub struct Conflicts {
    /// Show secrets instead of masks
    #[arg(long)]
    reveal: bool,
}

impl Conflicts {
    pub fn run(self, context: &mut Context) -> Result {
        context.open_to_read()?;
        let (mut json, mut lines) = (Vec::new(), Vec::new());
        for item in context.engine.vault()?.items().filter(|item| !item.is_trashed()) {
            for Conflict { cell, label, secret, values } in item.conflicts() {
                let shown = |value: &ConflictValue| {
                    (self.reveal || !secret).then(|| value.text.expose().to_owned())
                };
                lines.push(format!("{}  {}: {label} ({cell})", view::short_id(item), item.title()));
                lines.extend((1..).zip(&values).map(|(number, value)| {
                    let text = shown(value).unwrap_or_else(|| view::MASK.into());
                    format!("  {number}  {}  {text}", date(value.at))
                }));
                let values: Vec<_> = values
                    .iter()
                    .map(|value| json!({ "at": value.at, "value": shown(value) }))
                    .collect();
                let (id, title) = (item.id(), item.title());
                json.push(json!({ "id": id, "title": title, "field": cell, "label": label, "values": values }));
            }
        }
        note(match json.len() {
            0 => "No conflicts.",
            _ => "Settle each with `sparekey-cli resolve ID FIELD --keep N`.",
        });
        context.output.result(&json, || lines)
    }
}

#[derive(clap::Args)]
pub struct Resolve {
    #[command(flatten)]
    item: Chosen,
    /// The field, by either name that `conflicts` shows
    field: String,
    /// The number of the value to keep; the others stay in the history
    #[arg(long, value_name = "N")]
    keep: usize,
}

impl Resolve {
    pub fn run(self, context: &mut Context) -> Result {
        context.open()?;
        let item = self.item.live(context)?;
        let unlisted = |what| CliError::NotListed { what, command: "conflicts" };
        let conflict = item.conflicts().into_iter().find(|conflict| {
            conflict.cell == self.field
                || conflict.label.to_lowercase() == self.field.to_lowercase()
        });
        let conflict = conflict.ok_or(unlisted("conflict"))?;
        let kept = self.keep.checked_sub(1).and_then(|index| conflict.values.get(index));
        let kept = kept.ok_or(unlisted("value"))?.edit;
        context.engine.update(|change| change.resolve_conflict(item.id(), &conflict.cell, kept))?;
        report(context, item.id(), "Saved")
    }
}
