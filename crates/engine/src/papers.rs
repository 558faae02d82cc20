//! The printable sheets for a staged change's new secrets.

use std::{
    io,
    path::{Path, PathBuf},
};

use jiff::{Timestamp, tz::TimeZone};
use serde::Deserialize;
use sparekey_crypto::SecretText;
use sparekey_recovery::{
    FactorKind, Half, IssuedShare,
    kit::{self, About, KitError, Sheet},
    qr::QrError,
};
use sparekey_vault::private_file;
use zeroize::Zeroizing;

use crate::{Change, Class, Engine, Error, outlook};

/// Which of a change's secrets to put on paper.
#[derive(Clone, Debug, Deserialize, ts_rs::TS)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Paper {
    Kit,
    /// Passed in, because every split of the key gives another pair.
    Halves {
        halves: Vec<SecretText>,
    },
    /// One trustee's sheet, or everyone's.
    Shares {
        only: Option<u8>,
    },
    Codes,
}

pub struct Document {
    pub file_name: String,
    pdf: Zeroizing<Vec<u8>>,
    vault: PathBuf,
}

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum PaperError {
    #[error("There is no new secret to put on this sheet. Start the change again.")]
    NothingToPrint,
    #[error("That name is for a vault file. Choose a name that ends in .pdf.")]
    WouldReplaceVault,
    #[error("The PDF could not be saved ({0}). Choose another place, or print it.")]
    PaperNotSaved(io::Error),
}

impl Engine {
    pub fn paper(&self, change: &Change, paper: &Paper) -> Result<Document, Error> {
        let sheets = sheets(change, paper)?;
        let file_name = match sheets.as_slice() {
            [] => return Err(PaperError::NothingToPrint.into()),
            [Sheet::Kit { .. }, ..] => "Sparekey recovery kit.pdf".to_owned(),
            [Sheet::Half { number, .. }] => format!("Sparekey key half {number}.pdf"),
            [Sheet::Half { .. }, ..] => "Sparekey key halves.pdf".to_owned(),
            [Sheet::Trustee(share)] => format!("Sparekey share {}.pdf", share.number),
            [Sheet::Trustee(_), ..] => "Sparekey shares.pdf".to_owned(),
            [Sheet::Codes { .. }, ..] => "Sparekey one-time codes.pdf".to_owned(),
        };
        let pdf = kit::render(&self.about(change), &sheets)?;
        Ok(Document { file_name, pdf, vault: change.location().path().to_owned() })
    }

    fn about(&self, change: &Change) -> About {
        const MOST_COPIES: usize = 3;
        let vault = change.location().path();
        let copies = self.copies_of(vault).into_iter().take(MOST_COPIES);
        let folders = copies.filter_map(|copy| Some(copy.path.parent()?.to_owned()));
        let mut folders: Vec<_> = folders.collect();
        folders.push(change.location().backups().folder().to_owned());
        folders.dedup();
        let today = Timestamp::from_second(self.now()).unwrap_or_default();
        About {
            vault_name: vault.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            date: today.to_zoned(TimeZone::system()).strftime("%-d %B %Y").to_string(),
            vault_path: vault.display().to_string(),
            server: self.server_details(change),
            copies: folders.iter().map(|folder| folder.display().to_string()).collect(),
        }
    }
}

fn sheets(change: &Change, paper: &Paper) -> Result<Vec<Sheet>, Error> {
    let issued = change.issued();
    Ok(match paper {
        Paper::Kit => {
            let also_needed = outlook::needed_beside(FactorKind::RecoveryKey, change.setup());
            let kit = issued.recovery_key.clone().map(|key| Sheet::Kit { key, also_needed });
            kit.into_iter().collect()
        }
        Paper::Halves { halves } => {
            let sheet = |half: Half| Sheet::Half { number: half.number(), half: half.text() };
            halves.iter().map(|text| Half::parse(text).map(sheet)).collect::<Result<_, _>>()?
        }
        Paper::Shares { only } => {
            let wanted = |share: &&IssuedShare| only.is_none_or(|number| number == share.number);
            issued.shares.iter().filter(wanted).cloned().map(Sheet::Trustee).collect()
        }
        Paper::Codes if issued.codes.is_empty() => Vec::new(),
        Paper::Codes => vec![Sheet::Codes { codes: issued.codes.clone() }],
    })
}

impl Document {
    /// Writes straight to `path`, for its owner only: a temporary file would be one more copy.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if target == self.vault || target.extension().is_some_and(|ending| ending == "sparekey") {
            return Err(PaperError::WouldReplaceVault.into());
        }
        Ok(private_file::overwrite(path, &self.pdf[..]).map_err(PaperError::PaperNotSaved)?)
    }

    /// Whether a thief who takes the vault's folder would get a sheet saved at `path` with it.
    pub fn would_lie_beside_vault(&self, path: &Path) -> bool {
        let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
        folder.is_some() && folder.as_deref() == self.vault.parent()
    }

    pub fn print(&self, printer: &str) -> Result<(), Error> {
        Ok(kit::printer::print(printer, &self.pdf)?)
    }
}

impl From<PaperError> for Error {
    fn from(error: PaperError) -> Self {
        Self::of(Class::Other, &error)
    }
}

impl From<KitError> for Error {
    fn from(error: KitError) -> Self {
        Self::of(Class::Other, &error)
    }
}

impl From<QrError> for Error {
    fn from(error: QrError) -> Self {
        let class = match error {
            QrError::PictureUnreadable(_) => Class::Other,
            QrError::NotAPicture | QrError::NoQrCode => Class::Damaged,
            QrError::PictureTooLarge => Class::Limit,
        };
        Self::of(class, &error)
    }
}
