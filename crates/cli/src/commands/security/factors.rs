//! Setting up, replacing and removing recovery factors.

use std::path::PathBuf;

use sparekey_engine::{
    recovery::{Factor, FactorKind, KeyForm, Level, Policy},
    vault::Id,
};

use super::{commit::Handover, sheets::SheetsOption};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::note,
};

#[derive(clap::Args)]
pub struct Key {
    #[command(flatten)]
    form: Form,
    #[command(flatten)]
    sheets: SheetsOption,
}

#[derive(clap::Args)]
pub struct Kit {
    /// Where to save the PDF. The key is never stored, so a kit always has a new one
    folder: PathBuf,
    #[command(flatten)]
    form: Form,
}

#[derive(clap::Args)]
struct Form {
    /// Make the key 64 hexadecimal digits
    #[arg(long)]
    hex: bool,
    /// Give the key as two halves, to be kept apart; either alone reveals nothing
    #[arg(long)]
    halves: bool,
}

impl Key {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        change.issue_key(if self.form.hex { KeyForm::Hex } else { KeyForm::default() })?;
        Handover { halves: self.form.halves, ..Handover::with(self.sheets) }.commit(context, change)
    }
}

impl Kit {
    pub fn run(self, context: &mut Context) -> Result {
        Key { form: self.form, sheets: SheetsOption { folder: Some(self.folder) } }.run(context)
    }
}

#[derive(clap::Args)]
pub struct Trustees {
    /// How many shares to make: 2 to 16 [default: one for each --name]
    #[arg(long, value_name = "N", required_unless_present = "names")]
    shares: Option<u8>,
    /// How many of them it takes: at least 2
    #[arg(long, value_name = "K")]
    threshold: u8,
    /// Who holds a share; repeat it for each, in order
    #[arg(long = "name", value_name = "NAME")]
    names: Vec<String>,
    #[command(flatten)]
    sheets: SheetsOption,
}

impl Trustees {
    pub fn run(mut self, context: &mut Context) -> Result {
        let shares = self.shares.map_or(self.names.len(), usize::from);
        if shares < self.names.len() {
            return Err(CliError::Usage("There are more names than shares. Raise --shares.").into());
        }
        self.names.resize(shares, String::new());
        let mut change = context.begin_change()?;
        change.issue_shares(&self.names, self.threshold)?;
        Handover::with(self.sheets).commit(context, change)
    }
}

#[derive(clap::Args)]
pub struct Codes {
    #[command(flatten)]
    sheets: SheetsOption,
}

impl Codes {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        change.issue_codes()?;
        if !change.setup().routes().iter().any(|route| route.contains(&FactorKind::OneTimeCode)) {
            note(
                "Codes never open the vault alone, and no route needs one yet: see `sparekey-cli recovery further-factor`.",
            );
        }
        Handover::with(self.sheets).commit(context, change)
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Switch {
    On,
    Off,
}

#[derive(clap::Args)]
pub struct FurtherFactor {
    /// Turning it on replaces the key and the shares, which would still open old copies alone
    switch: Switch,
    #[command(flatten)]
    sheets: SheetsOption,
}

impl FurtherFactor {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        let policy = change.setup().policy;
        if policy.level != Level::Offline {
            let advice = "This applies to the Offline level only. Change the level with `sparekey-cli recovery level`.";
            return Err(CliError::Usage(advice).into());
        }
        change.set_policy(Policy { further_factor: self.switch == Switch::On, ..policy });
        Handover::with(self.sheets).commit(context, change)
    }
}

#[derive(clap::Args)]
pub struct Remove {
    /// "key", "trustees", "codes", or a name or id from `recovery status`
    factor: String,
}

impl Remove {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        let first_of =
            |kind| change.setup().of_kind(kind).next().map(Factor::id).ok_or(UNKNOWN_FACTOR);
        // The guardian's own secrets go with the level, not by hand.
        let is_removable =
            |factor: &&Factor| !matches!(factor.kind(), FactorKind::Email | FactorKind::Wait);
        let id = match self.factor.as_str() {
            "key" => first_of(FactorKind::RecoveryKey)?,
            "trustees" => first_of(FactorKind::Trustees)?,
            "codes" => first_of(FactorKind::OneTimeCode)?,
            name => find(change.setup().factors().filter(is_removable), name)?,
        };
        change.remove_factor(id)?;
        let question = Some("Remove it? It cannot be put back.");
        Handover { question, ..Handover::default() }.commit(context, change)
    }
}

const UNKNOWN_FACTOR: CliError = CliError::NotListed { what: "factor", command: "recovery status" };

/// The one factor with that name or id.
pub fn find<'a>(factors: impl Iterator<Item = &'a Factor>, name: &str) -> Result<Id> {
    let fits = |factor: &&Factor| {
        factor.id().to_string() == name || (!name.is_empty() && factor.name == name)
    };
    match factors.filter(fits).collect::<Vec<_>>()[..] {
        [] => Err(UNKNOWN_FACTOR.into()),
        [factor] => Ok(factor.id()),
        _ => Err(CliError::Usage(
            "Several factors have that name. Give the id from `recovery status`.",
        )
        .into()),
    }
}
