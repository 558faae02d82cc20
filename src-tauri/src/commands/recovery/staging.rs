//! Changing the factors of the staged change.

use serde::Serialize;
use sparekey_engine::{
    Done, Issued,
    crypto::Id,
    outlook::{Answer, FactorSummary, Fix},
    recovery::{FactorKind, KeyForm, Policy},
};
use ts_rs::TS;

use crate::shell::{Result, Shell};

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Review {
    factors: Vec<FactorSummary>,
    recovered_with: Vec<FactorKind>,
    passkeys_may_unlock: bool,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct NewPapers {
    #[serde(flatten)]
    issued: Issued,
    /// The change is saved, with these beside the papers that they replace.
    is_saved: bool,
    work_already: bool,
    replace_others: bool,
    end_recovery: bool,
}

pub fn issue_key(shell: &Shell, form: KeyForm) -> Result<()> {
    shell.with_change(|change| change.issue_key(form).map(drop))
}

pub fn issue_shares(shell: &Shell, names: Vec<String>, threshold: u8) -> Result<()> {
    shell.with_change(|change| change.issue_shares(&names, threshold).map(drop))
}

pub fn reissue_shares(shell: &Shell) -> Result<()> {
    shell.with_change(|change| change.reissue_shares().map(drop))
}

pub fn issue_codes(shell: &Shell) -> Result<()> {
    shell.with_change(|change| change.issue_codes().map(drop))
}

pub fn edit_passkey(shell: &Shell, id: Id, name: String, unlocks: bool) -> Result<()> {
    shell.with_change(|change| {
        change.rename_factor(id, &name)?;
        change.set_passkey_unlocks(id, unlocks)
    })
}

pub fn set_factor_kept(shell: &Shell, id: Id, kept: bool) -> Result<()> {
    shell.with_change(|change| if kept { change.keep_factor(id) } else { change.remove_factor(id) })
}

pub fn set_further_factor(shell: &Shell, required: bool) -> Result<()> {
    shell.with_change(|change| {
        if required {
            return change.apply_fix(Fix::FurtherFactor);
        }
        change.set_policy(Policy { further_factor: false, ..change.setup().policy });
        Ok(())
    })
}

pub fn apply_fix(shell: &Shell, fix: Fix) -> Result<()> {
    shell.with_change(|change| change.apply_fix(fix))
}

pub fn settle_papers(shell: &Shell, kind: FactorKind, keep_new: bool) -> Result<()> {
    shell.with_change(|change| {
        change.settle_papers(kind, keep_new);
        Ok(())
    })
}

pub fn use_profile_that_fits(shell: &Shell) -> Result<()> {
    shell.with_change(|change| {
        change.profile_that_fits().map_or(Ok(()), |it| change.set_profile(it))
    })
}

pub fn review(shell: &Shell) -> Result<Review> {
    shell.read_change(|change| {
        Ok(Review {
            factors: change.review(),
            recovered_with: change.recovered_with().iter().copied().collect(),
            passkeys_may_unlock: change.setup().policy.lets_passkeys_unlock(),
        })
    })
}

pub fn consequences(shell: &Shell) -> Result<Vec<Answer>> {
    shell.read_change(|change| Ok(shell.engine().consequences(change)))
}

/// Everything that the user must save before the papers that it replaces are retired.
pub fn new_secrets(shell: &Shell) -> Result<NewPapers> {
    shell.show_papers(|shown| {
        let (change, issued) = (shown.change(), shown.change().issued().clone());
        NewPapers {
            is_saved: shown.is_saved(),
            work_already: shown.work_already(),
            replace_others: issued.kinds().iter().any(|kind| change.setup_before().has(*kind)),
            end_recovery: !change.recovered_with().is_empty(),
            issued,
        }
    })
}

pub fn discard_papers(shell: &Shell) -> Result<Option<Done>> {
    shell.discard_papers()
}

/// Returns what changed, in sentences.
pub fn commit(shell: &Shell) -> Result<Vec<String>> {
    Ok(shell.commit_change()?.steps.into_iter().map(|step| step.text).collect())
}
