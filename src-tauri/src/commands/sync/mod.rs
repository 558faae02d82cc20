//! Sync through a folder or a server, and the questions that it raises.

mod background;
mod server;

use std::path::PathBuf;

pub use background::start;
use serde::Serialize;
use server::*;
use sparekey_engine::{
    crypto::Id,
    places::{Lag, PlaceKind},
    recovery::FactorKind,
    sync::{FolderStatus, SaveSummary, SyncQuestion, server::ServerStatus},
};
use ts_rs::TS;

use crate::shell::{Result, Secret, Shell};

calls! {
    sync;
    overview() -> SyncOverview;
    choose_folder() -> bool;
    sync_now() -> ();
    sync_everywhere() -> ();
    stop() -> ();
    join_folder() -> Option<PathBuf>;
    open_held_copy(source: String, password: Secret) -> ();
    begin_joining_fork(source: String, password: Secret, theirs_stays: bool) -> ();
    settle_review(name: String, accept: bool) -> ();
    stage_review(name: String) -> ();

    sync_server() -> ();
    stage_link(address: String, fingerprint: String, username: String, invitation: Secret) -> ();
    unlink(password: Secret) -> Option<String>;
    connect(password: Secret) -> ();
    change_address(address: String) -> ();
    accept_older_copy() -> ();
    account() -> AccountView;
    send_confirmation(address: String) -> ();
    confirm_address(code: Secret) -> ();
    stage_guardian_move() -> ();
    review_devices() -> Vec<ReviewedDevice>;
    set_device_kept(id: Id, name: String, kept: bool) -> ();
    sign_in(address: String, fingerprint: String, username: String, password: Secret) -> SaveSummary;
    rescue(address: String, fingerprint: String, kind: FactorKind, typed: Vec<Secret>) -> RescueProgress;
}

#[derive(Serialize, TS)]
pub struct SyncOverview {
    folder: Option<FolderStatus>,
    server: Option<ServerStatus>,
    question: Option<SyncQuestion>,
    /// The folder and the server, where they lack the latest security change.
    lagging: Vec<Lag>,
}

fn overview(shell: &Shell) -> Result<SyncOverview> {
    let engine = shell.engine();
    let mut lagging = engine.places()?.lagging;
    lagging.retain(|lag| matches!(lag.kind, PlaceKind::Folder | PlaceKind::Server));
    Ok(SyncOverview {
        folder: engine.folder_status()?,
        server: engine.server_status()?,
        question: engine.sync_question()?,
        lagging,
    })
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

fn sync_everywhere(shell: &Shell) -> Result<()> {
    sparekey_engine::sync::sync_everywhere(&mut shell.turn(), None)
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
    shell.stage(|| shell.engine().begin_joining_fork(&source, &password, theirs_stays))
}

/// Merges the edits, and adds the ways in that came with them to the staged change.
fn stage_review(shell: &Shell, name: String) -> Result<()> {
    shell.with_change(|change| shell.engine().begin_keeping_review(&name, change))
}

fn settle_review(shell: &Shell, name: String, accept: bool) -> Result<()> {
    shell.engine().settle_review(&name, accept)
}
