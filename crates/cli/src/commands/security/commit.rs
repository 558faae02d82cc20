//! The last steps of every security change: review it, hand over its new secrets, and save it.

use std::io::{self, IsTerminal};

use serde_json::{Map, Value, json};
use sparekey_engine::{Change, Done, Error, PapersShown, Reviewed};

use super::{new_secrets::NewSecrets, sheets::SheetsOption};
use crate::{
    context::Context,
    error::{CliError, Result},
    input::Terminal,
    output::{count, note},
    warnings,
};

const NOT_IN_EFFECT: &str =
    "What was just printed is not in effect. Throw it away, and keep what you had.";
const BOTH_STAND: &str =
    "Keep both the new and the old until you have run `sparekey-cli recovery confirm`.";

/// How a change is put to the user.
#[derive(Default)]
pub struct Handover {
    pub sheets: SheetsOption,
    /// The key as two halves, and never whole.
    pub halves: bool,
    /// What the command's JSON has whether or not there are new secrets.
    pub members: Map<String, Value>,
    /// To be confirmed once the consequences have been shown.
    pub question: Option<&'static str>,
}

impl Handover {
    pub fn with(sheets: SheetsOption) -> Self {
        Self { sheets, ..Self::default() }
    }

    pub fn commit(&self, context: &mut Context, mut change: Change) -> Result {
        change.issue_required()?;
        change.check()?;
        if context.engine.is_unlocked() {
            for answer in context.engine.consequences(&change) {
                note(format!("warning: After this change: {}. {}", answer.question, answer.text));
            }
        }
        self.question.map_or(Ok(()), |question| context.input.confirm(question))?;
        let reviewed = change.finish_review(&mut context.engine)?;
        if reviewed.change().issued().kinds().is_empty() {
            let done = reviewed.save(&mut context.engine)?;
            report(context, &done)?;
            let mut json = self.members.clone();
            json.extend((!done.advice.is_empty()).then(|| ("advice".into(), json!(done.advice))));
            return context.output.result(&json, || None::<&str>);
        }

        let secrets = NewSecrets::prepare(&context.engine, reviewed.change(), self)?;
        // A script has its secrets once they are printed. A person is asked before any are retired.
        let person = context.input.terminal_for_questions().filter(|_| reviewed.change().rotates());
        let done = match person {
            Some(terminal) => with_a_person(context, terminal, reviewed, secrets)?,
            None => {
                secrets.print(context.output)?;
                let (done, secrets) = or_disown(reviewed.save(&mut context.engine), secrets)?;
                secrets.name_sheets();
                secrets.keep();
                done
            }
        };
        report(context, &done)
    }
}

fn with_a_person(
    context: &mut Context,
    terminal: Terminal,
    reviewed: Reviewed,
    secrets: NewSecrets,
) -> Result<Done> {
    // What is on a screen may be copied at once, so it works first. A file or pipe may refuse
    // it, and then nothing must have changed.
    let (shown, secrets) = if io::stdout().is_terminal() {
        let shown = reviewed.show_papers(&mut context.engine)?;
        if let Err(error) = secrets.print(context.output) {
            return Err(discard(context, shown, error));
        }
        (shown, secrets)
    } else {
        secrets.print(context.output)?;
        or_disown(reviewed.show_papers(&mut context.engine), secrets)?
    };
    secrets.name_sheets();
    note(match (shown.work_already(), shown.is_saved()) {
        (true, _) => {
            "That works already, and so does what you had. If you stop here, both go on working."
        }
        (_, true) => {
            "That does not work yet on routes that take the guardian, which could not be told. Keep what you had as well."
        }
        _ => "That does not work yet. Unless you answer yes, throw it away and keep what you had.",
    });
    match terminal.agrees("Have you saved that? What it replaces will stop working.") {
        Ok(true) => {}
        Err(error) if shown.is_saved() => return Err(leave_both(secrets, error)),
        answer => {
            return Err(discard(context, shown, answer.err().unwrap_or(CliError::Declined.into())));
        }
    }
    match shown.confirm(&mut context.engine) {
        Err(stopped) if stopped.state.is_saved() && stopped.error.code != "papers_overtaken" => {
            Err(leave_both(secrets, stopped.error))
        }
        confirmed => {
            let (done, secrets) = or_disown(confirmed, secrets)?;
            secrets.keep();
            Ok(done)
        }
    }
}

/// For a save that follows the printing.
fn or_disown<T>(
    saved: std::result::Result<T, impl Into<Error>>,
    secrets: NewSecrets,
) -> Result<(T, NewSecrets)> {
    match saved.map_err(Into::into) {
        Ok(saved) => Ok((saved, secrets)),
        // Either set may be the one in effect, as its message says.
        Err(error) if error.code == "save_unconfirmed" => {
            secrets.name_sheets();
            secrets.keep();
            Err(error)
        }
        Err(error) => {
            note(NOT_IN_EFFECT);
            Err(error)
        }
    }
}

fn leave_both(secrets: NewSecrets, error: Error) -> Error {
    secrets.keep();
    note(BOTH_STAND);
    error
}

/// Returns the error to end with. `cause` says that nothing was changed, so it serves only then.
fn discard(context: &mut Context, shown: PapersShown, cause: Error) -> Error {
    match shown.discard(&mut context.engine) {
        Ok(None) => {
            note(NOT_IN_EFFECT);
            cause
        }
        Ok(Some(done)) => {
            note(NOT_IN_EFFECT);
            done.steps.iter().for_each(|step| note(&step.text));
            warnings::of_lags(&done.places);
            let has_new_password = done.steps.iter().any(|step| step.event == "password_changed");
            let also = if has_new_password { ", and so does the new master password" } else { "" };
            CliError::PapersDiscarded(also).into()
        }
        Err(stopped) => {
            note(
                "What was just printed could not be discarded, and still works. Destroy it, and run `sparekey-cli recovery confirm --keep-old`.",
            );
            stopped.error
        }
    }
}

fn report(context: &Context, done: &Done) -> Result {
    for step in &done.steps {
        note(&step.text);
    }
    if done.steps.is_empty() {
        note("That is how it was already.");
    }
    for advice in &done.advice {
        match done.places.lagging.iter().find(|lag| lag.text == *advice) {
            Some(lag) => note(format!("warning: {}", warnings::lag_text(lag))),
            None => note(advice),
        }
    }
    if done.rotated {
        note(
            "Copies of the vault made before now still open the old way, and show the old contents.",
        );
        let outdated = context.engine.vault()?.outdated_backups().len();
        if outdated > 0 && done.places.are_settled() {
            note(format!(
                "`sparekey-cli backups prune` deletes {} of that kind.",
                count(outdated, "backup")
            ));
        }
    }
    Ok(())
}
