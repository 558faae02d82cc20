//! Weak, reused, old, expiring and breached passwords.

mod breach;
mod range;

use std::{collections::HashSet, sync::Arc};

use serde::{Deserialize, Serialize};
use sparekey_vault::{Id, Item, health};
use ts_rs::TS;

pub use self::breach::{BreachService, Breaches};
pub use health::{Finding, Inspector, Problem};

use crate::{Engine, Error, settings::Section};

/// The items at one moment. Judging them takes a while, and does not need the engine.
pub struct Checkup {
    items: Vec<Arc<Item>>,
    now: i64,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct HealthReport {
    /// How many items were checked: all but the trash and the archive.
    pub items: usize,
    /// How many of them have a finding.
    pub affected: usize,
    pub breaches_checked: bool,
    pub findings: Vec<Finding>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct HealthSettings {
    breach_server: Option<String>,
}

impl Section for HealthSettings {
    const NAME: &str = "health";
}

impl Engine {
    pub fn checkup(&self) -> Result<Checkup, Error> {
        let items = self.vault()?.items().filter(|item| health::is_in_use(item)).cloned().collect();
        Ok(Checkup { items, now: self.now() })
    }

    /// Moves an item's unencrypted addresses to HTTPS. Its history keeps the old ones.
    pub fn use_https(&mut self, id: Id) -> Result<(), Error> {
        self.update(|transaction| {
            transaction.modify(id, |content| {
                for site in &mut content.urls {
                    site.url = health::with_https(&site.url).unwrap_or_else(|| site.url.clone());
                }
            })
        })
    }

    /// The breach service that the user chose last, or else Have I Been Pwned.
    pub fn breach_server(&self) -> String {
        let chosen = self.settings().get::<HealthSettings>().breach_server;
        chosen.unwrap_or_else(|| breach::PUBLIC_SERVICE.to_owned())
    }

    pub fn set_breach_server(&mut self, address: &str) -> Result<(), Error> {
        self.settings().set(&HealthSettings { breach_server: Some(address.to_owned()) })
    }
}

impl Checkup {
    /// Makes no network request: `breaches` comes from an earlier [`Checkup::find_breaches`].
    pub fn report(&self, inspector: &mut Inspector, breaches: Option<&Breaches>) -> HealthReport {
        let mut findings =
            breaches.map_or_else(Vec::new, |breaches| breaches.findings(self.items()));
        findings.extend(inspector.inspect(self.items(), self.now));
        HealthReport {
            items: self.items.len(),
            affected: findings.iter().map(|finding| finding.id).collect::<HashSet<_>>().len(),
            breaches_checked: breaches.is_some(),
            findings,
        }
    }

    /// Asks `service` about every password. `progress` hears how many requests of how many are
    /// done, and stops the check by returning false.
    pub fn find_breaches(
        &self,
        service: &BreachService,
        progress: impl FnMut(usize, usize) -> bool,
    ) -> Result<Breaches, Error> {
        Ok(service.check(self.items().filter_map(health::chosen_password), progress)?)
    }

    fn items(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().map(Arc::as_ref)
    }
}
