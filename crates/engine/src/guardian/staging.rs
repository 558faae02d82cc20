//! The guardian's part of a change that has not been saved.

use std::collections::BTreeSet;

use sparekey_crypto::{Id, Key};
use sparekey_guardian::{
    AlertSettings, Gate, HeldSecret, PasskeyCredential, Status,
    mail::{Address, SmtpAccount},
};
use sparekey_recovery::{Factor, FactorKind, Level, Setup};

use super::{GuardianOverview, error::GuardianRefusal};
use crate::{Change, Engine, Error, Step};

/// The audit trail's code for a change to the guardian's settings.
pub(super) const CHANGED: &str = "guardian_changed";

#[derive(Default)]
pub(crate) struct Staged {
    pub(super) secrets: Vec<NewSecret>,
    pub(super) passkeys: Vec<(Id, PasskeyCredential)>,
    pub(super) account: Option<SmtpAccount>,
    pub(super) address: Option<Address>,
    pub(super) alerts: Option<AlertSettings>,
    pub(super) wait_seconds: Option<i64>,
    /// The change only replaces released secrets, which even a wait does not hold up.
    pub(super) is_upkeep: bool,
    /// What the guardian said when the change began, if it could be asked.
    pub(super) status: Option<Status>,
    /// For a fork: the factors that the guardian which stays is taken to know.
    pub(super) told: Option<BTreeSet<Id>>,
}

pub(super) struct NewSecret {
    pub factor: Id,
    /// `None` for this computer's own secret.
    pub gate: Option<Gate>,
    pub key: Key,
}

/// The guardian's record of `factor`'s secret, if it has one.
pub(super) fn held<'a>(status: &'a Status, factor: &Factor) -> Option<&'a HeldSecret> {
    status.secrets.iter().find(|secret| secret.verifier == *factor.public.verifier())
}

/// The factors whose secrets were released, with their gates.
pub(super) fn spent(status: &Status, setup: &Setup) -> Vec<(Factor, Gate)> {
    let gate =
        |factor| held(status, factor).filter(|secret| secret.spent).map(|secret| secret.gate);
    setup.factors().filter_map(|factor| Some((factor.clone(), gate(factor)?))).collect()
}

/// The gates in use of which a guardian has no secret, as after its server was restored.
pub(super) fn lost(status: &Status, setup: &Setup) -> Vec<FactorKind> {
    let is_lost = |kind: &FactorKind| {
        setup.has(*kind) && setup.of_kind(*kind).all(|factor| held(status, factor).is_none())
    };
    [FactorKind::Email, FactorKind::Wait].into_iter().filter(is_lost).collect()
}

impl Change {
    pub(crate) fn note_guardian_status(&mut self, status: Option<Status>) {
        self.guardian.status = status;
    }

    /// Lists, for the user and the audit trail, a change that the factors and policy do not show.
    pub(super) fn note_step(&mut self, text: &str, happens: bool) {
        self.further_steps.retain(|step| step.text != text);
        if happens {
            self.further_steps.push(Step { event: CHANGED, text: text.into() });
        }
    }

    /// Replaces any factor of this kind: the email code, the wait or this computer.
    pub(super) fn enrol_afresh(&mut self, kind: FactorKind, now: i64) -> Result<(), Error> {
        let gate = match kind {
            FactorKind::Email => Some(Gate::Email),
            FactorKind::Wait => Some(Gate::Wait),
            _ => None,
        };
        self.remove_kind(kind);
        self.enrol_secret(kind, "", gate, now).map(drop)
    }

    pub(super) fn replace_spent_secrets(&mut self, status: &Status, now: i64) -> Result<(), Error> {
        for (factor, gate) in spent(status, &self.setup) {
            self.setup.remove(factor.id())?;
            self.enrol_secret(factor.kind(), &factor.name, Some(gate), now)?;
        }
        Ok(())
    }

    pub(super) fn enrol_passkey_gate(
        &mut self,
        name: &str,
        credential: PasskeyCredential,
        now: i64,
    ) -> Result<Id, Error> {
        let gate = Id::random();
        let factor =
            self.enrol_secret(FactorKind::SecurityKey, name, Some(Gate::Passkey(gate)), now)?;
        self.guardian.passkeys.push((gate, credential));
        Ok(factor)
    }

    fn enrol_secret(
        &mut self,
        kind: FactorKind,
        name: &str,
        gate: Option<Gate>,
        now: i64,
    ) -> Result<Id, Error> {
        let key = Key::random();
        let factor = self.setup.add_secret(kind, name, key.clone(), now)?;
        self.guardian.secrets.push(NewSecret { factor, gate, key });
        Ok(factor)
    }

    /// The guardian forgets the address while nothing needs it, and must then be told it again.
    pub(super) fn require_address(&self, overview: &GuardianOverview) -> Result<(), Error> {
        let is_known = overview.address.is_some() || self.guardian.address.is_some();
        if overview.mail.is_some() && self.setup.has(FactorKind::Email) && !is_known {
            return Err(GuardianRefusal::AddressNeeded.into());
        }
        Ok(())
    }

    pub fn set_alerts(
        &mut self,
        alerts: AlertSettings,
        overview: &GuardianOverview,
    ) -> Result<(), Error> {
        if alerts.email {
            self.require_address(overview)?;
        }
        self.note_step("The alerts were changed.", alerts != overview.alerts);
        self.guardian.alerts = (alerts != overview.alerts).then_some(alerts);
        Ok(())
    }

    /// Stops email codes and email alerts.
    pub fn remove_mail(&mut self) -> Result<(), Error> {
        if self.setup.policy.level != Level::Offline {
            return Err(GuardianRefusal::MailInUse.into());
        }
        self.remove_kind(FactorKind::Email);
        Ok(())
    }
}

impl Engine {
    /// Enrols a passkey without PRF, as a gate of the guardian.
    pub fn enrol_security_key(
        &self,
        change: &mut Change,
        name: &str,
        credential: PasskeyCredential,
    ) -> Result<Id, Error> {
        self.local_of(self.vault_of(change)?)?.check_ready_for_secrets()?;
        change.enrol_passkey_gate(name, credential, self.now())
    }

    /// Replaces whatever started a cancelled recovery.
    pub fn replace_cancelled(
        &self,
        change: &mut Change,
        overview: &GuardianOverview,
    ) -> Result<(), Error> {
        for kind in &overview.cancelled {
            match kind {
                FactorKind::Trustees => change.reissue_shares().map(drop)?,
                FactorKind::Device => change.enrol_afresh(*kind, self.now())?,
                _ => {
                    let form = change.setup.of_kind(*kind).find_map(|factor| factor.key_form);
                    change.issue_key(form.unwrap_or_default())?;
                }
            }
        }
        Ok(())
    }
}
