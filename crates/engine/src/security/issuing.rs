//! Making a change's new papers.

use std::collections::BTreeSet;

use serde::Serialize;
use sparekey_crypto::SecretText;
use sparekey_recovery::{Factor, FactorKind, IssuedShare, KeyForm, RecoveryKey, Setup};

use super::Change;
use crate::Error;

/// The new secrets of a change. The user must have saved them before it is committed.
#[derive(Clone, Debug, Default, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Issued {
    pub recovery_key: Option<SecretText>,
    pub shares: Vec<IssuedShare>,
    pub codes: Vec<SecretText>,
}

impl Issued {
    /// The kinds of paper that it has.
    pub fn kinds(&self) -> BTreeSet<FactorKind> {
        let kinds = [
            self.recovery_key.is_some().then_some(FactorKind::RecoveryKey),
            (!self.shares.is_empty()).then_some(FactorKind::Trustees),
            (!self.codes.is_empty()).then_some(FactorKind::OneTimeCode),
        ];
        kinds.into_iter().flatten().collect()
    }
}

impl Change {
    pub fn issue_key(&mut self, form: KeyForm) -> Result<RecoveryKey, Error> {
        let key = self.issue(FactorKind::RecoveryKey, |setup, now| setup.issue_key(form, now))?;
        self.issued.recovery_key = Some(key.text());
        Ok(key)
    }

    /// One share for each name; names may be empty.
    pub fn issue_shares(
        &mut self,
        names: &[String],
        threshold: u8,
    ) -> Result<&[IssuedShare], Error> {
        self.issued.shares = self
            .issue(FactorKind::Trustees, |setup, now| setup.issue_shares(names, threshold, now))?;
        Ok(&self.issued.shares)
    }

    /// New shares for the same trustees and threshold.
    pub fn reissue_shares(&mut self) -> Result<&[IssuedShare], Error> {
        let current = self.setup.of_kind(FactorKind::Trustees).next().cloned();
        self.issue_like(&current.ok_or(sparekey_recovery::Error::NoSuchFactor)?)?;
        Ok(&self.issued.shares)
    }

    pub fn issue_codes(&mut self) -> Result<&[SecretText], Error> {
        self.issued.codes = self.issue(FactorKind::OneTimeCode, Setup::issue_codes)?;
        Ok(&self.issued.codes)
    }

    /// Replaces the key and shares where a stricter policy demands it, since the old ones open
    /// old copies too easily. Call it last, then show everything that it returns.
    pub fn issue_required(&mut self) -> Result<&Issued, Error> {
        while let Some(outgrown) = self.setup.outgrown_papers(&self.before.setup).first() {
            self.issue_like(&Factor::clone(outgrown))?;
        }
        Ok(&self.issued)
    }

    /// Decides between an unconfirmed paper and the one that it was to replace.
    pub fn settle_papers(&mut self, kind: FactorKind, keep_new: bool) {
        self.setup.settle(kind, keep_new);
    }

    /// A new paper of the same kind and form.
    pub(super) fn issue_like(&mut self, model: &Factor) -> Result<(), Error> {
        match (model.kind(), &model.public.shares) {
            (FactorKind::Trustees, Some(set)) => {
                self.issue_shares(&model.trustees, set.threshold).map(drop)
            }
            (FactorKind::OneTimeCode, _) => self.issue_codes().map(drop),
            (FactorKind::RecoveryKey, _) => {
                self.issue_key(model.key_form.unwrap_or_default()).map(drop)
            }
            _ => Err(sparekey_recovery::Error::RoutesUnreadable.into()),
        }
    }

    fn issue<T>(
        &mut self,
        kind: FactorKind,
        make: impl FnOnce(&mut Setup, i64) -> Result<T, sparekey_recovery::Error>,
    ) -> Result<T, Error> {
        let present: Vec<Factor> = self.setup.of_kind(kind).cloned().collect();
        let made = make(&mut self.setup, self.now)?;
        // Nobody has seen one that was made earlier in this same change.
        if !self.issued.kinds().contains(&kind) {
            self.replaced.extend(present);
        }
        Ok(made)
    }
}
