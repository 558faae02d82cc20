//! Passkey ceremonies. Nothing is held while the user is in the browser.

use sparekey_engine::{
    crypto::Id,
    passkeys::{Cancel, Ceremony},
    recovery::FactorKind,
};

use super::with_attempt;
use crate::shell::{Result, Shell};

/// The ceremony in progress. It ends when replaced, and when the vault locks.
#[derive(Default)]
struct Running(Cancel);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

fn ceremony(shell: &Shell) -> Ceremony {
    let ceremony = Ceremony::default();
    shell.with_state(|running| *running = Running(ceremony.canceller()));
    ceremony
}

pub fn cancel_passkey(shell: &Shell) -> Result<()> {
    shell.with_state(|running| *running = Running::default());
    Ok(())
}

/// `alone` asks only for passkeys that need no other factor.
pub fn use_passkey(shell: &Shell, only: Option<Id>, alone: bool) -> Result<()> {
    let passkeys = with_attempt(shell, |gathering| {
        let attempt = gathering.attempt();
        Ok(if alone { attempt.unlocking_passkeys() } else { attempt.passkeys(only) })
    })?;
    let secret = passkeys.ask(ceremony(shell))?;
    with_attempt(shell, |gathering| gathering.add_passkey(&secret))
}

pub fn add_passkey(shell: &Shell, name: String, unlocks: bool) -> Result<()> {
    let enrolled = shell.with_change(|change| Ok(change.passkeys()))?;
    let created = enrolled.create_another(ceremony(shell))?;
    shell.with_change(|change| shell.engine().enrol_passkey(change, &name, created, unlocks))
}

pub fn can_unlock_with_passkey(shell: &Shell) -> Result<bool> {
    let path = shell.vault_path()?;
    Ok(!shell.engine().begin_recovery(&path)?.unlocking_passkeys().is_empty())
}

pub fn unlock_with_passkey(shell: &Shell) -> Result<()> {
    let path = shell.vault_path()?;
    let mut attempt = shell.engine().begin_recovery(&path)?;
    let secret = attempt.unlocking_passkeys().ask(ceremony(shell))?;
    attempt.factors.add_secret(FactorKind::Passkey, secret)?;
    shell.engine().unlock_with_passkey(&attempt)
}
