//! The printable sheets for a staged change's new secrets.

use std::{
    io,
    path::{Path, PathBuf},
};

use jiff::{Timestamp, Zoned, tz::TimeZone};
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

/// In characters, so that a paper's name fits any file system.
const LONGEST_VAULT_NAME: usize = 40;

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
    #[error("There is already a file at {0}, and it was left alone. Choose another name.")]
    PaperExists(PathBuf),
    #[error("The PDF could not be saved ({0}). Choose another place, or print it.")]
    PaperNotSaved(io::Error),
}

impl Engine {
    pub fn paper(&self, change: &Change, paper: &Paper) -> Result<Document, Error> {
        let sheets = sheets(change, paper)?;
        let what = match sheets.as_slice() {
            [] => return Err(PaperError::NothingToPrint.into()),
            [Sheet::Kit { .. }, ..] => "recovery kit".to_owned(),
            [Sheet::Half { number, .. }] => format!("key half {number}"),
            [Sheet::Half { .. }, ..] => "key halves".to_owned(),
            [Sheet::Trustee(share)] => format!("share {}", share.number),
            [Sheet::Trustee(_), ..] => "shares".to_owned(),
            [Sheet::Codes { .. }, ..] => "one-time codes".to_owned(),
        };
        let about = self.about(change);
        let vault: String = about.vault_name.chars().take(LONGEST_VAULT_NAME).collect();
        let file_name = format!("Sparekey {what} - {vault} - {}.pdf", self.today().date());
        let pdf = kit::render(&about, &sheets)?;
        Ok(Document { file_name, pdf, vault: change.location().path().to_owned() })
    }

    fn today(&self) -> Zoned {
        Timestamp::from_second(self.now()).unwrap_or_default().to_zoned(TimeZone::system())
    }

    fn about(&self, change: &Change) -> About {
        const MOST_COPIES: usize = 3;
        let vault = change.location().path();
        let copies = self.copies_of(vault).into_iter().take(MOST_COPIES);
        let folders = copies.filter_map(|copy| Some(copy.path.parent()?.to_owned()));
        let mut folders: Vec<_> = folders.collect();
        folders.push(change.location().backups().folder().to_owned());
        folders.dedup();
        About {
            vault_name: vault.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            date: self.today().strftime("%-d %B %Y").to_string(),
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
    /// Never replaces a file, which may hold the only copy of a key that still works.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if target == self.vault || target.extension().is_some_and(|ending| ending == "sparekey") {
            return Err(PaperError::WouldReplaceVault.into());
        }
        private_file::create(path, &self.pdf).map_err(|cause| match cause.kind() {
            io::ErrorKind::AlreadyExists => PaperError::PaperExists(path.to_owned()).into(),
            _ => PaperError::PaperNotSaved(cause).into(),
        })
    }

    /// Saves at `wanted`, or beside it with a number if that is taken. Returns where.
    pub fn save_near(&self, wanted: &Path) -> Result<PathBuf, Error> {
        let stem = wanted.file_stem().unwrap_or_default().to_string_lossy();
        let numbered = (2..u32::MAX).map(|number| {
            let path = wanted.with_file_name(format!("{stem} ({number})"));
            path.with_added_extension(wanted.extension().unwrap_or_default())
        });
        let mut paths = [wanted.to_owned()].into_iter().chain(numbered);
        let path = paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
        self.save(&path).map(|()| path)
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
