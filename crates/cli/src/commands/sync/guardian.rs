//! The server's part in guarding the vault: where its warnings go, and whether it has the guardian.

use serde_json::json;
use sparekey_engine::recovery::FactorKind;

use crate::{
    commands::security::{Handover, MailAccount},
    context::Context,
    error::{CliError, Result},
    input::MailedCode,
};

#[derive(clap::Args)]
pub struct Address {
    /// The email address [default: show the present one]
    address: Option<String>,
    #[command(flatten)]
    code: MailedCode,
}

impl Address {
    pub fn run(self, context: &mut Context) -> Result {
        if let Some(address) = &self.address {
            let (change, server) = (context.begin_change()?, context.engine.server()?);
            self.code.exchange(
                &mut context.input,
                || server.send_confirmation(address),
                |(), code| server.confirm_address(&change, code),
            )?;
        } else {
            context.unlock_to_read()?;
        }
        let account = context.engine.server()?.account()?;
        context.output.result(&json!({ "address": account.address }), || {
            [match &account.address {
                Some(address) => format!("The server's warnings and codes go to {address}."),
                None if account.sends_mail => "The server has no address for you.".to_owned(),
                None => "The server sends no mail. Its operator can set that up.".to_owned(),
            }]
        })
    }
}

#[derive(clap::Args)]
pub struct MoveGuardian {
    /// Where the guardian is to be
    to: Host,
    /// To bring email codes here: the address that they go to
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
    #[command(flatten)]
    account: MailAccount,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Host {
    Server,
    Here,
}

impl MoveGuardian {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        context.engine.server()?;
        let is_hosted = context.engine.server_status()?.is_some_and(|it| it.hosts_guardian);
        if is_hosted == (self.to == Host::Server) {
            return context.output.done(&json!({}), "That is how it was already.");
        }
        let prepared = context.engine.guardian()?.prepare_move()?;
        if is_hosted && change.setup().has(FactorKind::Email) {
            let address = self.email.ok_or(CliError::Usage(
                "This computer must then send the email codes. Give --email ADDRESS, with the options of `sparekey-cli recovery email`.",
            ))?;
            self.account.stage(context, &mut change, &address)?;
        }
        context.engine.move_guardian(&mut change, prepared)?;
        Handover::default().commit(context, change)
    }
}
