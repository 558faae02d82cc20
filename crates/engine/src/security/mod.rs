//! Creating a vault, changing what protects it, and recovering it.
//!
//! Each goes through the same states, one type for each:
//!
//! [`Gathering`] → [`Change`] → [`Reviewed`] → [`PapersShown`] → [`Done`]
//!
//! A recovery starts at the first, and any other change at the second, with
//! [`begin_change_on_newest`]. That way starts from the newest copy in reach and ends by sending the
//! result to every place. [`Engine::begin_change`], [`Engine::begin_recovery`] and
//! [`Engine::commit`] are the parts of it that touch only this computer's file and the guardian.

mod attempt;
mod change;
mod commit;
mod flow;
mod fork;
mod gathering;
mod issuing;
mod newest;
mod opening;
mod steps;

pub use attempt::Attempt;
pub use change::Change;
pub use commit::Committed;
pub use flow::{Done, PapersShown, Reviewed, Stopped};
pub(crate) use fork::Fork;
pub use gathering::{Gathering, Progress, Way};
pub use issuing::Issued;
pub use newest::begin_change_on_newest;
use serde::Serialize;
use sparekey_recovery::Setup;
use sparekey_vault::{RECOVERY_SECTION, Snapshot, Vault};
pub use steps::Step;
pub(crate) use steps::subject;

use crate::{Engine, Error};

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

pub(crate) fn setup_of_copy(copy: &Snapshot) -> Result<Setup, Error> {
    Ok(copy.section(RECOVERY_SECTION)?.ok_or(sparekey_recovery::Error::RoutesUnreadable)?)
}
