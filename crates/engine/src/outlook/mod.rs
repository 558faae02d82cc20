//! "Can I get back in?", answered from the vault's real routes and its known copies.

mod answers;
mod copies;
mod factors;
mod fixes;
mod reminder;
mod wording;

pub use answers::{Answer, Scenario, Verdict};
pub use copies::KnownCopy;
pub use factors::{FactorState, FactorSummary};
pub use fixes::Fix;
use serde::Serialize;
pub(crate) use wording::needed_beside;

use crate::{Change, Engine, Error, sync::server::ServerSection};
use answers::Situation;
use sparekey_recovery::Policy;

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Outlook {
    pub answers: Vec<Answer>,
    pub factors: Vec<FactorSummary>,
    /// Newest first.
    pub copies: Vec<KnownCopy>,
    pub policy: Policy,
    pub passkeys_may_unlock: bool,
}

impl Engine {
    pub fn outlook(&self) -> Result<Outlook, Error> {
        let (setup, copies) = (self.recovery_setup()?, self.copies_of(self.vault()?.path()));
        Ok(Outlook {
            answers: Situation::saved(&setup, &copies, ServerSection::of(self.vault()?)?.as_ref())
                .answers(),
            factors: self.factor_summaries(&setup)?,
            copies,
            policy: setup.policy,
            passkeys_may_unlock: setup.policy.lets_passkeys_unlock(),
        })
    }

    /// The answers that committing `change` would make worse, as they would then read.
    pub fn consequences(&self, change: &Change) -> Vec<Answer> {
        let copies = self.copies_of(change.location().path());
        let before =
            Situation::saved(change.setup_before(), &copies, change.server_before()).answers();
        let mut after = Situation::staged(change, &copies).answers();
        after.retain(|answer| match before.iter().find(|old| old.scenario == answer.scenario) {
            Some(old) => answer.verdict > old.verdict,
            None => answer.verdict == Verdict::No,
        });
        after
    }
}
