//! Our own JSON, read back without any change.

use serde::Deserialize;
use serde_json::Value;
use sparekey_vault::{Id, Item};

use super::Batch;
use super::assemble::build;
use crate::error::{Error, Result};
use crate::input::bytes::from_base64;
use crate::input::json::Json;
use crate::portable::{FORMAT, PortableItem, VERSION};

pub(super) fn matches(file: &Value) -> bool {
    file["format"] == FORMAT
}

pub(super) fn read(file: &Value, batch: &mut Batch) -> Result<()> {
    if file["version"].integer() != Some(VERSION) {
        return Err(Error::Unsupported(
            "This export is from a newer Sparekey. Update Sparekey to import it.",
        ));
    }
    for (id, encoded) in file["files"].members() {
        let file = id.parse::<Id>().ok().zip(from_base64(&encoded.text()));
        let (id, contents) = file.ok_or(Error::Damaged("an attachment cannot be decoded"))?;
        batch.files.insert(id, contents.into());
    }
    let mut ids = std::collections::HashSet::new();
    for (index, item) in file["items"].list().iter().enumerate() {
        let malformed = || Error::MalformedItem { number: index + 1 };
        let portable = PortableItem::deserialize(item).map_err(|_| malformed())?;
        let shown = portable.content.clone();
        let mut item = rebuild(portable).map_err(|cause| batch.refuse(&shown, cause))?;
        if !ids.insert(item.id()) {
            item = with_new_id(&item).map_err(|cause| batch.refuse(&shown, cause))?;
        }
        if super::file_ids(&item).any(|id| !batch.files.contains_key(&id)) {
            return Err(malformed());
        }
        let content = item.content();
        batch.push(item, &content)?;
    }
    Ok(())
}

pub(super) fn with_new_id(item: &Item) -> std::result::Result<Item, sparekey_vault::Error> {
    rebuild(PortableItem { id: Id::random(), record: None, ..PortableItem::of(item) })
}

fn rebuild(portable: PortableItem) -> std::result::Result<Item, sparekey_vault::Error> {
    if let Some(item) = portable.record {
        return item.content().check().map(|()| item);
    }
    let earlier: Vec<_> =
        portable.history.into_iter().map(|version| (version.since, version.content)).collect();
    let mut item = build(portable.id, &earlier, &(portable.since, portable.content))?;
    match portable.trashed {
        Some(at) => {
            item.set_dates(portable.created, portable.since);
            item.trash(at);
        }
        None => item.set_dates(portable.created, portable.modified),
    }
    Ok(item)
}
