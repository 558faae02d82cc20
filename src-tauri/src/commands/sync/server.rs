//! The server: linking, devices, the guardian's move, signing in, and "I lost everything".

use std::path::PathBuf;

use serde::Serialize;
use sparekey_engine::{
    Gathering,
    crypto::Id,
    guardian::WaitStatus,
    recovery::FactorKind,
    sync::{
        self, SaveSummary,
        server::{Account, Device, Rescue, VaultServer, sync_with_server},
    },
};
use ts_rs::TS;

use crate::{
    commands::recovery::{begin_attempt, with_attempt},
    shell::{Result, Secret, Shell},
};

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct AccountView {
    account: Account,
    this_device: Option<Id>,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ReviewedDevice {
    device: Device,
    is_this_one: bool,
    kept: bool,
}

#[derive(Serialize, TS)]
#[serde(tag = "state", rename_all = "camelCase")]
pub enum RescueProgress {
    Frozen { wait: WaitStatus },
    Released { path: PathBuf },
}

/// Lets go of the engine before anything is sent.
fn server(shell: &Shell) -> Result<VaultServer> {
    shell.engine().server()
}

pub fn sync_server(shell: &Shell) -> Result<()> {
    sync_with_server(&mut shell.turn())
}

pub fn stage_link(
    shell: &Shell,
    address: String,
    fingerprint: String,
    username: String,
    invitation: Secret,
) -> Result<()> {
    let registrar = shell.with_change(|change| shell.engine().registrar(change))?;
    let registered = registrar.register(&address, &fingerprint, &username, &invitation)?;
    shell.with_change(|change| change.link_server(registered))
}

/// Returns why the account could not be deleted, if it could not.
pub fn unlink(shell: &Shell, password: Secret) -> Result<Option<String>> {
    let mut turn = shell.turn();
    // What only the server has is fetched first, but no failure or question may keep the vault on
    // it. Both syncs leave theirs in the record of places.
    let _ = sync::sync_everywhere(&mut turn, Some(&password));
    let delete_account = shell.engine().unlink_server(&password)?;
    let _ = sync::sync_everywhere(&mut turn, None);
    Ok(delete_account().err().map(|error| error.message))
}

pub fn connect(shell: &Shell, password: Secret) -> Result<()> {
    server(shell)?.connect(&password)?;
    sync_server(shell)?;
    // The password that the server took opens its copy too.
    let mut engine = shell.engine();
    let source = engine.server_status()?.map(|status| status.address).unwrap_or_default();
    let _ = engine.open_held_copy(&source, &password);
    Ok(())
}

pub fn change_address(shell: &Shell, address: String) -> Result<()> {
    server(shell)?.change_address(&address)?;
    sync_server(shell)
}

pub fn accept_older_copy(shell: &Shell) -> Result<()> {
    server(shell)?.accept_older_copy()?;
    sync_server(shell)
}

pub fn account(shell: &Shell) -> Result<AccountView> {
    let server = server(shell)?;
    Ok(AccountView { account: server.account()?, this_device: server.this_device() })
}

pub fn send_confirmation(shell: &Shell, address: String) -> Result<()> {
    server(shell)?.send_confirmation(&address)
}

pub fn confirm_address(shell: &Shell, code: Secret) -> Result<()> {
    let server = server(shell)?;
    shell.with_change(|change| server.confirm_address(change, &code))
}

pub fn stage_guardian_move(shell: &Shell) -> Result<()> {
    let guardian = shell.engine().guardian()?;
    let prepared = guardian.prepare_move()?;
    shell.with_change(|change| shell.engine().move_guardian(change, prepared))
}

/// The devices of the vault that is being changed, if it has a server.
pub fn review_devices(shell: &Shell) -> Result<Vec<ReviewedDevice>> {
    let Some(server) = shell.read_change(|change| shell.engine().server_of(change))? else {
        return Ok(Vec::new());
    };
    let devices = server.account()?.devices.into_iter();
    shell.read_change(|change| {
        let review = |device: Device| ReviewedDevice {
            is_this_one: server.this_device() == Some(device.id),
            kept: change.keeps_device(device.id),
            device,
        };
        Ok(devices.map(review).collect())
    })
}

pub fn set_device_kept(shell: &Shell, id: Id, name: String, kept: bool) -> Result<()> {
    shell.with_change(|change| change.set_device_kept(id, &name, kept))
}

pub fn sign_in(
    shell: &Shell,
    address: String,
    fingerprint: String,
    username: String,
    password: Secret,
) -> Result<SaveSummary> {
    let arrival = shell.engine().arrival();
    let signed_in = arrival.sign_in(&address, &fingerprint, &username, &password)?;
    shell.engine().unlock(&signed_in.path, &password)?;
    Ok(signed_in.save)
}

/// Once the vault is released, the wizard takes over with the key already accepted.
pub fn rescue(
    shell: &Shell,
    address: String,
    fingerprint: String,
    kind: FactorKind,
    typed: Vec<Secret>,
) -> Result<RescueProgress> {
    let arrival = shell.engine().arrival();
    match arrival.rescue(&address, &fingerprint, kind, &typed)? {
        Rescue::Frozen(wait) => Ok(RescueProgress::Frozen { wait }),
        Rescue::Released(rescued) => {
            begin_attempt(shell, false, |turn| Gathering::after_rescue(turn, *rescued))?;
            let path = with_attempt(shell, |attempt| Ok(attempt.path().to_owned()))?;
            shell.choose_vault(path.clone());
            Ok(RescueProgress::Released { path })
        }
    }
}
