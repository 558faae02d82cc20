//! Reads another program's export into items. Nothing touches a vault until [`Import::store`].

mod aegis;
mod apm;
mod assemble;
mod batch;
mod bitwarden;
mod csv;
mod cxf;
mod dashlane;
mod detect;
mod draft;
mod duplicates;
mod enpass;
mod format;
mod keepass;
mod keeper;
mod kinds;
mod onepassword;
mod otpauth;
mod proton;
mod role;
mod sparekey;

use std::collections::HashMap;

use sparekey_crypto::SecretText;
use sparekey_vault::{Id, Item, Transaction};
use zeroize::Zeroizing;

use self::batch::Batch;
pub use self::csv::{Column, Table};
use self::duplicates::Fingerprint;
pub use self::format::Format;
pub use self::role::Role;
use crate::error::{Error, Result};
use crate::input::bytes::Plain;

/// What the user says about a file. All of it is optional.
#[derive(Clone, Default)]
pub struct Options {
    pub format: Option<Format>,
    /// The file's own password; for an APM vault, its recovery key will do.
    pub password: Option<SecretText>,
    pub key_file: Option<Zeroizing<Vec<u8>>>,
    pub encoding: Option<String>,
    /// The roles of a table's columns, from the left.
    pub columns: Option<Vec<Role>>,
    pub has_header: Option<bool>,
    /// Gives every [`Column`] its example, even where that may be a secret.
    pub reveals_examples: bool,
}

/// A file that has been read in full.
pub struct Import {
    pub format: Format,
    /// Everything that was left out, guessed, or is worth checking.
    pub warnings: Vec<String>,
    pub table: Option<Table>,
    pub guessed_encoding: Option<&'static str>,
    /// Whether anyone who finds the file can read it.
    pub is_plain_text: bool,
    /// How many items the file itself repeats. They are among the items only once.
    pub repeats: usize,
    entries: Vec<(Item, Fingerprint)>,
    files: HashMap<Id, Plain>,
}

impl Import {
    /// `now` dates the items that come without a date.
    pub fn read(bytes: &[u8], options: &Options, now: i64) -> Result<Self> {
        if bytes.len() as u64 > crate::MAX_FILE_BYTES {
            return Err(Error::TooLarge);
        }
        let batch = Batch::new(now);
        let mut reader =
            detect::Reader { options, batch, was_encrypted: false, guessed_encoding: None };
        let format = reader.read(bytes, 0)?;
        if let Some(wanted) = options.format.filter(|wanted| wanted.product() != format.product())
            && options.columns.is_none()
        {
            return Err(Error::OtherFormat { wanted: wanted.label(), found: format.label() });
        }
        let mut batch = reader.batch;
        if batch.items.is_empty() {
            batch.warn("The file holds no items.");
        }
        Ok(Self {
            format,
            warnings: batch.take_warnings(),
            table: batch.table,
            guessed_encoding: reader.guessed_encoding,
            is_plain_text: !reader.was_encrypted,
            repeats: batch.repeats,
            entries: batch.items,
            files: batch.files,
        })
    }

    pub fn items(&self) -> impl ExactSizeIterator<Item = &Item> {
        self.entries.iter().map(|(item, _)| item)
    }

    pub fn has_attachments(&self) -> bool {
        !self.files.is_empty()
    }

    pub fn attachment(&self, id: Id) -> Option<&[u8]> {
        self.files.get(&id).map(|contents| &contents[..])
    }

    /// Adds the items that [`Self::novelty`] marks as new, and calls `added` for each.
    /// It never changes an item that the vault already has.
    pub fn store(
        self,
        novelty: &[bool],
        transaction: &mut Transaction,
        mut added: impl FnMut(&Item),
    ) -> Result<()> {
        if self.table.is_some_and(|table| !table.is_clear) {
            return Err(Error::UnclearColumns);
        }
        let numbered = self.entries.into_iter().zip(novelty).enumerate();
        for (index, ((item, _), _)) in numbered.filter(|(_, (_, is_new))| **is_new) {
            let title = item.title().to_owned();
            let store = || {
                let is_taken = transaction.item(item.id()).is_ok();
                let item = if is_taken { sparekey::with_new_id(&item)? } else { item };
                if !self.files.is_empty() {
                    for (id, contents) in
                        file_ids(&item).filter_map(|id| self.files.get_key_value(&id))
                    {
                        transaction.attach_as(*id, contents)?;
                    }
                }
                let id = transaction.insert(item)?;
                transaction.item(id).map(|item| added(item))
            };
            store().map_err(|cause| Error::Item { number: index + 1, title, cause })?;
        }
        Ok(())
    }
}

/// The attachments of an item and of its earlier versions.
pub(crate) fn file_ids(item: &Item) -> impl Iterator<Item = Id> + use<> {
    let versions =
        item.history().into_iter().map(|revision| revision.content).chain([item.content()]);
    versions.flat_map(|content| content.attachments).map(|file| file.id)
}
