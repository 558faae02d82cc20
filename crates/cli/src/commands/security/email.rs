//! `recovery email`: the account through which this computer's guardian sends codes and alerts.

use std::path::PathBuf;

use sparekey_engine::{
    Change,
    guardian::{MailSettings, PRESETS, Security},
};

use super::commit::Handover;
use crate::{
    context::Context,
    error::{CliError, Result},
    input::MailedCode,
    output::note,
};

#[derive(clap::Args)]
pub struct Email {
    /// Where codes and alerts are to go
    #[arg(required_unless_present = "remove")]
    address: Option<String>,
    /// Stop email codes and alerts
    #[arg(long, conflicts_with = "address")]
    remove: bool,
    #[command(flatten)]
    account: MailAccount,
}

#[derive(clap::Args)]
pub struct MailAccount {
    /// The SMTP server [default: that of a well-known provider, by the sender's address]
    #[arg(long, value_name = "HOST")]
    smtp_host: Option<String>,
    /// Its port [default: 465 for tls, 587 for starttls, 25 for none]
    #[arg(long, value_name = "PORT")]
    smtp_port: Option<u16>,
    /// How mail is encrypted on its way there; none is allowed only to this computer
    #[arg(long, value_name = "HOW")]
    smtp_security: Option<SecurityName>,
    /// The user name there, or "" for no login [default: the sender's address]
    #[arg(long, value_name = "NAME")]
    smtp_user: Option<String>,
    /// Read the password there from this file
    #[arg(long, value_name = "FILE")]
    smtp_password_file: Option<PathBuf>,
    /// Trust only this PEM authority for it
    #[arg(long, value_name = "FILE")]
    smtp_ca: Option<PathBuf>,
    /// The sender's address [default: the one that receives]
    #[arg(long, value_name = "ADDRESS")]
    mail_from: Option<String>,
    #[command(flatten)]
    code: MailedCode,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SecurityName {
    Tls,
    Starttls,
    None,
}

impl Email {
    pub fn run(self, context: &mut Context) -> Result {
        let mut change = context.begin_change()?;
        let is_hosted = context.engine.server_status()?.is_some_and(|it| it.hosts_guardian);
        match &self.address {
            None => change.remove_mail()?,
            Some(_) if is_hosted => {
                let advice = "The guardian is on the server, which sends the codes. Set its address with `sparekey-cli server address`.";
                return Err(CliError::Usage(advice).into());
            }
            Some(address) => self.account.stage(context, &mut change, address)?,
        }
        Handover::default().commit(context, change)
    }
}

impl MailAccount {
    /// Mails a code to `address` through this account, and stages both once the code is given.
    pub fn stage(&self, context: &mut Context, change: &mut Change, address: &str) -> Result {
        let settings = self.settings(context, address)?;
        let Context { engine, input, .. } = context;
        let password = if settings.username.is_empty() {
            "".into()
        } else {
            let file = self.smtp_password_file.as_deref();
            input.secret(file, "mail account's password", "--smtp-password-file")?
        };
        let guardian = engine.guardian()?;
        guardian.wake_keychain()?;
        let overview = guardian.overview();
        self.code.exchange(
            input,
            || guardian.send_confirmation(settings, password, address),
            |check, code| engine.confirm_address(change, check, code.expose(), &overview),
        )
    }

    fn settings(&self, context: &mut Context, address: &str) -> Result<MailSettings> {
        let sender = self.mail_from.as_deref().unwrap_or(address).to_owned();
        let domain = sender.rsplit('@').next().unwrap_or_default().to_lowercase();
        let preset = PRESETS.iter().find(|preset| match &self.smtp_host {
            Some(host) => preset.host == host,
            None => preset.domains.contains(&domain.as_str()),
        });
        let host = self.smtp_host.as_deref().or(preset.map(|preset| preset.host));
        let host = host.ok_or(CliError::Usage(
            "Sparekey does not know that address's provider. Give its SMTP server with --smtp-host.",
        ))?;
        if let Some(preset) = preset.filter(|_| self.smtp_password_file.is_none()) {
            note(preset.password_hint);
        }
        let security = match self.smtp_security {
            Some(SecurityName::Tls) => Security::Tls,
            Some(SecurityName::Starttls) => Security::StartTls,
            Some(SecurityName::None) => Security::None,
            None => preset.map_or(Security::Tls, |preset| preset.security),
        };
        let usual_port = match security {
            Security::Tls => 465,
            Security::StartTls => 587,
            Security::None => 25,
        };
        let pem = self.smtp_ca.as_ref().map(|file| context.input.text(file)).transpose()?;
        let private_ca = pem.map(|pem| pem.expose().to_owned());
        private_ca.as_deref().map(MailSettings::check_private_ca).transpose()?;
        Ok(MailSettings {
            host: host.to_owned(),
            port: self.smtp_port.unwrap_or(usual_port),
            security,
            username: self.smtp_user.clone().unwrap_or_else(|| sender.clone()),
            sender,
            private_ca,
        })
    }
}
