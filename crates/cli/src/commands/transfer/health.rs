use serde_json::json;
use sparekey_engine::health::{BreachService, Inspector};

use crate::{
    context::Context,
    error::Result,
    output::{count, note, table},
};

#[derive(clap::Args)]
pub struct Health {
    /// Also look for leaked passwords. Sends five digits of each one's hash to Have I Been Pwned
    #[arg(long)]
    breaches: bool,
    /// Ask this mirror of the service instead
    #[arg(long, value_name = "URL", requires = "breaches")]
    breach_server: Option<String>,
}

impl Health {
    pub fn run(self, context: &mut Context) -> Result {
        let address = self.breach_server.unwrap_or_else(|| context.engine.breach_server());
        let service = self.breaches.then(|| BreachService::at(&address)).transpose()?;
        context.unlock_to_read()?;
        let checkup = context.engine.checkup()?;
        let announce = |done, total| {
            if done == 0 {
                note(format!("Asking {address} about {}…", count(total, "hash range")));
            }
            true
        };
        let breaches =
            service.map(|service| checkup.find_breaches(&service, announce)).transpose()?;
        let report = checkup.report(&mut Inspector::default(), breaches.as_ref());
        note(format!(
            "Checked {}: {} could be safer.",
            count(report.items, "item"),
            report.affected
        ));
        let json = json!({
            "checked": report.items,
            "breaches_checked": report.breaches_checked,
            "findings": report.findings,
        });
        context.output.result(&json, || {
            table(report.findings.into_iter().map(|finding| {
                [finding.problem.to_string(), finding.id.to_string(), finding.title, finding.detail]
            }))
        })
    }
}
