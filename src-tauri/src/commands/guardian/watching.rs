//! Alerts and waiting recoveries, for as long as the app runs, locked or not.

use std::{thread, time::Duration};

use sparekey_engine::{
    crypto::Id,
    guardian::{Notice, Waiting, Watch},
};
use sparekey_platform::notice::{self, Action};

use super::settings::of_vault;
use crate::shell::{Result, Shell};

const POLL_EVERY: Duration = Duration::from_secs(2);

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
        run: Box::new(move || {
            if let Err(error) = cancel_wait(&shell, vault) {
                notice::show("The recovery was not cancelled".into(), error.message, None);
            }
        }),
    });
    notice::show(title.into(), text, action);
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
