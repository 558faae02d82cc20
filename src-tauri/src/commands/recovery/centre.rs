//! What the recovery centre and the audit trail show.

use std::path::PathBuf;

use serde::Serialize;
use sparekey_engine::{
    crypto::Id,
    guardian::GuardianReport,
    outlook::{KnownCopy, Outlook},
    places::Places,
    recovery::{Factor, FactorKind},
    vault::AuditEvent,
};
use ts_rs::TS;

use crate::shell::{Result, Shell};

#[derive(Serialize, TS)]
pub struct AuditEntry {
    at: i64,
    event: String,
    text: String,
}

/// A new paper that works beside the old one, if there is one, until the owner chooses.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct UnconfirmedPaper {
    kind: FactorKind,
    made_at: i64,
    old_made_at: Option<i64>,
}

pub fn outlook(shell: &Shell) -> Result<Outlook> {
    let guardian = shell.engine().guardian()?;
    let report = guardian.report();
    shell.engine().outlook_with(&report)
}

/// Asks nobody, unlike [`outlook`].
pub fn copies(shell: &Shell) -> Result<Vec<KnownCopy>> {
    Ok(shell.engine().outlook_with(&GuardianReport::default())?.copies)
}

pub fn places(shell: &Shell) -> Result<Places> {
    shell.engine().places()
}

pub fn stop_waiting_for(shell: &Shell, computer: Id) -> Result<()> {
    shell.engine().stop_waiting_for(computer)
}

pub fn unconfirmed_papers(shell: &Shell) -> Result<Vec<UnconfirmedPaper>> {
    let setup = shell.engine().recovery_setup()?;
    let made_at = |kind, is_new| {
        let is_wanted = |paper: &&Factor| paper.unconfirmed == is_new;
        setup.of_kind(kind).find(is_wanted).map(|paper| paper.added_at)
    };
    let describe = |kind| {
        Some(UnconfirmedPaper {
            kind,
            made_at: made_at(kind, true)?,
            old_made_at: made_at(kind, false),
        })
    };
    Ok(setup.unconfirmed_kinds().into_iter().filter_map(describe).collect())
}

pub fn set_copy_away(shell: &Shell, path: PathBuf, away: bool) -> Result<()> {
    shell.engine().set_copy_away(&path, away)
}

pub fn forget_copy(shell: &Shell, path: PathBuf) -> Result<()> {
    shell.engine().forget_copy(&path)
}

pub fn rehearsal_is_due(shell: &Shell) -> Result<bool> {
    shell.engine().rehearsal_is_due()
}

pub fn put_off_rehearsal(shell: &Shell) -> Result<()> {
    shell.engine().put_off_rehearsal()
}

/// Newest first.
pub fn audit_trail(shell: &Shell, most: usize) -> Result<Vec<AuditEntry>> {
    let entry = |AuditEvent { at, event, text, .. }| AuditEntry { at, event, text };
    Ok(shell.engine().vault()?.audit_trail().iter().rev().take(most).cloned().map(entry).collect())
}
