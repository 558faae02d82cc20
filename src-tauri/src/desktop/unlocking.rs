//! Quick unlock as both windows use it. The engine is let go while the user is in the browser.

use std::sync::Mutex;

use sparekey_engine::quick_unlock::{Method, Proof};
use sparekey_platform::passkey_browser::{Cancel, Ceremony};

use super::hold;
use crate::shell::{Result, Secret, Shell};

static LATEST_CEREMONY: Mutex<Option<Cancel>> = Mutex::new(None);

pub fn enable_quick_unlock(
    shell: &Shell,
    password: Secret,
    method: Method,
    pin: Secret,
    days: u32,
) -> Result<()> {
    let proof = prove(method, pin, || {
        // A mistyped password should not leave an unused passkey behind.
        shell.engine().check_password(&password)?;
        Proof::new_passkey(ceremony())
    })?;
    shell.engine().enable_quick_unlock(&password, &proof, days)
}

pub fn unlock_quickly(shell: &Shell, method: Method, pin: Secret) -> Result<()> {
    let path = shell.vault_path()?;
    let proof = prove(method, pin, || {
        let challenge = shell.engine().quick_unlock_challenge(&path)?;
        challenge.answer(ceremony())
    })?;
    shell.engine().quick_unlock(&path, &proof)
}

pub fn cancel_passkey(_: &Shell) -> Result<()> {
    hold(&LATEST_CEREMONY).take().inspect(Cancel::cancel);
    Ok(())
}

fn prove(method: Method, pin: Secret, passkey: impl FnOnce() -> Result<Proof>) -> Result<Proof> {
    match method {
        Method::Pin => Ok(Proof::Pin(pin)),
        Method::Passkey => passkey(),
        Method::NoPrompt => Ok(Proof::NoPrompt),
    }
}

fn ceremony() -> Ceremony {
    let ceremony = Ceremony::default();
    hold(&LATEST_CEREMONY).replace(ceremony.canceller()).inspect(Cancel::cancel);
    ceremony
}
