//! The guardian as the owner sees it.

use serde::Serialize;
use sparekey_crypto::Id;
use sparekey_guardian::{AlertSettings, Status, WaitStatus};
use sparekey_recovery::{Factor, FactorKind, Policy};

use super::{
    MailSettings, VaultGuardian,
    local::Belongings,
    section::{starters, uses_guardian},
    staging::held,
};
use crate::Error;

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct GuardianOverview {
    pub policy: Policy,
    pub enrolled: Vec<FactorKind>,
    pub security_keys: Vec<SecurityKeySummary>,
    pub wait_seconds: i64,
    pub alerts: AlertSettings,
    pub in_use: bool,
    /// Not in use, but the keychain still has secrets that open older backups.
    pub has_leftovers: bool,
    /// Why the guardian cannot be asked. What follows is then empty.
    pub problem: Option<Error>,
    /// A saved change has not reached the keychain.
    pub is_behind: bool,
    /// The address of the server that hosts the guardian, if one does.
    pub hosted_by: Option<String>,
    /// Whether the guardian can send email codes.
    pub has_mail: bool,
    /// Present if it sends them from this computer.
    pub mail: Option<MailSettings>,
    /// Known only while email alerts or the wait are on.
    pub address: Option<String>,
    /// Enrolled, but their secrets are not on this computer.
    pub elsewhere: Vec<FactorKind>,
    pub wait: Option<WaitStatus>,
    /// What started a cancelled recovery, and should be replaced.
    pub cancelled: Vec<FactorKind>,
    /// A released secret is still in use, or the server has lost one. Any change replaces it.
    pub has_spent_secrets: bool,
    pub queued_alerts: usize,
    pub delivery_failure: Option<String>,
}

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct SecurityKeySummary {
    pub id: Id,
    pub name: String,
    pub added_at: i64,
}

fn kinds<'a>(factors: impl Iterator<Item = &'a Factor>) -> Vec<FactorKind> {
    let mut kinds: Vec<FactorKind> = factors.map(Factor::kind).collect();
    kinds.sort();
    kinds.dedup();
    kinds
}

impl VaultGuardian {
    /// Raises no keychain dialog, and does not touch the keychain of a vault with no guardian.
    pub fn overview(&self) -> GuardianOverview {
        let in_use = uses_guardian(&self.setup) || self.local.is_hosted();
        let host = self.server.as_ref().filter(|_| self.local.is_hosted());
        let security_keys =
            self.setup.of_kind(FactorKind::SecurityKey).map(|factor| SecurityKeySummary {
                id: factor.id(),
                name: factor.name.clone(),
                added_at: factor.added_at,
            });
        let mut overview = GuardianOverview {
            policy: self.setup.policy,
            enrolled: kinds(self.setup.factors()),
            security_keys: security_keys.collect(),
            wait_seconds: self.section.wait_seconds,
            alerts: self.section.alerts.clone(),
            in_use,
            has_leftovers: self.section.in_keychain && !self.uses_keychain(),
            problem: None,
            is_behind: false,
            hosted_by: host.map(|server| server.client.server().address.clone()),
            has_mail: false,
            mail: None,
            address: None,
            elsewhere: Vec::new(),
            wait: None,
            cancelled: Vec::new(),
            has_spent_secrets: false,
            queued_alerts: 0,
            delivery_failure: None,
        };
        if in_use && let Err(problem) = self.ask_guardian(&mut overview) {
            overview.problem = Some(problem);
            overview.is_behind = !self.section.pending.is_empty()
                || host.is_some_and(|server| server.section.holds_secrets());
        }
        // A server that does not host the gates can still be frozen. Sync tells if it is out of reach.
        if host.is_none()
            && let Some(Ok(status)) = self.local.on_server().map(|server| server.status())
        {
            overview.wait = status.wait.or(overview.wait);
            overview.cancelled.extend(self.cancelled(&status));
            overview.cancelled.sort();
            overview.cancelled.dedup();
        }
        overview
    }

    fn cancelled(&self, status: &Status) -> Vec<FactorKind> {
        kinds(starters(&self.setup).filter(|factor| status.cancelled.contains(&factor.proof_hash)))
    }

    fn ask_guardian(&self, overview: &mut GuardianOverview) -> Result<(), Error> {
        let status = self.catch_up()?;
        let mut belongings = Belongings::default();
        if self.uses_keychain() {
            self.local.check_keychain_is_open()?;
            belongings = self.local.belongings()?;
        }
        let is_elsewhere = |factor: &&Factor| !is_here(factor, status.as_ref(), &belongings);
        overview.elsewhere = kinds(self.setup.factors().filter(is_elsewhere));
        let Some(status) = status else { return Ok(()) };

        if self.local.is_hosted() {
            overview.has_mail = status.address.is_some();
        } else if self.setup.has(FactorKind::Email)
            && !overview.elsewhere.contains(&FactorKind::Email)
        {
            overview.mail = belongings.account.map(MailSettings::from);
            overview.has_mail = overview.mail.is_some();
        }
        overview.cancelled = self.cancelled(&status);
        overview.has_spent_secrets = self.needs_new_secrets(&status);
        overview.address = status.address.map(|address| address.to_string());
        overview.wait = status.wait;
        overview.queued_alerts = status.queued_alerts;
        overview.delivery_failure = status.delivery_failure;
        Ok(())
    }
}

fn is_here(factor: &Factor, status: Option<&Status>, belongings: &Belongings) -> bool {
    match factor.kind() {
        FactorKind::Device => belongings.device_verifiers().contains(factor.public.verifier()),
        kind if kind.is_held_by_guardian() => {
            status.and_then(|status| held(status, factor)).is_some()
        }
        _ => true,
    }
}
