//! What must hold of every import.

use std::sync::Arc;

use sparekey_transfer::{Export, ExportFormat, Import, Options};

use crate::{MUST_ACCEPT, NOW, items::use_items};

/// Of every protected seed.
pub const PASSWORD: &str = "p";

pub fn with_password() -> Options {
    Options { password: Some(PASSWORD.into()), ..Options::default() }
}

/// A refusal is a sentence. What is accepted can be used, and comes back whole from our export.
pub fn import(file: &[u8], options: &Options) -> bool {
    let import = match Import::read(file, options, NOW) {
        Ok(import) => import,
        Err(error) => {
            assert!(error.to_string().ends_with('.'), "{error}");
            return false;
        }
    };
    assert!(import.items().len() > 0 || !import.warnings.is_empty());
    // The rest takes several times as long as the import, so most inputs go without.
    if !file.len().is_multiple_of(4) && !*MUST_ACCEPT {
        return true;
    }
    use_items(&import.items().cloned().map(Arc::new).collect::<Vec<_>>());

    let read_file = |id| Ok(import.attachment(id).expect("the attachment").to_vec().into());
    let export = Export::new(ExportFormat::Json, import.items()).write(None, &read_file);
    let again = Import::read(&export.expect("an export"), &Options::default(), NOW);
    assert_eq!(contents(&again.expect("our own export")), contents(&import));
    true
}

fn contents(import: &Import) -> Vec<String> {
    let described = import.items().map(|item| (item.id(), item.is_trashed(), item.content()));
    let mut all: Vec<_> = described.map(|item| serde_json::json!(item).to_string()).collect();
    all.sort();
    all
}
