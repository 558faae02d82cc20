//! `recover`.

use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::{
    Change, Gathering,
    recovery::FactorKind,
    sync::{SyncQuestion, sync_everywhere},
};

use super::{
    commit::Handover,
    gather::{Factors, ask_for_the_rest, list_ways},
    password::{Protection, choose_password},
    sheets::SheetsOption,
    status::review_factors,
};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::note,
};

const PASSWORD_OPTION: &str = "--new-password-file";

#[derive(clap::Args)]
pub struct Recover {
    #[command(flatten)]
    factors: Factors,
    /// Read the new master password from this file
    #[arg(long, value_name = "FILE")]
    new_password_file: Option<PathBuf>,
    /// If shares were used, make new ones for the same trustees
    #[arg(long)]
    replace_shares: bool,
    /// The factors are for the copy that `sync` cannot open; the master password opens this one
    #[arg(long)]
    held_copy: bool,
    #[command(flatten)]
    protection: Protection,
    #[command(flatten)]
    sheets: SheetsOption,
}

impl Recover {
    pub fn run(self, context: &mut Context) -> Result {
        let profile = self.protection.profile()?;
        if self.new_password_file.is_none() && context.input.terminal().is_none() {
            let what = "new master password";
            return Err(CliError::SecretNeeded { what, option: PASSWORD_OPTION }.into());
        }
        let is_copy = !self.held_copy && context.vault_is_a_backup();
        let gathering = self.gather(context, is_copy)?;
        let mut change = open(context, &gathering)?;
        drop(gathering);
        self.protection.apply(profile, &mut change)?;
        fit_profile(context, &mut change)?;
        self.set_password(context, &mut change)?;
        let used_shares = change.recovered_with().contains(&FactorKind::Trustees);
        let replaces_shares = used_shares && self.replaces_shares(context)?;
        if replaces_shares {
            change.reissue_shares()?;
        }

        let mut handover = Handover::with(self.sheets);
        handover.members.insert("recovery_key".into(), json!(null));
        if is_copy {
            let file = change.location().path().to_string_lossy();
            note(format!("That backup is left as it is. The vault goes on at {file}."));
            handover.members.insert("file".into(), json!(file));
        }
        handover.commit(context, change)?;
        if used_shares && !replaces_shares {
            note(
                "The shares that were brought together still work. Replace them with `sparekey-cli recovery trustees`.",
            );
        }
        context.warn_of_open_matters()?;
        review_factors(context)
    }

    fn gather(&self, context: &mut Context, is_copy: bool) -> Result<Gathering> {
        let mut gathering = if self.held_copy {
            begin_on_held_copy(context)?
        } else if is_copy {
            Gathering::recover_from_copy(&mut context.engine, &context.vault_path)?
        } else {
            Gathering::recover(&mut context.engine, &context.vault_path)?
        };
        for why in gathering.progress().unreached {
            note(format!("warning: A newer copy of the vault may be out of reach. {why}"));
        }
        for refusal in self.factors.add_given(context, &mut gathering)? {
            note(format!("warning: {refusal}"));
        }
        ask_for_the_rest(context, &mut gathering)?;
        if !gathering.progress().complete && context.input.terminal().is_none() {
            list_ways(&gathering);
        }
        Ok(gathering)
    }

    /// A person whose choice is refused chooses again, since an email code or a wait was spent.
    fn set_password(&self, context: &mut Context, change: &mut Change) -> Result {
        let file = self.new_password_file.as_deref();
        let typed = |context: &mut Context| choose_password(context, file, PASSWORD_OPTION);
        loop {
            match typed(context).and_then(|password| change.set_password(&password)) {
                Err(refusal)
                    if file.is_none()
                        && matches!(refusal.code, "entries_differ" | "password_too_weak") =>
                {
                    note(refusal);
                }
                outcome => return outcome,
            }
        }
    }

    fn replaces_shares(&self, context: &Context) -> Result<bool> {
        let question = "Whoever saw those shares together could use them again. Make new ones?";
        match context.input.terminal_for_questions() {
            Some(terminal) if !self.replace_shares => terminal.agrees(question),
            _ => Ok(self.replace_shares),
        }
    }
}

fn begin_on_held_copy(context: &mut Context) -> Result<Gathering> {
    let password = context.unlock_to_read()?;
    let synced = sync_everywhere(&mut context.engine, Some(&password));
    if !matches!(context.engine.sync_question()?, Some(SyncQuestion::Password { .. })) {
        synced?;
        let advice = "Sync holds no copy with another password. Run `sparekey-cli sync`, or recover without --held-copy.";
        return Err(CliError::Usage(advice).into());
    }
    let gathering = Gathering::recover_held_copy(&mut context.engine)?;
    // The recovery opens the file anew.
    context.engine.lock();
    Ok(gathering)
}

fn open(context: &Context, gathering: &Gathering) -> Result<Change> {
    match gathering.open(false) {
        Err(doubt) if doubt.code == "copy_not_opened" => {
            note(format!("warning: {doubt}"));
            context.input.confirm("Go on without that copy?")?;
            gathering.open(true)
        }
        outcome => outcome,
    }
}

fn fit_profile(context: &Context, change: &mut Change) -> Result {
    let Some(profile) = change.profile_that_fits() else { return Ok(()) };
    let name = format!("{profile:?}").to_lowercase();
    note(format!(
        "warning: The password's profile needs more memory than this computer has free. \
         --profile {name} fits, and `sparekey-cli passwd --profile` can raise it again later."
    ));
    context.input.confirm(&format!("Use the {name} profile?"))?;
    change.set_profile(profile)
}
