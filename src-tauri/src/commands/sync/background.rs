//! Syncing without being asked.

use std::{
    collections::HashSet,
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{self, RecvTimeoutError, Sender},
    },
    thread,
    time::{Duration, Instant},
};

use sparekey_engine::{crypto::Id, guardian::ServerListener, places::PlaceKind};
use sparekey_platform::hardening::wipe_stack;
use tauri::Listener;

use super::{server::sync_server, sync_everywhere};
use crate::{commands::guardian, shell::Shell};

/// Network and cloud folders send no reliable notice of a change, so the folder is looked at.
const LOOK_EVERY: Duration = Duration::from_secs(5);
const PULL_EVERY: Duration = Duration::from_secs(60 * 60);
const FIRST_RETRY: Duration = Duration::from_secs(2);
const LONGEST_RETRY: Duration = Duration::from_secs(5 * 60);

#[derive(PartialEq)]
enum Wake {
    StatusChanged,
    ServerHasNews,
}

pub fn start(shell: &Shell) {
    spawn(shell, follow_folder);
    spawn(shell, follow_server);
}

/// Each has a thread of its own, so that a slow server does not hold up the folder.
fn spawn(shell: &Shell, follow: fn(&Shell, &Sender<Wake>, &mpsc::Receiver<Wake>)) {
    let (wake, woken) = mpsc::channel();
    let (shell, on_change) = (shell.clone(), wake.clone());
    shell.app().listen("status-changed", move |_| drop(on_change.send(Wake::StatusChanged)));
    thread::spawn(move || follow(&shell, &wake, &woken));
}

/// Syncs after every unlock and save, and now and then while a synced vault is unlocked.
fn follow_folder(shell: &Shell, _: &Sender<Wake>, woken: &mpsc::Receiver<Wake>) {
    let mut patience = Duration::MAX;
    while woken.recv_timeout(patience) != Err(RecvTimeoutError::Disconnected) {
        woken.try_iter().for_each(drop);
        let mut engine = shell.engine();
        let syncs = matches!(engine.folder_status(), Ok(Some(_)));
        if syncs {
            // A failure is kept in the folder's status, which the window shows.
            let _ = engine.poll_folder();
            wipe_stack();
        }
        patience = if syncs { LOOK_EVERY } else { Duration::MAX };
    }
}

/// Syncs after every unlock and save, when the server has news, and hourly. While a place
/// lacks the latest security change it tries them all, at growing intervals.
fn follow_server(shell: &Shell, wake: &Sender<Wake>, woken: &mpsc::Receiver<Wake>) {
    let listening = Arc::default();
    let (mut due, mut retry) = (Instant::now(), FIRST_RETRY);
    loop {
        let first = woken.recv_timeout(due.saturating_duration_since(Instant::now())).ok();
        let reasons: Vec<Wake> = first.into_iter().chain(woken.try_iter()).collect();
        let (is_linked, has_unsynced_save) = {
            let engine = shell.engine();
            (matches!(engine.server_status(), Ok(Some(_))), engine.has_unsynced_save())
        };
        let (is_behind, now) = (a_place_lags(shell), Instant::now());
        if is_behind {
            due = due.min(now + retry);
        }
        let has_news = is_linked && (has_unsynced_save || reasons.contains(&Wake::ServerHasNews));
        if !is_linked && !is_behind {
            (due, retry) = (now + PULL_EVERY, FIRST_RETRY);
        } else if has_news || due <= now {
            // A failure is kept in the place's status, which the window shows.
            let synced = if is_behind { sync_everywhere(shell) } else { sync_server(shell) };
            let is_done = synced.is_ok() && !a_place_lags(shell);
            wipe_stack();
            due = Instant::now() + if is_done { PULL_EVERY } else { retry };
            retry = if is_done { FIRST_RETRY } else { longer(retry) };
        }
        start_listeners(shell, wake, &listening);
    }
}

/// Other computers and saved copies are not for this one to bring up to date.
fn a_place_lags(shell: &Shell) -> bool {
    let kinds = [PlaceKind::Folder, PlaceKind::Server, PlaceKind::Guardian];
    shell.engine().places().is_ok_and(|places| kinds.into_iter().any(|kind| places.lags(kind)))
}

fn start_listeners(shell: &Shell, wake: &Sender<Wake>, listening: &Arc<Mutex<HashSet<Id>>>) {
    let listeners = shell.engine().server_listeners();
    for listener in listeners {
        let vault = listener.vault();
        if listening.lock().unwrap_or_else(PoisonError::into_inner).insert(vault) {
            let (shell, wake, listening) = (shell.clone(), wake.clone(), Arc::clone(listening));
            thread::spawn(move || {
                listen(&shell, listener, &wake);
                listening.lock().unwrap_or_else(PoisonError::into_inner).remove(&vault);
            });
        }
    }
}

/// Ends when the vault is unlinked.
fn listen(shell: &Shell, mut listener: ServerListener, wake: &Sender<Wake>) {
    let mut retry = FIRST_RETRY;
    loop {
        match listener.listen() {
            Ok(news) => {
                if let Some(notice) = news {
                    notice.into_iter().for_each(|notice| guardian::show(shell, notice));
                    guardian::announce(shell);
                    let _ = wake.send(Wake::ServerHasNews);
                }
                retry = FIRST_RETRY;
                // A server that answers at once must not keep this computer busy.
                thread::sleep(Duration::from_secs(1));
            }
            Err(error) if error.code == "not_connected" => return,
            Err(error) => {
                if error.code == "device_refused" {
                    let _ = wake.send(Wake::ServerHasNews);
                }
                thread::sleep(retry);
                retry = longer(retry);
            }
        }
    }
}

fn longer(retry: Duration) -> Duration {
    (retry * 2).min(LONGEST_RETRY)
}
