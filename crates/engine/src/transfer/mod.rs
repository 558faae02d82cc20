//! Importing and exporting.
//!
//! An import has three steps: [`read_file`], which needs no engine and may be slow;
//! [`Engine::preview_import`]; and [`Engine::import`], which saves once.

mod error;
mod export;
mod import;
mod preview;
mod source;

pub use export::{ExportPlan, ExportTarget};
pub use import::{ImportOutcome, UndoOutcome};
pub use preview::ImportPreview;
pub use source::{Source, read_file, read_key_file};
pub use sparekey_transfer::{ExportFormat, Format, Options, Role};

/// The import that is being previewed, and the last one, which can be undone.
#[derive(Default)]
pub(crate) struct Pending {
    previewed: Option<Source>,
    last: Option<import::Receipt>,
}
