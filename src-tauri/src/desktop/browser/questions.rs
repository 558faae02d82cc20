//! Questions that wait for the user in quick access.

use std::sync::MutexGuard;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use serde::Serialize;
use sparekey_engine::browser::protocol::Refusal;
use sparekey_engine::browser::{Answer, Question};
use sparekey_engine::crypto::Id;
use ts_rs::TS;

use crate::desktop::hold;
use crate::desktop::windows::{self, Order};
use crate::shell::{Result, Shell};

const MOST_WAITING: usize = 8;
const PATIENCE: Duration = Duration::from_mins(2);

#[derive(Clone, Serialize, TS)]
pub struct Asked {
    id: Id,
    question: Question,
    /// Each is told if the user allows it, and dropped otherwise.
    #[serde(skip)]
    askers: Vec<Sender<()>>,
}

/// Waits for the user. The frames of a page, which ask the same thing, share one question.
pub(super) fn ask(shell: &Shell, question: Question) -> std::result::Result<(), Refusal> {
    let (asker, allowed) = mpsc::channel();
    let mut waiting = queue(shell);
    let id = if let Some(same) = waiting.iter_mut().find(|asked| asked.question == question) {
        same.askers.push(asker);
        same.id
    } else if waiting.len() < MOST_WAITING {
        let id = Id::random();
        waiting.push(Asked { id, question, askers: vec![asker] });
        id
    } else {
        return Err(Refusal::Busy);
    };
    drop(waiting);
    // A lock just now has already cleared the queue, and would miss this one.
    if shell.engine().is_unlocked() {
        shell.emit("browser-question", ());
        windows::order(shell, Order::ShowForBrowser);
    } else {
        withdraw(shell, |_| true);
    }
    let outcome = allowed.recv_timeout(PATIENCE).or(Err(Refusal::Denied));
    withdraw(shell, |asked| asked.id == id);
    outcome
}

pub fn first(shell: &Shell) -> Option<Asked> {
    queue(shell).first().cloned()
}

/// After an error the question stays, to be answered again.
pub fn answer(shell: &Shell, id: Id, answer: Answer) -> Result<()> {
    let question = queue(shell).iter().find(|asked| asked.id == id).map(|it| it.question.clone());
    let Some(question) = question else { return Ok(()) };
    shell.engine().settle_browser_question(&question, &answer)?;
    let answered = withdraw(shell, |asked| asked.id == id);
    for asker in answered.iter().filter(|_| answer.allow).flat_map(|asked| &asked.askers) {
        // It may have just given up.
        let _ = asker.send(());
    }
    Ok(())
}

pub fn dismiss_all(shell: &Shell) {
    withdraw(shell, |_| true);
}

fn withdraw(shell: &Shell, which: impl Fn(&Asked) -> bool) -> Vec<Asked> {
    let withdrawn: Vec<_> = queue(shell).extract_if(.., |asked| which(asked)).collect();
    if !withdrawn.is_empty() {
        shell.emit("browser-question", ());
        windows::order(shell, Order::QuestionSettled);
    }
    withdrawn
}

fn queue(shell: &Shell) -> MutexGuard<'_, Vec<Asked>> {
    hold(&super::state(shell).questions)
}
