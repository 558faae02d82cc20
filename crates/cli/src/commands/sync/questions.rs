//! Answering what sync cannot decide: another password, a fork, and edits under a replaced key.

use std::path::Path;

use serde_json::json;
use sparekey_engine::{
    Change, Class, begin_change_on_newest,
    crypto::SecretText,
    recovery::{FactorKind, KeyForm, Level, Policy},
    sync::{Difference, DifferenceKind, SyncQuestion},
};

use super::{places_json, sync_all};
use crate::{
    commands::security::Handover,
    context::Context,
    error::Result,
    output::{date, note, table},
};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Side {
    Mine,
    Theirs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Verdict {
    List,
    Merge,
    Discard,
}

/// Returns the password that opened a copy which this vault's own did not.
pub fn open_held_copy(context: &mut Context, file: Option<&Path>) -> Result<Option<SecretText>> {
    let Some(SyncQuestion::Password { source }) = context.engine.sync_question()? else {
        return Ok(None);
    };
    let what = "master password of that copy";
    let password = match (file, context.input.terminal_for_questions()) {
        (Some(_), _) => context.input.secret(file, what, "--source-password-file")?,
        (None, Some(terminal)) => {
            note(format!("The copy at {source} has another master password."));
            terminal.ask_secret(&format!("{what} (Enter to stop)"))?
        }
        (None, None) => return Ok(None),
    };
    if password.expose().is_empty() {
        return Ok(None);
    }
    context.engine.open_held_copy(&source, &password).map_err(|mut error| {
        error.message = format!("{source}: {error}");
        error
    })?;
    Ok(Some(password))
}

/// Either of the passwords that were given may be that of the side which stays.
pub fn begin_join(
    context: &mut Context,
    source: &str,
    side: Side,
    (first, second): (&SecretText, Option<&SecretText>),
) -> Result<Change> {
    let mut begin =
        |password| context.engine.begin_joining_fork(source, password, side == Side::Theirs);
    match (begin(first), second) {
        (Err(error), Some(second)) if error.class == Class::WrongSecret => begin(second),
        (outcome, _) => outcome,
    }
}

pub fn add_spare_route(change: &mut Change) -> Result {
    let policy = change.setup().policy;
    // Otherwise no route takes the guardian.
    if policy.level != Level::Offline || policy.wait {
        change.set_policy(Policy { spare_route: true, ..policy });
        if !change.setup().has(FactorKind::RecoveryKey) {
            change.issue_key(KeyForm::default())?;
        }
        if !change.setup().has(FactorKind::OneTimeCode) {
            change.issue_codes()?;
        }
    }
    Ok(())
}

pub fn review(context: &mut Context, password: &SecretText, verdict: Verdict) -> Result {
    let (name, save, differences) = match context.engine.sync_question()? {
        Some(SyncQuestion::Review { name, save, differences }) => (name, save, differences),
        Some(earlier) => return Err(earlier.as_error()),
        None if verdict == Verdict::List => {
            return context.output.done(&json!([]), "There is nothing to review.");
        }
        None => {
            note("There is nothing to review.");
            return sync_all(context, password);
        }
    };
    note(format!(
        "These changes were saved on {} at {}, under a key that has since been replaced. Anyone with the old password or papers could have made them.",
        save.saved_by,
        date(save.saved_at)
    ));
    let lines = table(differences.iter().map(|it| [kind_name(it).to_owned(), it.title.clone()]));
    if verdict == Verdict::List {
        context.output.result(&differences, || lines)?;
        note(
            "Take them with `sparekey-cli sync --review merge`, or drop them with `--review discard`.",
        );
        return Ok(());
    }
    lines.iter().for_each(|line| note(format!("  {line}")));
    let adds_a_way_in = differences.iter().any(|it| it.kind == DifferenceKind::WayInAdded);
    if verdict == Verdict::Merge && adds_a_way_in {
        context.input.confirm("Whoever holds those ways in can open the vault. Keep them?")?;
        let mut change = begin_change_on_newest(&mut context.engine, password)?;
        context.engine.begin_keeping_review(&name, &mut change)?;
        let members = places_json(context)?;
        Handover { members, ..Handover::default() }.commit(context, change)?;
        return context.warn_of_question();
    }
    context.engine.settle_review(&name, verdict == Verdict::Merge)?;
    note(if verdict == Verdict::Merge { "They were merged." } else { "They were discarded." });
    sync_all(context, password)
}

fn kind_name(difference: &Difference) -> &'static str {
    match difference.kind {
        DifferenceKind::Added => "added",
        DifferenceKind::PasswordChanged => "password changed",
        DifferenceKind::WebsiteChanged => "website changed",
        DifferenceKind::Changed => "changed",
        DifferenceKind::Deleted => "deleted",
        DifferenceKind::WayInAdded => "way in added",
    }
}
