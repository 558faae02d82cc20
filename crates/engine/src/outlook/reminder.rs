//! The nudge to rehearse, twice a year.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sparekey_crypto::Id;
use sparekey_recovery::FactorKind;

use crate::{Engine, Error, settings::Section};

const HALF_A_YEAR: i64 = 182 * 86_400;

/// When the reminder was last put off, by vault.
#[derive(Default, Serialize, Deserialize)]
struct PutOff(BTreeMap<Id, i64>);

impl Section for PutOff {
    const NAME: &str = "rehearsal-reminder";
}

impl Engine {
    /// Due half a year after the key or the trustees were last made, rehearsed or put off.
    pub fn rehearsal_is_due(&self) -> Result<bool, Error> {
        let PutOff(put_off) = self.settings().get();
        let mut latest = put_off.get(&self.vault()?.header().vault).copied();
        let setup = self.recovery_setup()?;
        let has_papers = setup.has(FactorKind::RecoveryKey) || setup.has(FactorKind::Trustees);
        for factor in setup.factors() {
            if !has_papers
                || matches!(factor.kind(), FactorKind::RecoveryKey | FactorKind::Trustees)
            {
                latest = latest.max(Some(factor.added_at)).max(self.last_rehearsed(factor)?);
            }
        }
        Ok(latest.is_some_and(|latest| self.now() - latest >= HALF_A_YEAR))
    }

    pub fn put_off_rehearsal(&mut self) -> Result<(), Error> {
        let PutOff(mut put_off) = self.settings().get();
        put_off.insert(self.vault()?.header().vault, self.now());
        self.settings().set(&PutOff(put_off))
    }
}
