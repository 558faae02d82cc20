//! Setting up mail: nothing is kept until a test message has been read.

use serde::{Deserialize, Serialize};
use sparekey_crypto::SecretText;
use sparekey_guardian::{
    AddressCheck,
    mail::{Address, Security, SmtpAccount},
};
use sparekey_recovery::FactorKind;

use super::{GuardianOverview, VaultGuardian};
use crate::{Change, Engine, Error};

/// The account that sends, without its password.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct MailSettings {
    pub host: String,
    pub port: u16,
    pub security: Security,
    pub username: String,
    pub sender: String,
    /// PEM.
    pub private_ca: Option<String>,
}

impl MailSettings {
    /// Fails unless `pem` is fit for [`Self::private_ca`].
    pub fn check_private_ca(pem: &str) -> Result<(), Error> {
        Ok(SmtpAccount::check_private_ca(pem)?)
    }
}

impl From<SmtpAccount> for MailSettings {
    fn from(account: SmtpAccount) -> Self {
        let SmtpAccount { host, port, security, username, sender, private_ca, .. } = account;
        Self { host, port, security, username, sender: sender.to_string(), private_ca }
    }
}

/// A test message that was sent, and whose code is awaited.
pub struct MailCheck {
    account: SmtpAccount,
    address: AddressCheck,
}

impl VaultGuardian {
    pub fn send_confirmation(
        &self,
        settings: MailSettings,
        password: SecretText,
        address: &str,
    ) -> Result<MailCheck, Error> {
        let MailSettings { host, port, security, username, sender, private_ca } = settings;
        let (address, sender) = (address.parse()?, sender.parse()?);
        let username = username.trim().to_owned();
        let account = SmtpAccount { host, port, security, username, password, sender, private_ca };
        self.local.belongings()?;
        let now = self.local.computer.clock.now();
        Ok(MailCheck { address: AddressCheck::send(&account, address, &self.name, now)?, account })
    }

    /// Has the guardian keep the address readable again, for alerts or the wait.
    pub fn restate_address(&self, change: &mut Change, address: &str) -> Result<(), Error> {
        let address: Address = address.parse()?;
        self.local.guardian().check_address(&address)?;
        change.guardian.address = Some(address);
        Ok(())
    }

    pub fn send_test_message(&self, address: &str) -> Result<(), Error> {
        Ok(self.local.guardian().send_test_message(&address.parse()?)?)
    }
}

impl Engine {
    /// Stages the account and the address, if `code` is the one in the test message.
    pub fn confirm_address(
        &self,
        change: &mut Change,
        check: &mut MailCheck,
        code: &str,
        overview: &GuardianOverview,
    ) -> Result<(), Error> {
        change.guardian.address = Some(check.address.confirm(code, self.now())?);
        change.guardian.account = Some(check.account.clone());
        change.note_step("The address for email codes and alerts was confirmed.", true);
        if !change.setup().has(FactorKind::Email) {
            change.enrol_afresh(FactorKind::Email, self.now())?;
        }
        // Setting up mail on another computer brings the guardian here.
        for kind in overview.elsewhere.iter().filter(|kind| **kind != FactorKind::SecurityKey) {
            change.enrol_afresh(*kind, self.now())?;
        }
        Ok(())
    }
}
