use serde::Serialize;
use sparekey_engine::vault::Item;

use super::{Chosen, report, view};
use crate::{
    context::Context,
    error::Result,
    output::{date, note},
};

#[derive(clap::Args)]
pub struct History {
    #[command(flatten)]
    item: Chosen,
    /// Show earlier secrets instead of masks
    #[arg(long)]
    reveal: bool,
    /// Erase the earlier versions for good
    #[arg(long, conflicts_with = "reveal")]
    clear: bool,
}

#[derive(Serialize)]
struct Version {
    version: usize,
    at: i64,
    /// What the next version changed, as it was in this one.
    fields: Vec<Earlier>,
}

#[derive(Serialize)]
struct Earlier {
    name: String,
    label: String,
    /// Null for a secret that is not revealed.
    value: Option<String>,
}

impl History {
    pub fn run(self, context: &mut Context) -> Result {
        if self.clear {
            context.open()?;
            let id = self.item.any(context)?.id();
            context.input.confirm("Erase this item's earlier versions for good?")?;
            context.engine.update(|transaction| transaction.forget_history(id))?;
            return report(context, id, "Erased the history of");
        }
        context.open_to_read()?;
        let versions = self.versions(&*self.item.any(context)?);
        if versions.is_empty() {
            note("No earlier versions.");
        }
        context.output.result(&versions, || versions.iter().flat_map(Version::lines))
    }

    fn versions(&self, item: &Item) -> Vec<Version> {
        let mut later = view::all_fields(&item.content());
        let mut versions = Vec::new();
        for (version, revision) in (1..).zip(item.history()) {
            let then = view::all_fields(&revision.content);
            let earlier = |field: &view::Field, value| Earlier {
                name: field.name.clone(),
                label: field.label.clone(),
                value,
            };
            let changed = then.iter().filter(|field| !later.contains(field)).map(|field| {
                earlier(field, (self.reveal || !field.secret).then(|| field.value.clone()))
            });
            let added = later.iter().filter(|field| then.iter().all(|old| old.name != field.name));
            let fields = changed.chain(added.map(|field| earlier(field, Some(String::new()))));
            versions.push(Version { version, at: revision.at, fields: fields.collect() });
            later = then;
        }
        versions
    }
}

impl Version {
    fn lines(&self) -> Vec<String> {
        let fields = view::labelled(self.fields.iter().map(|field| {
            let value = field.value.as_deref().unwrap_or(view::MASK);
            (&*field.label, if value.is_empty() { "(not set)" } else { value })
        }));
        let heading = format!("Version {}, from {}", self.version, date(self.at));
        [heading].into_iter().chain(fields.iter().map(|line| format!("  {line}"))).collect()
    }
}
