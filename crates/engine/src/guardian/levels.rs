//! Choosing a level, and enrolling what it needs.

use serde::Deserialize;
use sparekey_guardian::WAIT_LIMITS;
use sparekey_recovery::{
    FactorKind::{self, *},
    KeyForm, Level, Policy, Setup,
};

use super::{GuardianOverview, error::GuardianRefusal};
use crate::{Change, Engine, Error};

#[derive(Clone, Copy, Debug, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct LevelChoice {
    pub level: Level,
    pub spare_route: bool,
    pub wait: bool,
    pub heirs: bool,
    pub wait_seconds: i64,
    /// The user knows that at level 1 this computer's account opens the vault.
    pub accepts_device_risk: bool,
    /// The user knows that without the spare route a lost guardian ends all recovery.
    pub accepts_no_spare_route: bool,
}

impl LevelChoice {
    fn rests_on_guardian(&self) -> bool {
        self.level != Level::Offline || self.wait
    }

    fn check(&self, setup: &Setup, has_mail: bool) -> Result<(), GuardianRefusal> {
        use GuardianRefusal::*;
        let is_level_three = self.level == Level::Three;
        let refusals = [
            (self.level == Level::One && !self.accepts_device_risk, DeviceRiskUnacknowledged),
            (
                self.rests_on_guardian() && !self.spare_route && !self.accepts_no_spare_route,
                NoSpareRouteUnacknowledged,
            ),
            (self.heirs && !setup.has(Trustees), TrusteesNeeded),
            (
                is_level_three && self.spare_route && !setup.has(Passkey) && !setup.has(Trustees),
                SpareRouteIncomplete,
            ),
            (self.level != Level::Offline && !has_mail, MailNeeded),
        ];
        refusals.into_iter().find(|(applies, _)| *applies).map_or(Ok(()), |(_, why)| Err(why))
    }
}

impl Engine {
    /// Stages the level with every factor it needs, and the key and shares that it retires.
    /// A refused choice stages nothing.
    pub fn choose_level(
        &self,
        change: &mut Change,
        choice: LevelChoice,
        overview: &GuardianOverview,
    ) -> Result<(), Error> {
        let has_mail = overview.has_mail || change.guardian.account.is_some();
        let waits = choice.wait || choice.heirs;
        if let Some(problem) =
            overview.problem.as_ref().filter(|_| waits || choice.rests_on_guardian())
        {
            return Err(problem.clone());
        }
        choice.check(&change.setup().confirmed(), has_mail)?;
        if waits {
            if !WAIT_LIMITS.contains(&choice.wait_seconds) {
                return Err(sparekey_guardian::Error::WaitOutOfRange.into());
            }
            change.require_address(overview)?;
            self.local_of(self.vault_of(change)?)?.check_ready_for_secrets()?;
        }
        if change.hosts_guardian() {
            if choice.level == Level::One {
                self.local_of(self.vault_of(change)?)?.belongings()?;
            }
            // The server has the address already, for its warnings.
            if choice.level != Level::Offline && !change.setup().has(Email) {
                change.enrol_afresh(Email, self.now())?;
            }
        }

        let spare_route = choice.spare_route && choice.rests_on_guardian();
        let LevelChoice { level, wait, heirs, .. } = choice;
        change.set_policy(Policy { level, spare_route, wait, heirs, ..change.setup().policy });
        let has_new_length = waits && choice.wait_seconds != overview.wait_seconds;
        change.guardian.wait_seconds = has_new_length.then_some(choice.wait_seconds);
        change.note_step("The length of the wait was changed.", has_new_length);
        for (kind, is_needed) in [(Wait, waits), (Device, level == Level::One)] {
            if !is_needed {
                change.remove_kind(kind);
            } else if !change.setup().has(kind) || overview.elsewhere.contains(&kind) {
                change.enrol_afresh(kind, self.now())?;
            }
        }
        change.issue_papers_for_level()
    }
}

impl Change {
    fn issue_papers_for_level(&mut self) -> Result<(), Error> {
        let Policy { level, spare_route, .. } = self.setup().policy;
        if spare_route && !self.setup().confirmed().has(RecoveryKey) {
            self.issue_key(KeyForm::default())?;
        }
        // The owner may never have saved papers that are not confirmed.
        let held = self.setup().confirmed();
        let has = |kind: FactorKind| held.has(kind);
        let has_further_factor =
            has(Passkey) || has(SecurityKey) || (has(RecoveryKey) && has(Trustees));
        let spare_needs_codes = level != Level::Three || !(has(Passkey) && has(Trustees));
        let needs_codes =
            (spare_route && spare_needs_codes) || (level == Level::Three && !has_further_factor);
        if needs_codes && !has(OneTimeCode) {
            self.issue_codes()?;
        }
        self.issue_required().map(drop)
    }
}
