//! Folder sync, and the questions that it raises.

use std::{
    path::PathBuf,
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use serde::Serialize;
use sparekey_engine::sync::{FolderStatus, SyncQuestion};
use tauri::Listener;
use ts_rs::TS;

use crate::shell::{Result, Secret, Shell};

/// Network and cloud folders send no reliable notice of a change, so the folder is looked at.
const LOOK_EVERY: Duration = Duration::from_secs(5);

calls! {
    sync;
    overview() -> SyncOverview;
    choose_folder() -> bool;
    sync_now() -> ();
    stop() -> ();
    join_folder() -> Option<PathBuf>;
    open_held_copy(source: String, password: Secret) -> ();
    begin_joining_fork(source: String, password: Secret, theirs_stays: bool) -> ();
    settle_review(name: String, accept: bool) -> ();
}

#[derive(Serialize, TS)]
pub struct SyncOverview {
    folder: Option<FolderStatus>,
    question: Option<SyncQuestion>,
}

/// Syncs after every unlock and save, and now and then while a synced vault is unlocked.
pub fn start(shell: &Shell) {
    let (wake, woken) = mpsc::sync_channel(1);
    shell.app().listen("status-changed", move |_| {
        // If a round is already due, it will see this change too.
        let _ = wake.try_send(());
    });
    let shell = shell.clone();
    thread::spawn(move || {
        let mut patience = Duration::MAX;
        while woken.recv_timeout(patience) != Err(RecvTimeoutError::Disconnected) {
            let mut engine = shell.engine();
            let syncs = matches!(engine.folder_status(), Ok(Some(_)));
            if syncs {
                // A failure is kept in the folder's status, which the window shows.
                let _ = engine.poll_folder();
                sparekey_platform::hardening::wipe_stack();
            }
            patience = if syncs { LOOK_EVERY } else { Duration::MAX };
        }
    });
}

fn overview(shell: &Shell) -> Result<SyncOverview> {
    let engine = shell.engine();
    Ok(SyncOverview { folder: engine.folder_status()?, question: engine.sync_question()? })
}

fn choose_folder(shell: &Shell) -> Result<bool> {
    let Some(folder) = shell.pick_folder("Choose a folder to sync through") else {
        return Ok(false);
    };
    shell.engine().start_folder_sync(&folder).map(|()| true)
}

fn sync_now(shell: &Shell) -> Result<()> {
    shell.engine().sync_folder()
}

fn stop(shell: &Shell) -> Result<()> {
    shell.engine().stop_folder_sync()
}

fn join_folder(shell: &Shell) -> Result<Option<PathBuf>> {
    let chosen = shell
        .pick_file("Choose the vault in your sync folder", &[("Sparekey vault", &["sparekey"])]);
    let Some(file) = chosen else { return Ok(None) };
    let path = shell.engine().join_sync_folder(&file)?;
    shell.choose_vault(path.clone());
    Ok(Some(path))
}

fn open_held_copy(shell: &Shell, source: String, password: Secret) -> Result<()> {
    shell.engine().open_held_copy(&source, &password)
}

fn begin_joining_fork(
    shell: &Shell,
    source: String,
    password: Secret,
    theirs_stays: bool,
) -> Result<()> {
    let change = shell.engine().begin_joining_fork(&source, &password, theirs_stays)?;
    shell.stage(change);
    Ok(())
}

fn settle_review(shell: &Shell, name: String, accept: bool) -> Result<()> {
    shell.engine().settle_review(&name, accept)
}
