//! Our own JSON: every item with its history and attachments.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Serialize;
use sparekey_vault::Item;
use zeroize::Zeroizing;

use super::{ReadFile, unwritable};
use crate::error::Result;
use crate::import::file_ids;
use crate::input::bytes::Plain;
use crate::portable::{FORMAT, PortableItem, VERSION};

#[derive(Serialize)]
struct File {
    format: &'static str,
    version: i64,
    items: Vec<PortableItem>,
    files: BTreeMap<String, Zeroizing<String>>,
}

pub(super) fn write(items: &[&Item], read_file: ReadFile) -> Result<Plain> {
    let mut files = BTreeMap::new();
    for id in
        items.iter().flat_map(|item| file_ids(item)).collect::<std::collections::BTreeSet<_>>()
    {
        files.insert(id.to_string(), STANDARD.encode(read_file(id)?).into());
    }
    let items = items.iter().map(|item| PortableItem::of(item)).collect();
    let file = File { format: FORMAT, version: VERSION, items, files };
    serde_json::to_vec_pretty(&file).map(Plain::new).map_err(unwritable)
}
