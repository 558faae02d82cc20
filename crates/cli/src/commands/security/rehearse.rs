//! `recovery rehearse`.

use serde_json::json;
use sparekey_engine::{Gathering, Progress, recovery};

use super::{
    gather::{Factors, ask_for_the_rest},
    status::route_name,
};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::note,
    warnings,
};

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
        let password = context.unlock_to_read()?;
        context.sync_or_warn(&password)?;
        let mut gathering = Gathering::rehearse(&mut context.engine)?;
        self.factors.add_given(context, &mut gathering)?.into_iter().try_for_each(Err)?;
        if !has_given {
            ask_for_the_rest(context, &mut gathering)?;
        }
        let (attempt, progress) = (gathering.attempt(), gathering.progress());
        let (worked, shares) = (attempt.factors.kinds(), &progress.shares.numbers);
        let opened = attempt.factors.vault_key().map(drop);
        if worked.is_empty() && shares.is_empty() {
            opened.clone()?;
        }
        if progress.disabled.is_empty() {
            context.engine.record_rehearsal(attempt)?;
        }
        warnings::of_lags(&context.engine.places()?);

        let verdict = verdict(&progress, opened);
        if context.output.is_json() && !progress.disabled.is_empty() {
            note(format!("warning: {verdict}"));
        }
        let json = json!({
            "worked": worked,
            "shares": shares,
            "complete": progress.complete && progress.disabled.is_empty(),
            "missing": attempt.factors.missing(),
            "disabled": progress.disabled,
        });
        context.output.result(&json, || {
            let right_shares = shares.iter().map(|number| format!("Share {number} is right."));
            let is_named = !worked.is_empty() && progress.disabled.is_empty();
            let kinds = is_named.then(|| format!("Worked: {}.", route_name(&worked)));
            right_shares.chain(kinds).chain([verdict])
        })
    }
}

fn verdict(progress: &Progress, opened: std::result::Result<(), recovery::Error>) -> String {
    let mut taken = (progress.ways.iter())
        .filter(|way| way.needs.iter().all(|kind| progress.held.contains(kind)));
    match opened {
        _ if !progress.disabled.is_empty() => {
            let texts = progress.disabled.iter().copied().map(warnings::disabled_text);
            texts.collect::<Vec<_>>().join(" ")
        }
        Err(gap) => gap.to_string(),
        Ok(()) if progress.complete => "That would get you back in. Nothing was spent.".to_owned(),
        Ok(()) => format!(
            "That is right, but it cannot work here now. {}",
            taken.find_map(|way| way.obstacle.as_deref()).unwrap_or_default()
        ),
    }
}
