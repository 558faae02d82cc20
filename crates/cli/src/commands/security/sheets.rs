//! New secrets as printable PDF sheets.

use std::{
    fs,
    path::{Path, PathBuf},
};

use sparekey_engine::{Change, Engine, crypto::SecretText, papers::Paper};

use crate::{
    error::{CliError, Result},
    output::note,
};

#[derive(clap::Args, Default)]
pub struct SheetsOption {
    /// Also save each new secret's printable PDF sheet in this folder
    #[arg(long = "sheets", value_name = "FOLDER")]
    pub folder: Option<PathBuf>,
}

/// Saved sheets. Unless they are kept they are deleted again, since their secrets open nothing.
#[derive(Default)]
pub struct Sheets(Vec<PathBuf>);

impl Sheets {
    /// One file for each holder, so that no one file has enough shares, or both halves.
    pub fn save(
        engine: &Engine,
        change: &Change,
        halves: &[SecretText],
        folder: &Path,
    ) -> Result<Self> {
        let issued = change.issued();
        let kit = (issued.recovery_key.is_some() && halves.is_empty()).then_some(Paper::Kit);
        let halves = halves.iter().map(|half| Paper::Halves { halves: vec![half.clone()] });
        let shares = issued.shares.iter().map(|share| Paper::Shares { only: Some(share.number) });
        let codes = (!issued.codes.is_empty()).then_some(Paper::Codes);

        fs::create_dir_all(folder)
            .map_err(|cause| CliError::Unwritable(folder.to_owned(), cause))?;
        let mut saved = Self::default();
        let mut beside_vault = false;
        for paper in kit.into_iter().chain(halves).chain(shares).chain(codes) {
            let document = engine.paper(change, &paper)?;
            let path = document.save_near(&folder.join(&document.file_name))?;
            beside_vault |= document.would_lie_beside_vault(&path);
            saved.0.push(path);
        }
        if beside_vault {
            note(
                "warning: The sheets are in the vault's own folder. Whoever copies that folder gets both.",
            );
        }
        Ok(saved)
    }

    pub fn paths(&self) -> &[PathBuf] {
        &self.0
    }

    pub fn name(&self) {
        if !self.0.is_empty() {
            note("Print these, then delete the files. Do not keep them in the vault or beside it:");
        }
        self.0.iter().for_each(|path| note(format!("  {}", path.display())));
    }

    pub fn keep(mut self) {
        self.0.clear();
    }
}

impl Drop for Sheets {
    fn drop(&mut self) {
        for path in &self.0 {
            let _ = fs::remove_file(path);
        }
    }
}
