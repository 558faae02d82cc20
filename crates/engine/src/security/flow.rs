//! From a staged change to its end: the review, the papers, the save, and sending it on.

use std::{collections::BTreeSet, fmt, mem};

use serde::Serialize;
use sparekey_crypto::{Id, SecretText};
use sparekey_recovery::{Factor, Setup};

use super::{
    Change, Committed, Step, begin_change_on_newest,
    change::Target,
    newest::look,
    steps::{PAPERS_MADE, REPLACED},
};
use crate::{
    Error,
    error::Refusal,
    guardian::GuardianReport,
    places::Places,
    sync::{server::EngineAccess, sync_everywhere},
};

/// A change that was staged for longer than this looks at the folder and the server again.
const FRESH_SECONDS: i64 = 30;

/// A step that failed, with the state that it can be tried again from.
pub struct Stopped<State> {
    pub state: Box<State>,
    pub error: Error,
}

impl<State> From<Stopped<State>> for Error {
    fn from(stopped: Stopped<State>) -> Self {
        stopped.error
    }
}

impl<State> fmt::Debug for Stopped<State> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(formatter)
    }
}

/// A change that has all its papers, and is known to leave a way in. Nothing is saved yet.
pub struct Reviewed {
    change: Change,
    report: GuardianReport,
}

/// A change whose papers may be shown. Dropping it is safe at any time.
pub struct PapersShown {
    change: Change,
    /// Present if the papers were saved beside the old ones.
    saved: Option<Saved>,
}

struct Saved {
    password: SecretText,
    committed: Committed,
    papers: BTreeSet<Id>,
    all_work: bool,
    /// As when a recovery went on past a copy that stayed shut. Waiting for it avoids no fork.
    is_apart_already: bool,
}

const UNHEARD_COMPUTER: &str = "If you have set up another computer that has not synced with this \
    one yet, keep the old papers until it has.";

/// A change that is saved, and was sent to every place in reach.
#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Done {
    pub steps: Vec<Step>,
    pub rotated: bool,
    pub places: Places,
    /// What to keep and what to throw away, in sentences.
    pub advice: Vec<String>,
}

/// Hands `state` back if `step` fails.
fn or_stop<State, T>(
    mut state: State,
    step: impl FnOnce(&mut State) -> Result<T, Error>,
) -> Result<(State, T), Stopped<State>> {
    match step(&mut state) {
        Ok(outcome) => Ok((state, outcome)),
        Err(error) => Err(Stopped { state: Box::new(state), error }),
    }
}

impl Change {
    /// Makes any papers that are still due, and tells the guardian of them ahead of the save.
    /// Refuses a change that would leave no way in that works.
    pub fn finish_review(self, engine: &mut impl EngineAccess) -> Result<Reviewed, Stopped<Self>> {
        let reviewed = or_stop(self, |change| {
            change.issue_required()?;
            change.check()?;
            if !change.recovered_with.is_empty() && change.profile_that_fits().is_some() {
                return Err(Refusal::ProfileTooLarge.into());
            }
            change.look_again(engine)?;
            engine.with(|engine| engine.tell_guardian_ahead(change))
        });
        reviewed.map(|(change, report)| Reviewed { change, report })
    }

    fn look_again(&self, engine: &mut impl EngineAccess) -> Result<(), Error> {
        let is_fresh = (0..FRESH_SECONDS).contains(&(engine.with(|it| it.now()) - self.now));
        let is_plain = matches!(self.target, Target::Unlocked) && self.fork.is_none();
        let Some(password) = self.password.as_ref().filter(|_| is_plain && !is_fresh) else {
            return Ok(());
        };
        look(engine, password)?;
        engine.with(|engine| {
            let is_unchanged = engine.vault()?.security_revision() == self.before.revision;
            if !is_unchanged || engine.held_question()?.is_some() {
                return Err(sparekey_vault::Error::SecurityChanged.into());
            }
            Ok(())
        })
    }

    fn save_and_send(&mut self, engine: &mut impl EngineAccess) -> Result<Committed, Error> {
        let committed = engine.with(|engine| engine.commit(self))?;
        // A failure is in the record of places.
        let _ = sync_everywhere(engine, None);
        Ok(committed)
    }
}

impl Reviewed {
    pub fn change(&self) -> &Change {
        &self.change
    }

    pub fn go_back(self) -> Change {
        self.change
    }

    /// Makes the new papers work beside the old ones, where that is safe: see
    /// [`PapersShown::work_already`].
    pub fn show_papers(self, engine: &mut impl EngineAccess) -> Result<PapersShown, Stopped<Self>> {
        let shown = or_stop(self, |reviewed| {
            let Some((both, password)) = reviewed.with_old_papers() else { return Ok(None) };
            let Self { change, report } = reviewed;
            let kinds = change.issued.kinds();
            let new = change.setup.factors().filter(|factor| kinds.contains(&factor.kind()));
            let papers = new.map(Factor::id).collect();
            let all_work = report.knows_all_starters(&change.setup);
            let only_new = mem::replace(&mut change.setup, both);
            let committed = change.save_and_send(engine);
            change.setup = only_new;
            let is_apart_already = matches!(engine.with(|it| it.held_question()), Ok(Some(_)));
            Ok(Some(Saved { password, committed: committed?, papers, all_work, is_apart_already }))
        });
        shown.map(|(reviewed, saved)| PapersShown { change: reviewed.change, saved })
    }

    /// Switches over in one save, for a script, which has its papers once they are printed.
    pub fn save(self, engine: &mut impl EngineAccess) -> Result<Done, Stopped<Self>> {
        let saved =
            or_stop(self, |reviewed| Done::of(reviewed.change.save_and_send(engine)?, engine));
        saved.map(|(_, done)| done)
    }

    /// The set-up in which both work, unless someone who left now with only the old papers would
    /// have no way in, or the old papers would gain one.
    fn with_old_papers(&self) -> Option<(Setup, SecretText)> {
        let Self { change, report } = self;
        let kinds = change.issued.kinds();
        let both = change.setup.with_old_papers(&kinds, &change.replaced);
        let (old, policy) = (both.confirmed(), change.before.setup.policy);
        let is_replaced = |kind| change.replaced.iter().any(|factor| factor.kind() == kind);
        let mut routes = old.routes();
        routes.retain(|route| route.iter().copied().any(is_replaced));
        let is_safe = !kinds.is_empty()
            && change.replaced.iter().all(|factor| !factor.unconfirmed)
            && routes.iter().all(|route| policy.admits(route))
            && report.leaves_a_way_in(&old);
        is_safe.then_some(both).zip(change.password.clone())
    }
}

impl PapersShown {
    /// Its [`Change::issued`] is what to show.
    pub fn change(&self) -> &Change {
        &self.change
    }

    /// If so, leaving now keeps both the new papers and the old working, with everything else that
    /// the change does, and the next unlock asks which to keep. If not, the screen must say that
    /// the papers do not work yet, and leaving must ask first.
    pub fn work_already(&self) -> bool {
        self.saved.as_ref().is_some_and(|saved| saved.all_work)
    }

    /// Whether the change has been saved, with the new papers unconfirmed.
    pub fn is_saved(&self) -> bool {
        self.saved.is_some()
    }

    /// Only while nothing has been saved.
    pub fn go_back(self) -> Result<Change, Box<Self>> {
        if self.is_saved() { Err(Box::new(self)) } else { Ok(self.change) }
    }

    /// The user has saved the papers, so those that they replace are retired.
    pub fn confirm(self, engine: &mut impl EngineAccess) -> Result<Done, Stopped<Self>> {
        let confirmed = or_stop(self, |shown| {
            let committed = match &shown.saved {
                Some(saved) => saved.settle(engine, true)?,
                None => shown.change.save_and_send(engine)?,
            };
            Done::of(committed, engine)
        });
        confirmed.map(|(_, done)| done)
    }

    /// The user keeps the old papers. Returns what stands all the same, such as a new password.
    pub fn discard(self, engine: &mut impl EngineAccess) -> Result<Option<Done>, Stopped<Self>> {
        let discarded = or_stop(self, |shown| {
            let settle = |saved: &Saved| Done::of(saved.settle(engine, false)?, engine);
            shown.saved.as_ref().map(settle).transpose()
        });
        discarded.map(|(_, done)| done)
    }
}

impl Saved {
    /// A change of its own, since printing takes minutes and the vault syncs meanwhile.
    fn settle(&self, engine: &mut impl EngineAccess, keep_new: bool) -> Result<Committed, Error> {
        let mut change = if self.is_apart_already {
            look(engine, &self.password)?;
            engine.with(|engine| engine.begin_change(&self.password))?
        } else {
            begin_change_on_newest(engine, &self.password)?
        };
        for id in &self.papers {
            match change.setup.factor(*id) {
                Some(paper) if paper.unconfirmed => change.settle_papers(paper.kind(), keep_new),
                None if keep_new => return Err(Refusal::PapersOvertaken.into()),
                _ => {}
            }
        }
        let last = change.save_and_send(engine)?;
        let mut steps = self.committed.steps.clone();
        steps.retain(|step| step.event != PAPERS_MADE && !last.steps.contains(step));
        steps.extend(last.steps);
        Ok(Committed { steps, rotated: self.committed.rotated || last.rotated })
    }
}

impl Done {
    fn of(committed: Committed, engine: &mut impl EngineAccess) -> Result<Self, Error> {
        let Committed { steps, rotated } = committed;
        let (places, folder) =
            engine.with(|it| Ok::<_, Error>((it.places()?, it.folder_status()?)))?;
        let mut advice: Vec<String> = places.lagging.iter().map(|lag| lag.text.clone()).collect();
        if places.are_settled() && rotated && steps.iter().any(|step| step.event == REPLACED) {
            let when = if folder.is_some() { " once your sync program has finished" } else { "" };
            advice.push(format!(
                "What was replaced no longer opens the vault on {}. You can throw it away{when}.",
                places.in_step.join(" or ").replacen(
                    " or ",
                    ", ",
                    places.in_step.len().saturating_sub(2)
                )
            ));
            // Nothing shows a computer from which no save has arrived yet.
            if places.in_step.len() > 1 {
                advice.push(UNHEARD_COMPUTER.to_owned());
            }
        }
        Ok(Self { steps, rotated, places, advice })
    }
}
