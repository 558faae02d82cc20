//! What the recovery centre and the audit trail show.

use std::path::PathBuf;

use serde::Serialize;
use sparekey_engine::{outlook::Outlook, vault::AuditEvent};
use ts_rs::TS;

use crate::shell::{Result, Shell};

#[derive(Serialize, TS)]
pub struct AuditEntry {
    at: i64,
    event: String,
    text: String,
}

pub fn outlook(shell: &Shell) -> Result<Outlook> {
    shell.engine().outlook()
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
