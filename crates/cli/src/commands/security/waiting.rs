//! Ending a recovery that is waiting, and replacing what that disabled.

use std::time::Duration;

use serde_json::json;
use sparekey_engine::{Gathering, sync::sync_everywhere};

use super::{commit::Handover, gather::Factors, sheets::SheetsOption};
use crate::{context::Context, error::Result, output::note, warnings};

const PATIENCE: Duration = Duration::from_secs(30);
const NO_WAIT: &str = "No recovery is waiting.";

/// Like the lock screen it needs no password, unless the wait follows an earlier cancellation.
pub fn cancel(context: &mut Context) -> Result {
    let vault = context.vault_id()?;
    let probe = context.engine.probe_for_wait(vault, PATIENCE);
    if probe.wait.is_none() && probe.unasked.is_empty() {
        return context.output.done(&json!({ "cancelled": false }), NO_WAIT);
    }
    let is_protected = probe.wait.is_some_and(|wait| wait.protected);
    let as_owner = is_protected || context.password_file.is_some() || context.use_passkey;
    if as_owner {
        context.open_to_read()?;
    } else {
        warnings::of_wait(&probe);
    }
    note(
        "Cancelling disables the key or shares that started it, even if they are your own. You then need the master password to replace them.",
    );
    context.input.confirm("Cancel the recovery?")?;
    if as_owner {
        context.engine.guardian()?.cancel_wait()?;
        send_what_waited(context)?;
        let disabled = context.engine.guardian()?.overview().cancelled;
        disabled.into_iter().map(warnings::disabled_text).for_each(note);
    } else {
        context.engine.guardian_watch().cancel_wait(vault)?;
        note("Replace what started it with `sparekey-cli recovery replace-disabled`.");
    }
    // The keychain and the server may each have had one.
    context.warn_of_wait(vault);
    context.output.done(&json!({ "cancelled": true }), "The recovery was cancelled.")
}

#[derive(clap::Args)]
pub struct Withdraw {
    #[command(flatten)]
    factors: Factors,
}

impl Withdraw {
    pub fn run(self, context: &mut Context) -> Result {
        let vault = context.vault_id()?;
        let probe = context.engine.probe_for_wait(vault, PATIENCE);
        if probe.wait.is_none() && probe.unasked.is_empty() {
            return context.output.done(&json!({ "withdrawn": false }), NO_WAIT);
        }
        if self.factors.is_empty() {
            context.open_to_read()?;
            context.engine.guardian()?.withdraw_wait()?;
            send_what_waited(context)?;
        } else {
            let mut gathering = Gathering::recover(&mut context.engine, &context.vault_path)?;
            self.factors.add_given(context, &mut gathering)?.into_iter().try_for_each(Err)?;
            gathering.gates().withdraw_wait()?;
        }
        context.warn_of_wait(vault);
        let message = "The recovery was withdrawn. Nothing was disabled.";
        context.output.done(&json!({ "withdrawn": true }), message)
    }
}

#[derive(clap::Args)]
pub struct ReplaceDisabled {
    #[command(flatten)]
    sheets: SheetsOption,
}

impl ReplaceDisabled {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        let overview = context.engine.guardian()?.overview();
        overview.problem.clone().map_or(Ok(()), Err)?;
        context.engine.replace_cancelled(&mut change, &overview)?;
        Handover::with(self.sheets).commit(context, change)
    }
}

/// A frozen server took no change. This also notes a cancellation, should a restore undo it.
fn send_what_waited(context: &mut Context) -> Result {
    // A failure is in the record of places.
    let _ = sync_everywhere(&mut context.engine, None);
    warnings::of_lags(&context.engine.places()?);
    Ok(())
}
