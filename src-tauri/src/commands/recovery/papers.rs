//! Saving and printing the staged change's sheets.

use std::path::PathBuf;

use serde::Serialize;
use sparekey_engine::{
    papers::{Document, Paper},
    recovery::{Half, RecoveryKey, kit::printer},
};
use ts_rs::TS;

use crate::shell::{Result, Secret, Shell};

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct SavedPaper {
    path: PathBuf,
    beside_vault: bool,
    /// A file had the chosen name already, and was left alone.
    renamed: bool,
}

fn document(shell: &Shell, paper: &Paper) -> Result<Document> {
    shell.read_change(|change| shell.engine().paper(change, paper))
}

pub fn split_key(shell: &Shell) -> Result<Vec<Secret>> {
    shell.read_change(|change| {
        let key = RecoveryKey::parse(&change.issued().recovery_key.clone().unwrap_or_default())?;
        Ok(key.halves().iter().map(Half::text).collect())
    })
}

pub fn save_paper(shell: &Shell, paper: Paper) -> Result<Option<SavedPaper>> {
    let document = document(shell, &paper)?;
    let Some(chosen) = shell.save_file("Save as PDF", &document.file_name) else { return Ok(None) };
    let path = document.save_near(&chosen)?;
    let beside_vault = document.would_lie_beside_vault(&path);
    Ok(Some(SavedPaper { beside_vault, renamed: path != chosen, path }))
}

pub fn printers(_: &Shell) -> Result<Vec<String>> {
    Ok(printer::list()?)
}

pub fn print_paper(shell: &Shell, paper: Paper, printer: String) -> Result<()> {
    document(shell, &paper)?.print(&printer)
}
