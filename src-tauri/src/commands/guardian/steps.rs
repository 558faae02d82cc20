//! The wizard's steps, on the recovery or rehearsal under way.

use serde::Serialize;
use sparekey_engine::guardian::{CodeSent, Gates, Released, WaitOutcome, WaitStatus};

use crate::{
    commands::recovery::with_attempt,
    shell::{Result, Secret, Shell, ShellError},
};

#[derive(Serialize, ts_rs::TS)]
#[serde(tag = "state", rename_all = "camelCase")]
pub enum WaitProgress {
    NotStarted,
    Running { wait: WaitStatus },
    Over,
}

pub fn gates(shell: &Shell) -> Result<Gates> {
    with_attempt(shell, |attempt| Ok(attempt.gates()))
}

pub fn accept(shell: &Shell, released: Released) -> Result<()> {
    with_attempt(shell, |attempt| attempt.accept(released))
}

pub fn use_device(shell: &Shell) -> Result<()> {
    accept(shell, gates(shell)?.this_device()?)
}

pub fn send_code(shell: &Shell, address: String) -> Result<CodeSent> {
    gates(shell)?.send_code(&address)
}

pub fn redeem_code(shell: &Shell, code: Secret) -> Result<()> {
    accept(shell, gates(shell)?.redeem_code(code.expose())?)
}

pub fn check_wait(shell: &Shell) -> Result<WaitProgress> {
    let gates = gates(shell)?;
    match gates.check_wait()? {
        WaitOutcome::NotStarted => Ok(WaitProgress::NotStarted),
        WaitOutcome::Running(wait) => {
            sit_out(shell, gates).map(|()| WaitProgress::Running { wait })
        }
        WaitOutcome::Over(released) => accept(shell, released).map(|()| WaitProgress::Over),
    }
}

pub fn start_wait(shell: &Shell) -> Result<WaitStatus> {
    let gates = gates(shell)?;
    let wait = gates.start_wait()?;
    sit_out(shell, gates).map(|()| wait)
}

pub fn withdraw_wait(shell: &Shell) -> Result<()> {
    shell.with_state(|kept: &mut Option<Gates>| {
        kept.as_ref().ok_or(ShellError::NoChange)?.withdraw_wait()
    })
}

/// Keeps the proof, which can withdraw the request, and drops the factors, which open things.
fn sit_out(shell: &Shell, gates: Gates) -> Result<()> {
    shell.with_state(|kept| *kept = Some(gates));
    with_attempt(shell, |attempt| attempt.forget_factors())
}
