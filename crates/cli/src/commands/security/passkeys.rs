//! `recovery passkey`. Passkeys are listed and removed like any other factor.

use sparekey_engine::recovery::FactorKind;

use super::{
    commit::Handover,
    factors::{Switch, find},
};
use crate::{
    context::Context,
    error::{CliError, Result},
    input::browser_ceremony,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a passkey, in your web browser
    Add {
        /// What to call it
        name: String,
        /// Let it open the vault by itself, like the master password
        #[arg(long)]
        unlocks: bool,
    },
    /// Give a passkey another name
    Rename {
        /// Its name or id
        passkey: String,
        /// What to call it from now on
        new_name: String,
    },
    /// Let a passkey open the vault by itself, or stop
    Unlocks {
        /// Its name or id
        passkey: String,
        switch: Switch,
    },
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        let wants_unlocking = matches!(
            self,
            Self::Add { unlocks: true, .. } | Self::Unlocks { switch: Switch::On, .. }
        );
        if wants_unlocking && !change.setup().policy.lets_passkeys_unlock() {
            let advice =
                "A passkey cannot unlock by itself while recovery takes more than one factor.";
            return Err(CliError::Usage(advice).into());
        }
        let passkey_called = |name: &str| find(change.setup().of_kind(FactorKind::Passkey), name);
        match self {
            Self::Add { name, unlocks } => {
                let created = change.passkeys().create_another(browser_ceremony())?;
                context.engine.enrol_passkey(&mut change, &name, created, unlocks)?;
            }
            Self::Rename { passkey, new_name } => {
                let id = passkey_called(&passkey)?;
                change.rename_factor(id, &new_name)?;
            }
            Self::Unlocks { passkey, switch } => {
                let id = passkey_called(&passkey)?;
                change.set_passkey_unlocks(id, switch == Switch::On)?;
            }
        }
        Handover::default().commit(context, change)
    }
}
