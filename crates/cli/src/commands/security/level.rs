//! `recovery level`.

use sparekey_engine::{
    guardian::LevelChoice,
    recovery::{self, FactorKind},
};

use super::{commit::Handover, factors::Switch, sheets::SheetsOption, status::route_name};
use crate::{context::Context, error::Result, output::note};

#[derive(clap::Args)]
pub struct Level {
    level: LevelName,
    /// A route that needs no guardian and no mailbox [default: on, unless you turned it off]
    #[arg(long, value_name = "SWITCH")]
    spare_route: Option<Switch>,
    /// Make every route but the spare one wait, so that you can cancel it [default: as it is]
    #[arg(long, value_name = "SWITCH")]
    wait: Option<Switch>,
    /// Let the trustees recover by themselves after the wait [default: as it is]
    #[arg(long, value_name = "SWITCH")]
    heirs: Option<Switch>,
    /// How long the wait is: 1 to 720 [default: as it is]
    #[arg(long, value_name = "HOURS", value_parser = clap::value_parser!(u16).range(1..=720))]
    wait_hours: Option<u16>,
    /// Accept that at level 1 anyone signed in to this computer's account can open the vault
    #[arg(long)]
    accept_device_risk: bool,
    /// Accept that without the spare route a lost guardian ends all recovery
    #[arg(long)]
    accept_no_spare_route: bool,
    /// Your email address again, if the guardian kept only a fingerprint of it
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
    #[command(flatten)]
    sheets: SheetsOption,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LevelName {
    Offline,
    #[value(name = "1")]
    One,
    #[value(name = "2")]
    Two,
    #[value(name = "3")]
    Three,
}

impl Level {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        let (guardian, policy) = (context.engine.guardian()?, change.setup().policy);
        let had_the_choice = policy.level != recovery::Level::Offline || policy.wait;
        let is_on = |switch: Option<Switch>, now| switch.map_or(now, |it| it == Switch::On);
        // A keychain that stays locked shows in the overview, and stops only what needs it.
        if change.setup().has(FactorKind::Email) || change.setup().has(FactorKind::Wait) {
            let _ = guardian.wake_keychain();
        }
        let overview = guardian.overview();
        let mut choice = LevelChoice {
            level: match self.level {
                LevelName::Offline => recovery::Level::Offline,
                LevelName::One => recovery::Level::One,
                LevelName::Two => recovery::Level::Two,
                LevelName::Three => recovery::Level::Three,
            },
            spare_route: is_on(self.spare_route, policy.spare_route || !had_the_choice),
            wait: is_on(self.wait, policy.wait),
            heirs: is_on(self.heirs, policy.heirs),
            wait_seconds: self.wait_hours.map_or(overview.wait_seconds, |it| i64::from(it) * 3600),
            accepts_device_risk: self.accept_device_risk,
            accepts_no_spare_route: self.accept_no_spare_route,
        };
        if let Some(address) = self.email.as_ref().filter(|_| overview.hosted_by.is_none()) {
            guardian.restate_address(&mut change, address)?;
        }
        while let Err(refusal) = context.engine.choose_level(&mut change, choice, &overview) {
            let accepted = match refusal.code {
                "device_risk_unacknowledged" => &mut choice.accepts_device_risk,
                "no_spare_route_unacknowledged" => &mut choice.accepts_no_spare_route,
                _ => return Err(refusal),
            };
            note(format!("warning: {refusal}"));
            context.input.confirm("Do you accept that?")?;
            *accepted = true;
        }
        note("At that level, any one of these opens the vault:");
        change.setup().routes().iter().for_each(|route| note(format!("  {}", route_name(route))));
        Handover::with(self.sheets).commit(context, change)
    }
}
