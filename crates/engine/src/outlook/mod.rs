//! "Can I get back in?", answered from the vault's real routes, the record of its places, and
//! what its guardian holds.

mod answers;
mod copies;
mod factors;
mod fixes;
mod reminder;
mod wording;

use std::time::Duration;

pub use answers::{Answer, Scenario, Verdict};
pub use copies::KnownCopy;
pub use factors::{FactorState, FactorSummary};
pub use fixes::Fix;
use serde::Serialize;
pub(crate) use wording::needed_beside;

use crate::{
    Change, Engine, Error,
    guardian::GuardianReport,
    places::{Opening, PlaceKind, Places},
    sync::server::ServerSection,
};
use answers::{ServerState, Situation};
use sparekey_recovery::Policy;

/// How long [`Engine::outlook`] waits for the guardian and the server.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Outlook {
    pub answers: Vec<Answer>,
    pub factors: Vec<FactorSummary>,
    /// Newest first.
    pub copies: Vec<KnownCopy>,
    pub policy: Policy,
    pub passkeys_may_unlock: bool,
    pub places: Places,
}

impl Engine {
    /// Asks the guardian and the server, if the vault has them.
    pub fn outlook(&self) -> Result<Outlook, Error> {
        let guardian = self.guardian()?;
        let report = self.guardian.spawn(move || guardian.report()).recv_timeout(PATIENCE);
        self.outlook_with(
            &report.unwrap_or_else(|_| GuardianReport::silent("It did not answer in time.")),
        )
    }

    /// For a caller that got [`crate::guardian::VaultGuardian::report`] without holding the engine.
    pub fn outlook_with(&self, report: &GuardianReport) -> Result<Outlook, Error> {
        let (vault, places) = (self.vault()?, self.places()?);
        let (setup, copies) = (self.recovery_setup()?.confirmed(), self.copies_of(vault.path()));
        let server =
            self.server_state(ServerSection::of(vault)?.as_ref(), places.lags(PlaceKind::Server));
        let relied_on = self.copies_to_rely_on(&copies);
        let mut answers = Situation::new(&setup, &relied_on, server, report).answers();
        if self.held_question()?.is_some() {
            answers.iter_mut().for_each(Answer::doubt_for_held_copy);
        }
        Ok(Outlook {
            answers,
            factors: self.factor_summaries()?,
            copies,
            policy: setup.policy,
            passkeys_may_unlock: setup.policy.lets_passkeys_unlock(),
            places,
        })
    }

    /// The answers that committing `change` would make worse, as they would then read.
    pub fn consequences(&self, change: &Change) -> Vec<Answer> {
        let (mut copies, report) =
            (self.copies_of(change.location().path()), self.expected_report(change));
        let (setup_before, setup) = (change.setup_before().confirmed(), change.setup().confirmed());
        let server = self.server_state(change.server_before(), false);
        let before = Situation::new(&setup_before, &copies, server, &report).answers();

        // The folder is sent the change at once, if it is in reach.
        let folder = self
            .sync_file(change.location().path())
            .filter(|_| self.record().folder.problem.is_none());
        for copy in &mut copies {
            match Some(&copy.path) == folder.as_ref() {
                true => copy.take_up(&setup),
                false => copy.outdated |= change.rotates(),
            }
        }
        let server = self.server_state(change.server.as_ref(), false);
        let mut after = Situation::new(&setup, &copies, server, &report);
        after.outgrown =
            setup.outgrown_papers(&setup_before).iter().map(|paper| paper.id()).collect();
        let mut after = after.answers();
        after.retain(|answer| match before.iter().find(|old| old.scenario == answer.scenario) {
            Some(old) => answer.verdict > old.verdict,
            None => answer.verdict == Verdict::No,
        });
        after
    }

    fn server_state(&self, section: Option<&ServerSection>, lags: bool) -> Option<ServerState> {
        let problem = self.record().server.problem;
        let doubt = match problem {
            _ if lags => Some(
                "The server does not have your latest security change, and still opens with the \
                 password and papers of before. Keep those until it has synced."
                    .to_owned(),
            ),
            Some(problem) => Some(format!("The last sync with the server failed. {problem}")),
            None => None,
        };
        section.map(|section| ServerState { hosts_guardian: section.hosts_guardian, doubt })
    }

    /// Without the sync folder's, if it was last seen to be damaged or to hold other keys.
    fn copies_to_rely_on(&self, copies: &[KnownCopy]) -> Vec<KnownCopy> {
        let (record, mut copies) = (self.record(), copies.to_vec());
        let Ok(vault) = self.vault() else { return copies };
        let (folder, ours) = (self.sync_file(vault.path()), Opening::of(vault.header()));
        let is_foreign = record.folder.opening.is_some_and(|seen| {
            seen.generation != ours.generation && !vault.header().follows(seen.generation)
        });
        if record.unreadable.is_some() || is_foreign {
            copies.retain(|copy| Some(&copy.path) != folder.as_ref());
        }
        copies
    }
}
