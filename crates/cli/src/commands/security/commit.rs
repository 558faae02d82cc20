//! The last steps of every security change: print its new secrets, and only then save it.

use serde::Serialize;
use sparekey_engine::{
    Change, Committed, Issued,
    crypto::SecretText,
    recovery::{Half, RecoveryKey},
    sync::server::sync_with_server,
};

use super::sheets::{Sheets, SheetsOption};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::{count, note},
};

/// How a change is put to the user.
#[derive(Default)]
pub struct Handover {
    pub sheets: SheetsOption,
    /// The key as two halves, and never whole.
    pub halves: bool,
    /// `recover` promises this member even when it is null.
    pub always_names_key: bool,
    /// To be confirmed once the consequences have been shown.
    pub question: Option<&'static str>,
}

#[derive(Serialize)]
struct NewSecrets<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    recovery_key: Option<Option<&'a str>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    halves: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    shares: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    codes: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sheets: Vec<String>,
}

impl Handover {
    pub fn with(sheets: SheetsOption) -> Self {
        Self { sheets, ..Self::default() }
    }

    pub fn commit(&self, context: &mut Context, mut change: Change) -> Result {
        let issued = change.issue_required()?.clone();
        change.check()?;
        if context.engine.is_unlocked() {
            for answer in context.engine.consequences(&change) {
                note(format!("warning: After this change: {}. {}", answer.question, answer.text));
            }
        }
        self.question.map_or(Ok(()), |question| context.input.confirm(question))?;
        if issued.recovery_key.is_none() && issued.shares.is_empty() && issued.codes.is_empty() {
            let committed = context.engine.commit(&mut change)?;
            report(context, &committed)?;
            return context.output.result(&self.json(&issued, &[]), || None::<&str>);
        }

        let sheets = self.hand_over(context, &change)?;
        let saved = confirm_saved(context, change.rotates())
            .and_then(|()| context.engine.commit(&mut change));
        match &saved {
            // After an unconfirmed save either set may be the one in effect, as its message says.
            Err(error) if error.code != "save_unconfirmed" => {
                note(
                    "What was just printed is not in effect. Throw it away, and keep what you had.",
                );
            }
            _ => sheets.keep(),
        }
        report(context, &saved?)
    }

    fn hand_over(&self, context: &Context, change: &Change) -> Result<Sheets> {
        let issued = change.issued();
        let halves: Vec<SecretText> = match &issued.recovery_key {
            Some(key) if self.halves => {
                RecoveryKey::parse(key)?.halves().iter().map(Half::text).collect()
            }
            _ => Vec::new(),
        };
        let sheets = match &self.sheets.folder {
            Some(folder) => Sheets::save(&context.engine, change, &halves, folder)?,
            None => Sheets::default(),
        };
        let mut json = self.json(issued, &halves);
        json.sheets = sheets.paths().iter().map(|path| path.display().to_string()).collect();
        print(context, issued, &json).map(|()| sheets)
    }

    fn json<'a>(&self, issued: &'a Issued, halves: &'a [SecretText]) -> NewSecrets<'a> {
        let key =
            issued.recovery_key.as_ref().filter(|_| halves.is_empty()).map(SecretText::expose);
        NewSecrets {
            recovery_key: (key.is_some() || self.always_names_key).then_some(key),
            halves: halves.iter().map(SecretText::expose).collect(),
            shares: issued.shares.iter().map(|share| share.text.expose()).collect(),
            codes: issued.codes.iter().map(SecretText::expose).collect(),
            sheets: Vec::new(),
        }
    }
}

fn print(context: &Context, issued: &Issued, json: &NewSecrets) -> Result {
    let mut groups = Vec::new();
    if let Some(Some(key)) = json.recovery_key {
        let heading =
            "Your recovery key is shown only this once. Keep it on paper, away from the vault:";
        groups.push((heading.to_owned(), vec![key]));
    }
    for (number, half) in (1..).zip(&json.halves) {
        let heading = format!("Half {number} of your recovery key. Keep it apart from the other:");
        groups.push((heading, vec![*half]));
    }
    for share in &issued.shares {
        let holder = if share.trustee.is_empty() {
            String::new()
        } else {
            format!(", for {}", share.trustee)
        };
        let (number, count, threshold) = (share.number, share.count, share.threshold);
        let heading = format!("Share {number} of {count}{holder} ({threshold} are needed):");
        groups.push((heading, vec![share.text.expose()]));
    }
    if !json.codes.is_empty() {
        let heading = "Your one-time codes are shown only this once. Keep them apart from the key:";
        groups.push((heading.to_owned(), json.codes.clone()));
    }
    context.output.new_secrets(json, &groups)
}

/// A script has its secrets once they are printed. A person is asked.
fn confirm_saved(context: &Context, needed: bool) -> Result {
    let Some(terminal) = context.input.terminal_for_questions().filter(|_| needed) else {
        return Ok(());
    };
    let saved = terminal.agrees("Have you saved that? What it replaces will stop working.")?;
    if saved { Ok(()) } else { Err(CliError::Declined.into()) }
}

fn report(context: &mut Context, committed: &Committed) -> Result {
    for step in &committed.steps {
        note(&step.text);
    }
    if committed.steps.is_empty() {
        note("That is how it was already.");
    }
    // Until then the server answers to the old password, key and devices.
    if context.engine.server_status()?.is_some()
        && let Err(error) = sync_with_server(&mut context.engine)
    {
        note(format!(
            "warning: The server does not have this change yet. Run `sparekey-cli sync`. {error}"
        ));
    }
    if committed.rotated {
        note(
            "Copies of the vault made before now still open the old way, and show the old contents.",
        );
        let outdated = context.engine.vault()?.outdated_backups().len();
        if outdated > 0 {
            note(format!(
                "`sparekey-cli backups prune` deletes {} of that kind.",
                count(outdated, "backup")
            ));
        }
    }
    Ok(())
}
