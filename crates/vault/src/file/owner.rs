//! Which vault a file belongs to, from its first few kilobytes.

use std::{fs::File, io::Read, path::Path};

use serde::Deserialize;
use sparekey_crypto::Id;

use super::layout::{Layout, MAGIC, PREAMBLE_LENGTH};

/// Unauthenticated, so it only tells files apart. `None` if the start is unreadable.
pub(crate) fn vault_of(path: &Path) -> Option<Id> {
    #[derive(Deserialize)]
    struct Named {
        vault: Id,
    }
    // Opening a pipe would wait for ever.
    let mut file = path.is_file().then(|| File::open(path))?.ok()?;
    let mut preamble = [0; PREAMBLE_LENGTH];
    file.read_exact(&mut preamble).ok()?;
    let layout = Layout::parse(&preamble);
    if !preamble.starts_with(MAGIC) || layout.has_oversized_header() {
        return None;
    }
    let mut json = vec![0; layout.header().len()];
    file.read_exact(&mut json).ok()?;
    Some(serde_json::from_slice::<Named>(&json).ok()?.vault)
}
