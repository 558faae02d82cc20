//! Writes the vault's items to a file.

use std::{path::Path, sync::Arc};

use serde::Serialize;
use sparekey_crypto::SecretText;
use sparekey_transfer::{Export, ExportFormat};
use sparekey_vault::{SealedVault, private_file};
use ts_rs::TS;

use super::error::TransferError;
use crate::{Engine, Error};

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ExportPlan {
    pub count: usize,
    pub is_encrypted: bool,
    /// What the format cannot hold of these items, and what to beware of.
    pub warnings: Vec<String>,
}

pub struct ExportTarget<'a> {
    pub path: &'a Path,
    pub format: ExportFormat,
    /// For the encrypted formats.
    pub password: Option<&'a SecretText>,
    /// Whether a file that is already there may be replaced. A vault never is.
    pub replace: bool,
}

impl Engine {
    pub fn plan_export(&self, format: ExportFormat) -> Result<ExportPlan, Error> {
        let export = Export::new(format, self.vault()?.items().map(Arc::as_ref));
        Ok(ExportPlan {
            count: export.count(),
            is_encrypted: format.is_encrypted(),
            warnings: export.warnings(),
        })
    }

    /// Takes the master password even though the vault is unlocked. Returns the number of items.
    pub fn export(
        &mut self,
        master_password: &SecretText,
        target: &ExportTarget,
    ) -> Result<usize, Error> {
        self.check_password(master_password)?;
        let (vault, path) = (self.vault()?, target.path);
        let is_taken = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        if is_taken
            && (SealedVault::read(path).is_ok()
                || path.extension().is_some_and(|e| e == "sparekey"))
        {
            return Err(TransferError::TargetIsVault(path.to_owned()).into());
        }
        if is_taken && !target.replace {
            return Err(TransferError::TargetExists(path.to_owned()).into());
        }
        let export = Export::new(target.format, vault.items().map(Arc::as_ref));
        let bytes = export.write(target.password, &|id| vault.read_attachment(id))?;
        private_file::overwrite(path, &bytes[..])
            .map_err(|cause| TransferError::Unwritable(path.to_owned(), cause))?;
        Ok(export.count())
    }
}
