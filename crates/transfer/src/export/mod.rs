//! Writes items in formats that other programs read, and says what each of them cannot hold.

mod bitwarden;
mod csv;
mod flat;
mod json;
mod kdbx;
mod losses;

use serde::{Deserialize, Serialize};
use sparekey_crypto::{SecretText, sealed};
use sparekey_vault::{Id, Item};
use ts_rs::TS;
use zeroize::Zeroizing;

pub(crate) use self::kdbx::{ARCHIVED_TAG, FAVORITE_TAG, KIND_KEY};
use crate::error::{Error, Result};
use crate::input::bytes::Plain;

type ReadFile<'a> = &'a dyn Fn(Id) -> std::result::Result<Plain, sparekey_vault::Error>;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    TS,
    strum::EnumString,
    strum::VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum ExportFormat {
    Kdbx,
    Bitwarden,
    /// Every value exact, for other password managers.
    Csv,
    /// CSV in which no cell can run as a formula, at the price of changing those cells.
    Spreadsheet,
    Json,
    Sealed,
}

impl ExportFormat {
    pub fn is_encrypted(self) -> bool {
        matches!(self, Self::Kdbx | Self::Sealed)
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Kdbx => "kdbx",
            Self::Bitwarden | Self::Json => "json",
            Self::Csv | Self::Spreadsheet => "csv",
            Self::Sealed => "sealed",
        }
    }

    fn has_trash(self) -> bool {
        matches!(self, Self::Kdbx | Self::Json | Self::Sealed)
    }
}

/// The items that go into one file.
pub struct Export<'a> {
    format: ExportFormat,
    items: Vec<&'a Item>,
    trash_left_out: usize,
}

impl<'a> Export<'a> {
    pub fn new(format: ExportFormat, items: impl IntoIterator<Item = &'a Item>) -> Self {
        let (mut items, left_out): (Vec<&Item>, Vec<&Item>) =
            items.into_iter().partition(|item| format.has_trash() || !item.is_trashed());
        items.sort_by_cached_key(|item| (item.folder(), item.title().to_lowercase(), item.id()));
        Self { format, items, trash_left_out: left_out.len() }
    }

    pub fn count(&self) -> usize {
        self.items.len()
    }

    /// What this format cannot hold of these items, and what to beware of.
    pub fn warnings(&self) -> Vec<String> {
        losses::list(self)
    }

    /// The file's bytes. `password` protects the encrypted formats.
    pub fn write(
        &self,
        password: Option<&SecretText>,
        read_file: ReadFile,
    ) -> Result<Zeroizing<Vec<u8>>> {
        let password =
            password.filter(|text| !text.expose().is_empty()).ok_or(Error::NeedsTargetPassword);
        match self.format {
            ExportFormat::Kdbx => kdbx::write(&self.items, password?.expose(), read_file),
            ExportFormat::Bitwarden => bitwarden::write(&self.items),
            ExportFormat::Csv => csv::write(&self.items, false),
            ExportFormat::Spreadsheet => csv::write(&self.items, true),
            ExportFormat::Json => json::write(&self.items, read_file),
            ExportFormat::Sealed => {
                Ok(sealed::seal(password?, &json::write(&self.items, read_file)?)?.into())
            }
        }
    }
}

fn unwritable(cause: impl ToString) -> Error {
    Error::Unwritable(cause.to_string())
}
