//! Alerts and waiting recoveries, for as long as the app runs, locked or not.

use std::{thread, time::Duration};

use serde::Serialize;
use sparekey_engine::{
    Attempt,
    crypto::Id,
    guardian::{GuardianHost, Notice, Survey, Waiting, Watch},
    recovery::FactorKind,
};
use sparekey_platform::notice::{self, Action};

use super::settings::of_vault;
use crate::{
    desktop::windows::{self, Order},
    shell::{Result, Shell},
};

const POLL_EVERY: Duration = Duration::from_secs(2);

/// "Cancel recovery" was pressed on a desktop notice, and the window has yet to ask.
#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct CancelRequest {
    vault: Id,
    is_unlocked: bool,
}

pub fn watch(shell: &Shell) {
    let shell = shell.clone();
    thread::spawn(move || {
        let mut watch = new_watch(&shell);
        loop {
            if let Some(notices) = watch.poll() {
                notices.into_iter().for_each(|notice| show(&shell, notice));
                if let Some(tidings) = of_vault(&shell).ok().and_then(|guardian| guardian.tidings())
                {
                    // The guardian keeps what could not be recorded.
                    let _ = shell.engine().record_tidings(&tidings);
                }
                announce(&shell);
            }
            thread::sleep(POLL_EVERY);
        }
    });
}

pub fn announce(shell: &Shell) {
    shell.emit("guardian-changed", ());
}

fn new_watch(shell: &Shell) -> Watch {
    shell.engine().guardian_watch()
}

pub fn show(shell: &Shell, Notice { title, text, cancels }: Notice) {
    let shell = shell.clone();
    let action = cancels.map(|vault| Action {
        label: "Cancel recovery",
        run: Box::new(move || request_cancel(&shell, vault)),
    });
    notice::show(title.into(), text, action);
}

fn request_cancel(shell: &Shell, vault: Id) {
    let is_unlocked = shell.engine().vault().is_ok_and(|open| open.header().vault == vault);
    shell.with_state(|request| *request = Some(CancelRequest { vault, is_unlocked }));
    windows::order(shell, Order::OpenMain);
    shell.emit("cancel-requested", ());
}

pub fn take_cancel_request(shell: &Shell) -> Result<Option<CancelRequest>> {
    Ok(shell.with_state(Option::<CancelRequest>::take))
}

pub fn survey(shell: &Shell) -> Result<Survey> {
    let mut survey = new_watch(shell).survey();
    // A keychain holds no wait for a vault that has none, so its silence is no news.
    let has_no_wait =
        |attempt: Attempt| attempt.factors.sealed().of_kind(FactorKind::Wait).next().is_none();
    survey.unasked.retain(|unasked| {
        unasked.host == GuardianHost::Server
            || !attempt_on(shell, unasked.vault).is_some_and(has_no_wait)
    });
    Ok(survey)
}

/// A new attempt on the file of `vault`, if that is the chosen vault or a recent one.
pub fn attempt_on(shell: &Shell, vault: Id) -> Option<Attempt> {
    let recent = shell.engine().recent_vaults();
    let paths = shell.vault_path().into_iter().chain(recent);
    let mut attempts = paths.filter_map(|path| shell.engine().begin_recovery(&path).ok());
    attempts.find(|attempt| attempt.header().vault == vault)
}

pub fn waiting(shell: &Shell) -> Result<Vec<Waiting>> {
    Ok(new_watch(shell).waiting())
}

pub fn cancel_wait(shell: &Shell, vault: Id) -> Result<()> {
    new_watch(shell).cancel_wait(vault).inspect(|()| announce(shell))
}

pub fn cancel_wait_as_owner(shell: &Shell) -> Result<()> {
    of_vault(shell)?.cancel_wait().inspect(|()| announce(shell))
}

pub fn withdraw_wait_as_owner(shell: &Shell) -> Result<()> {
    of_vault(shell)?.withdraw_wait().inspect(|()| announce(shell))
}
