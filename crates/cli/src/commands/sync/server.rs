//! `server`: linking, signing in, devices, and getting a lost vault back.

use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::{
    Class, Error,
    crypto::Id,
    recovery::FactorKind,
    sync::server::{Rescue, sync_with_server},
};

use crate::{
    commands::security::{Handover, SheetsOption},
    context::Context,
    error::Result,
    output::{date, note, table},
};

#[derive(clap::Args)]
pub struct Place {
    /// The server, as https://host:port
    address: String,
    /// The fingerprint that the server prints, which is also on the recovery kit
    #[arg(long, default_value = "", hide_default_value = true)]
    fingerprint: String,
}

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
    SignIn {
        #[command(flatten)]
        place: Place,
        /// The name that the vault was linked under
        #[arg(long)]
        username: String,
    },
    /// Bring it back with only the key or shares: once to start the wait, and again after it
    Rescue {
        #[command(flatten)]
        place: Place,
        /// Read the recovery key from this file; give it twice for the two halves
        #[arg(long, value_name = "FILE", conflicts_with = "share_file")]
        key_file: Vec<PathBuf>,
        /// Read a trustee's share from this file; repeat it for each
        #[arg(long, value_name = "FILE")]
        share_file: Vec<PathBuf>,
    },
    /// Enrol this computer for a linked vault that it already has
    Connect {
        /// The server's new address, if it has moved
        address: Option<String>,
    },
    /// List the enrolled devices
    Devices,
    /// Remove a device
    Revoke {
        /// Its id, from `server devices`
        id: Id,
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
            Self::SignIn { place, username } => sign_in(context, &place, &username),
            Self::Rescue { place, key_file, share_file } if share_file.is_empty() => {
                rescue(context, &place, FactorKind::RecoveryKey, &key_file)
            }
            Self::Rescue { place, share_file, .. } => {
                rescue(context, &place, FactorKind::Trustees, &share_file)
            }
            Self::Connect { address } => connect(context, address.as_deref()),
            Self::Devices => devices(context),
            Self::Revoke { id } => revoke(context, id),
            Self::Log => log(context),
            Self::Unlink => unlink(context),
        }
    }
}

fn sign_in(context: &mut Context, place: &Place, username: &str) -> Result {
    let password = context.input.secret(
        context.password_file.as_deref(),
        "master password",
        "--password-file",
    )?;
    let signed_in = context.engine.arrival().sign_in(
        &place.address,
        &place.fingerprint,
        username,
        &password,
    )?;
    let (file, save) = (signed_in.path.to_string_lossy(), signed_in.save);
    context.output.done(
        &json!({ "file": file, "saved_at": save.saved_at, "saved_by": save.saved_by }),
        format!(
            "The vault is at {file}. It was last saved on {} at {}.",
            save.saved_by,
            date(save.saved_at)
        ),
    )
}

fn rescue(context: &mut Context, place: &Place, kind: FactorKind, files: &[PathBuf]) -> Result {
    let mut typed =
        files.iter().map(|file| context.input.text(file)).collect::<Result<Vec<_>>>()?;
    if typed.is_empty() {
        typed.push(context.input.secret(None, "recovery key", "--key-file")?);
    }
    match context.engine.arrival().rescue(&place.address, &place.fingerprint, kind, &typed)? {
        Rescue::Frozen(wait) => context.output.done(
            &json!({ "file": null, "ends_at": wait.ends_at, "finish_by": wait.finish_by }),
            format!(
                "The server waits until {}. Run this again between then and {}.",
                date(wait.ends_at),
                date(wait.finish_by)
            ),
        ),
        Rescue::Released(rescued) => {
            let file = rescued.path.to_string_lossy();
            let message = format!(
                "The sealed vault is at {file}. Open it with `sparekey-cli recover --vault`."
            );
            context.output.done(&json!({ "file": file }), message)
        }
    }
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

fn revoke(context: &mut Context, id: Id) -> Result {
    let mut change = context.begin_change()?;
    let server = context.engine.server()?;
    let mut others = server
        .account()?
        .devices
        .into_iter()
        .filter(|device| server.this_device() != Some(device.id));
    let device = others.find(|device| device.id == id).ok_or_else(|| {
        let message = "No other device has that id. List them with `sparekey-cli server devices`.";
        Error::new("no_such_device", Class::Usage, message)
    })?;
    change.set_device_kept(id, &device.name, false)?;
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
    context.input.confirm(
        "Delete the account? The recovery kit can then no longer bring back a lost vault.",
    )?;
    let deleted = context.engine.unlink_server(&password)?();
    if let Err(error) = &deleted {
        note(format!("warning: The server keeps its copy. {error}"));
    }
    context
        .output
        .done(&json!({ "account_deleted": deleted.is_ok() }), "This vault is no longer linked.")
}
