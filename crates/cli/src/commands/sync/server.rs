//! `server`: linking, connecting, and the account's devices and log.

use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::{
    Class, Error,
    sync::{server::sync_with_server, sync_everywhere},
};

use super::{
    arrival::{Place, Rescue, SignIn},
    guardian::{Address, MoveGuardian},
};
use crate::{
    commands::security::{Handover, SheetsOption},
    context::Context,
    error::Result,
    output::{date, note, table},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Open an account and sync through it. The recovery key is replaced
    Link {
        #[command(flatten)]
        place: Place,
        /// The name to sign in with on other computers
        #[arg(long)]
        username: String,
        /// Read the invitation from this file
        #[arg(long, value_name = "FILE")]
        invitation_file: Option<PathBuf>,
        #[command(flatten)]
        sheets: SheetsOption,
    },
    /// Bring a linked vault to this computer with its master password
    SignIn(SignIn),
    /// Bring it back with only the key or shares: once to start the wait, and again after it
    Rescue(Rescue),
    /// Enrol this computer for a linked vault that it already has
    Connect {
        /// The server's new address, if it has moved
        address: Option<String>,
    },
    /// End the warning that the server was restored from a backup
    Accept,
    /// Show or set the email address that the server warns of a recovery
    Address(Address),
    /// Move the guardian, which keeps email codes and the wait, to the server or back here
    MoveGuardian(MoveGuardian),
    /// List the enrolled devices
    Devices,
    /// Remove a device
    Revoke {
        /// Its id from `server devices`, or the start of it
        id: String,
    },
    /// List what the server saw, newest first
    Log,
    /// Stop using the server, and delete the account there
    Unlink,
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        match self {
            Self::Link { place, username, invitation_file, sheets } => {
                let mut change = context.begin_change()?;
                let registrar = context.engine.registrar(&change)?;
                let invitation = context.input.secret(
                    invitation_file.as_deref(),
                    "invitation",
                    "--invitation-file",
                )?;
                change.link_server(registrar.register(
                    &place.address,
                    &place.fingerprint,
                    &username,
                    &invitation,
                )?)?;
                Handover::with(sheets).commit(context, change)
            }
            Self::SignIn(command) => command.run(context),
            Self::Rescue(command) => command.run(context),
            Self::Address(command) => command.run(context),
            Self::MoveGuardian(command) => command.run(context),
            Self::Accept => accept(context),
            Self::Connect { address } => connect(context, address.as_deref()),
            Self::Devices => devices(context),
            Self::Revoke { id } => revoke(context, &id),
            Self::Log => log(context),
            Self::Unlink => unlink(context),
        }
    }
}

fn accept(context: &mut Context) -> Result {
    let password = context.unlock()?;
    context.engine.server()?;
    // It is put right first, since accepting forgets what showed it to be older.
    let _ = sync_everywhere(&mut context.engine, Some(&password));
    match context.engine.server_status()?.and_then(|status| status.problem) {
        Some(problem) if problem.code == "rolled_back" => {
            context.engine.server()?.accept_older_copy()?;
            note("The server was accepted. Look over `sparekey-cli server devices`.");
        }
        Some(problem) => return Err(problem),
        None => note("The server shows no sign of a restore."),
    }
    super::sync_all(context, &password)
}

fn connect(context: &mut Context, address: Option<&str>) -> Result {
    let password = context.unlock()?;
    if let Some(address) = address {
        context.engine.server()?.change_address(address)?;
    }
    match sync_with_server(&mut context.engine) {
        Err(error) if ["not_connected", "device_refused", "not_owner"].contains(&error.code) => {
            context.engine.server()?.connect(&password)?;
        }
        outcome => outcome?,
    }
    super::sync_all(context, &password)
}

fn devices(context: &mut Context) -> Result {
    context.unlock_to_read()?;
    let server = context.engine.server()?;
    let (devices, own) = (server.account()?.devices, server.this_device());
    let json = devices.iter().map(|device| {
        json!({
            "id": device.id,
            "name": device.name,
            "enrolled_at": device.enrolled_at,
            "last_seen_at": device.last_seen_at,
            "this_computer": own == Some(device.id),
        })
    });
    context.output.result(&json.collect::<Vec<_>>(), || {
        table(devices.iter().map(|device| {
            let seen = match own == Some(device.id) {
                true => "this computer".to_owned(),
                false => format!("last seen {}", date(device.last_seen_at)),
            };
            [device.id.to_string(), device.name.clone(), seen]
        }))
    })
}

fn revoke(context: &mut Context, start: &str) -> Result {
    let mut change = context.begin_change()?;
    let (server, start) = (context.engine.server()?, start.to_lowercase());
    let mut devices = server.account()?.devices;
    devices.retain(|device| !start.is_empty() && device.id.to_string().starts_with(&start));
    let refusal = |why: &str| {
        let message = format!("{why} List them with `sparekey-cli server devices`.");
        Err(Error::new("no_such_device", Class::Usage, message))
    };
    match &devices[..] {
        [] => return refusal("No device's id starts like that."),
        [own] if server.this_device() == Some(own.id) => {
            return refusal("That is this computer, which only another device can remove.");
        }
        [device] => change.set_device_kept(device.id, &device.name, false)?,
        _ => return refusal("Several devices' ids start like that, so give more of it."),
    }
    Handover::default().commit(context, change)
}

fn log(context: &mut Context) -> Result {
    context.unlock_to_read()?;
    let log = context.engine.server()?.account()?.log;
    context.output.result(&log, || {
        table(log.iter().map(|entry| [date(entry.at), entry.from.clone(), entry.text.clone()]))
    })
}

fn unlink(context: &mut Context) -> Result {
    let password = context.unlock_to_read()?;
    context.engine.server()?;
    // What only the server has would go with the account.
    context.sync_or_warn(&password)?;
    context.input.confirm(
        "Delete the account? The recovery kit can then no longer bring back a lost vault.",
    )?;
    let deleted = context.engine.unlink_server(&password)?();
    if let Err(error) = &deleted {
        note(format!("warning: The server keeps its copy. {error}"));
    }
    context.sync_or_warn(&password)?;
    context
        .output
        .done(&json!({ "account_deleted": deleted.is_ok() }), "This vault is no longer linked.")
}
