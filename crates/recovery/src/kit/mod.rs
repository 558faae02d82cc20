//! The papers that get a user back in: the recovery kit, trustees' sheets, one-time codes and key
//! halves. Each sheet is one page of a PDF that exists only in memory until the user saves it.

mod error;
mod page;
pub mod printer;
mod sheets;
mod text;

use krilla::Document;
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use sparekey_crypto::SecretText;
use zeroize::Zeroizing;

use crate::IssuedShare;
pub use error::KitError;
use page::Page;
use text::Typesetter;

/// What every sheet says about the vault.
#[derive(Clone, Debug, Default)]
pub struct About {
    pub vault_name: String,
    /// The day of printing, as it is to appear.
    pub date: String,
    pub vault_path: String,
    /// The folders that hold copies of the vault.
    pub copies: Vec<String>,
    pub server: Option<ServerDetails>,
}

#[derive(Clone, Debug)]
pub struct ServerDetails {
    pub address: String,
    pub fingerprint: String,
    pub username: String,
}

/// One page. `also_needed` names the factors that must go with its secret, if any.
#[derive(Clone, Debug)]
pub enum Sheet {
    Kit { key: SecretText, also_needed: Option<String> },
    Half { number: u8, half: SecretText },
    Trustee(IssuedShare),
    Codes { codes: Vec<SecretText> },
}

/// A PDF with one page for each of `sheets`.
pub fn render(about: &About, sheets: &[Sheet]) -> Result<Zeroizing<Vec<u8>>, KitError> {
    let mut typesetter = Typesetter::new()?;
    let mut document = Document::new();
    document.set_metadata(Metadata::new().title("Sparekey".into()).language("en".into()));
    for sheet in sheets {
        let settings = PageSettings::from_wh(page::WIDTH, page::HEIGHT);
        let mut paper = document.start_page_with(settings.ok_or(KitError::SheetFailed)?);
        sheets::draw(&mut Page::new(paper.surface(), &mut typesetter), about, sheet)?;
    }
    document.finish().map(Zeroizing::new).map_err(|_| KitError::SheetFailed)
}
