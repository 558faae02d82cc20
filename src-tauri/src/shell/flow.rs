//! The one security change that the screens are working on. A step that fails can be tried again.

use std::mem;

use sparekey_engine::{Change, Done, Error, PapersShown, Reviewed, Stopped};

use super::{Result, Shell, ShellError, Turn};

#[derive(Default)]
enum Flow {
    #[default]
    Idle,
    Staged(Box<Change>),
    Shown(Box<PapersShown>),
}

/// A step's error, and where that leaves the flow.
struct Halt(Flow, Error);

impl From<Stopped<Change>> for Halt {
    fn from(stopped: Stopped<Change>) -> Self {
        Self(Flow::Staged(stopped.state), stopped.error)
    }
}

impl From<Stopped<Reviewed>> for Halt {
    fn from(stopped: Stopped<Reviewed>) -> Self {
        Self(Flow::Staged(Box::new(stopped.state.go_back())), stopped.error)
    }
}

impl From<Stopped<PapersShown>> for Halt {
    fn from(stopped: Stopped<PapersShown>) -> Self {
        Self(Flow::Shown(stopped.state), stopped.error)
    }
}

impl Shell {
    /// Stages what `begin` returns, unless the vault locks meanwhile.
    pub fn stage(&self, begin: impl FnOnce() -> Result<Change>) -> Result<()> {
        self.with_state(|flow| begin().map(|change| *flow = Flow::Staged(Box::new(change))))
    }

    /// Edits the change, which goes back from its papers if nothing is saved yet.
    pub fn with_change<R>(&self, work: impl FnOnce(&mut Change) -> Result<R>) -> Result<R> {
        self.with_state(|flow: &mut Flow| {
            *flow = match mem::take(flow) {
                Flow::Shown(shown) => {
                    shown.go_back().map_or_else(Flow::Shown, |it| Flow::Staged(Box::new(it)))
                }
                other => other,
            };
            match flow {
                Flow::Idle => Err(ShellError::NoChange.into()),
                Flow::Staged(change) => work(change),
                Flow::Shown(_) => Err(ShellError::ChangeIsSaved.into()),
            }
        })
    }

    pub fn read_change<R>(&self, work: impl FnOnce(&Change) -> Result<R>) -> Result<R> {
        self.with_state(|flow: &mut Flow| match flow {
            Flow::Idle => Err(ShellError::NoChange.into()),
            Flow::Staged(change) => work(change),
            Flow::Shown(shown) => work(shown.change()),
        })
    }

    /// Ends the review, and makes the new papers work beside the old ones where that is safe.
    pub fn show_papers<R>(&self, read: impl FnOnce(&PapersShown) -> R) -> Result<R> {
        self.step(|flow, turn| {
            let shown = match flow {
                Flow::Idle => return Err(Halt(flow, ShellError::NoChange.into())),
                Flow::Staged(change) => Box::new(change.finish_review(turn)?.show_papers(turn)?),
                Flow::Shown(shown) => shown,
            };
            let output = read(&shown);
            Ok((Flow::Shown(shown), output))
        })
    }

    /// Confirms the papers that were shown, or saves a change that has none to show.
    pub fn commit_change(&self) -> Result<Done> {
        self.step(|flow, turn| {
            let done = match flow {
                Flow::Idle => return Err(Halt(flow, ShellError::NoChange.into())),
                // Ending the review would make the papers that are due, and nobody would see them.
                Flow::Staged(change) => match change.check() {
                    Ok(()) => change.finish_review(turn)?.save(turn)?,
                    Err(error) => return Err(Halt(Flow::Staged(change), error)),
                },
                Flow::Shown(shown) => shown.confirm(turn)?,
            };
            Ok((Flow::Idle, done))
        })
    }

    /// Keeps the old papers. Returns what stands all the same.
    pub fn discard_papers(&self) -> Result<Option<Done>> {
        self.step(|flow, turn| match flow {
            Flow::Shown(shown) => Ok((Flow::Idle, shown.discard(turn)?)),
            _ => Ok((Flow::Idle, None)),
        })
    }

    /// Papers that work already go on working, beside the old ones.
    pub fn cancel_change(&self) {
        self.with_state(|flow| *flow = Flow::Idle);
    }

    fn step<T>(
        &self,
        step: impl FnOnce(Flow, &mut Turn) -> std::result::Result<(Flow, T), Halt>,
    ) -> Result<T> {
        self.with_state(|flow: &mut Flow| {
            let outcome;
            (*flow, outcome) = match step(mem::take(flow), &mut self.turn()) {
                Ok((next, output)) => (next, Ok(output)),
                Err(Halt(same, error)) => (same, Err(error)),
            };
            outcome
        })
    }
}
