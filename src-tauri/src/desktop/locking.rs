//! When the vault locks, and what goes with it.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use sparekey_platform::presence::{self, Absence};
use sparekey_platform::{hardening, uptime};
use tauri::Manager;

use super::idle::Idle;
use super::preferences::Preferences;
use super::windows::{self, Order};
use super::{browser, clipboard, hold, in_background, tray};
use crate::shell::Shell;

/// Timed waits stand still during sleep, so an unlocked vault looks at the clock this often.
const TICK: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Locking {
    /// Present exactly while the vault is unlocked.
    idle: Mutex<Option<Idle>>,
    unlocked: Condvar,
    /// Makes reading the status and acting on it one step.
    transition: Mutex<()>,
}

pub(super) fn start(shell: &Shell) {
    in_background(shell, |shell| {
        let locking = state(shell);
        loop {
            let idle = locking.unlocked.wait_while(hold(&locking.idle), |idle| idle.is_none());
            drop(idle.unwrap_or_else(PoisonError::into_inner));
            std::thread::sleep(TICK);
            lock_if_overdue(shell);
        }
    });
    let shell = shell.clone();
    presence::watch(move |absence| {
        let preferences = Preferences::of(&shell);
        let wanted = match absence {
            Absence::Sleep => preferences.lock_on_sleep,
            Absence::ScreenLock => preferences.lock_on_screen_lock,
        };
        if wanted {
            lock(&shell);
            windows::wait_until_settled(&shell);
        }
    });
}

/// Locks now; the windows follow in a moment. A recovery under way on a locked vault is left alone.
pub fn lock(shell: &Shell) {
    let mut engine = shell.engine();
    if engine.is_unlocked() {
        engine.lock();
    }
    drop(engine);
    hardening::wipe_stack();
}

/// Comes before every call, so nothing is shown between waking and the next tick.
pub fn lock_if_overdue(shell: &Shell) {
    if is_overdue(shell) {
        lock(shell);
    }
}

pub(super) fn is_overdue(shell: &Shell) -> bool {
    let limit = idle_limit(shell);
    hold(&state(shell).idle).as_ref().is_some_and(|idle| idle.has_run_out(uptime::now(), limit))
}

pub fn note_use(shell: &Shell) {
    let limit = idle_limit(shell);
    if let Some(idle) = hold(&state(shell).idle).as_mut() {
        idle.note_use(uptime::now(), limit);
    }
}

/// Answers at once, even while the engine is busy.
pub fn is_unlocked(shell: &Shell) -> bool {
    hold(&state(shell).idle).is_some()
}

/// Follows the engine, however it came to be locked or unlocked.
pub fn on_status(shell: &Shell) {
    let locking = state(shell);
    let _one_at_a_time = hold(&locking.transition);
    let unlocked = shell.engine().is_unlocked();
    if unlocked == is_unlocked(shell) {
        return;
    }
    *hold(&locking.idle) = unlocked.then(|| Idle::starting(uptime::now()));
    locking.unlocked.notify_all();
    windows::order(shell, if unlocked { Order::Unlocked } else { Order::Locked });
    if !unlocked {
        clipboard(shell).clear();
    }
    browser::on_status(shell, unlocked);
    tray::show_status(shell, unlocked);
}

fn idle_limit(shell: &Shell) -> Option<Duration> {
    Preferences::of(shell).lock_after_seconds.map(|seconds| Duration::from_secs(seconds.into()))
}

fn state(shell: &Shell) -> &Locking {
    shell.app().state::<Locking>().inner()
}
