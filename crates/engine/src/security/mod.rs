//! Creating a vault, changing what protects it, and recovering it.
//!
//! All three stage a [`Change`] in memory. New secrets are shown while the old ones still work,
//! and one save then switches over, so an interruption at any point leaves a way in.

mod attempt;
mod change;
mod commit;
mod fork;
mod steps;

pub use attempt::Attempt;
pub use change::{Change, Issued};
pub use commit::Committed;
pub(crate) use fork::Fork;
use serde::Serialize;
use sparekey_recovery::Setup;
use sparekey_vault::Vault;
pub use steps::Step;

use crate::{Engine, Error};

const RECOVERY_SECTION: &str = "recovery";

impl Engine {
    /// The unlocked vault's factors and policy.
    pub fn recovery_setup(&self) -> Result<Setup, Error> {
        setup_of(self.vault()?)
    }

    /// Saves a section that was read from the vault as it is now, unless another program has saved
    /// settings since: they may include secrets that must stay.
    pub(crate) fn replace_section(
        &mut self,
        name: &str,
        section: &impl Serialize,
    ) -> Result<(), Error> {
        let revision = self.vault()?.security_revision();
        self.update(|transaction| {
            if transaction.security_revision() == revision {
                transaction.set_section(name, section);
            }
            Ok(())
        })
    }
}

fn setup_of(vault: &Vault) -> Result<Setup, Error> {
    Ok(vault.section(RECOVERY_SECTION)?.ok_or(sparekey_recovery::Error::RoutesUnreadable)?)
}
