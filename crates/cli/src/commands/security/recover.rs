//! `recover` and `recovery rehearse`.

use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::recovery::{self, FactorKind};

use super::{
    commit::Handover,
    gather::{Factors, ask_for_the_rest},
    password::choose_password,
    sheets::SheetsOption,
    status::{review_factors, route_name},
};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::note,
};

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
    #[command(flatten)]
    sheets: SheetsOption,
}

impl Recover {
    pub fn run(self, context: &mut Context) -> Result {
        let (file, option) = (self.new_password_file.as_deref(), "--new-password-file");
        if file.is_none() && context.input.terminal().is_none() {
            return Err(CliError::SecretNeeded { what: "new master password", option }.into());
        }
        context.warn_if_vault_is_a_backup();
        let mut attempt = context.engine.begin_recovery(&context.vault_path)?;
        for refusal in self.factors.add_given(context, &mut attempt)? {
            note(format!("warning: {refusal}"));
        }
        ask_for_the_rest(context, &mut attempt)?;

        let mut change = context.engine.finish_recovery(&attempt)?;
        change.set_password(&choose_password(context, file, option)?)?;
        let used_shares = change.recovered_with().contains(&FactorKind::Trustees);
        let replaces_shares = used_shares && self.replaces_shares(context)?;
        if replaces_shares {
            change.reissue_shares()?;
        }
        Handover { always_names_key: true, ..Handover::with(self.sheets) }
            .commit(context, change)?;
        if used_shares && !replaces_shares {
            note(
                "The shares that were brought together still work. Replace them with `sparekey-cli recovery trustees`.",
            );
        }
        review_factors(context)
    }

    fn replaces_shares(&self, context: &Context) -> Result<bool> {
        let question = "Whoever saw those shares together could use them again. Make new ones?";
        match context.input.terminal_for_questions() {
            Some(terminal) if !self.replace_shares => terminal.agrees(question),
            _ => Ok(self.replace_shares),
        }
    }
}

#[derive(clap::Args)]
pub struct Rehearse {
    #[command(flatten)]
    factors: Factors,
}

impl Rehearse {
    pub fn run(self, context: &mut Context) -> Result {
        let has_given = !self.factors.is_empty() || context.use_passkey;
        if !has_given && context.input.terminal().is_none() {
            return Err(CliError::Usage(
                "Give --key-file, --share-file, --code-file or --passkey to try.",
            )
            .into());
        }
        context.unlock_to_read()?;
        let mut attempt = context.engine.begin_rehearsal()?;
        if let Some(refusal) = self.factors.add_given(context, &mut attempt)?.into_iter().next() {
            return Err(refusal);
        }
        if !has_given {
            ask_for_the_rest(context, &mut attempt)?;
        }
        let (worked, shares) = (attempt.factors.kinds(), attempt.factors.share_progress().numbers);
        let opened = attempt.factors.vault_key().map(drop);
        if worked.is_empty() && shares.is_empty() {
            opened.clone()?;
        }
        context.engine.record_rehearsal(&attempt)?;

        let (complete, missing) = (opened.is_ok(), attempt.factors.missing());
        let json =
            json!({ "worked": worked, "shares": shares, "complete": complete, "missing": missing });
        context.output.result(&json, || {
            let right_shares = shares.iter().map(|number| format!("Share {number} is right."));
            let kinds = (!worked.is_empty()).then(|| format!("Worked: {}.", route_name(&worked)));
            let verdict = match &opened {
                Ok(()) => "That would get you back in. Nothing was spent.".to_owned(),
                Err(gap) => recovery::Error::to_string(gap),
            };
            right_shares.chain(kinds).chain([verdict])
        })
    }
}
