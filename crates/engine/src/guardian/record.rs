//! A record of any length in the keychain, replaced whole or not at all.
//!
//! Windows keeps little under one name, so a record is a head and further parts. The parts
//! alternate between two banks: a write fills the idle bank and then replaces the head, which
//! names the live one. A lock file keeps the app and the command line from interleaving.

use std::{
    fs::{self, File},
    path::PathBuf,
    sync::Arc,
    time::SystemTime,
};

use sparekey_guardian::{Error, Store, Transaction};
use sparekey_platform::keychain::{Keychain, KeychainError};
use zeroize::Zeroizing;

/// With the head's three bytes, and as Base64, it stays within Windows' 2,560.
const PART_LENGTH: usize = 1_900;

#[derive(Clone)]
pub(super) struct Record {
    pub keychain: Arc<dyn Keychain>,
    pub name: String,
    pub lock_file: PathBuf,
}

#[derive(Clone, Copy, Default)]
struct Layout {
    bank: bool,
    further_parts: u16,
}

struct OpenRecord<'a> {
    record: &'a Record,
    layout: Layout,
    first_part: Option<Zeroizing<Vec<u8>>>,
    lock: File,
}

fn unavailable(error: KeychainError) -> Error {
    Error::GuardianUnavailable(error.to_string())
}

impl Record {
    pub fn erase(&self) -> Result<(), Error> {
        let _lock = self.lock()?;
        self.keychain.delete(&self.name).map_err(unavailable)?;
        self.clear_bank(false).and_then(|()| self.clear_bank(true)).map_err(unavailable)
    }

    fn lock(&self) -> Result<File, Error> {
        let lock = || {
            self.lock_file.parent().map(fs::create_dir_all).transpose()?;
            let file =
                File::options().create(true).write(true).truncate(false).open(&self.lock_file)?;
            file.lock().map(|()| file)
        };
        lock().map_err(|error| {
            let path = self.lock_file.display();
            Error::GuardianUnavailable(format!(
                "{path} cannot be written ({error}). Check its folder."
            ))
        })
    }

    fn part_name(&self, bank: bool, index: u16) -> String {
        format!("{}/{}{index}", self.name, if bank { 'b' } else { 'a' })
    }

    /// Last part first, so that an interrupted sweep leaves no gap to hide parts behind.
    fn clear_bank(&self, bank: bool) -> Result<(), KeychainError> {
        let mut parts = 0;
        while self.keychain.get(&self.part_name(bank, parts))?.is_some() {
            parts += 1;
        }
        self.delete_parts(Layout { bank, further_parts: parts })
    }

    fn delete_parts(&self, layout: Layout) -> Result<(), KeychainError> {
        let mut indices = (0..layout.further_parts).rev();
        indices.try_for_each(|index| self.keychain.delete(&self.part_name(layout.bank, index)))
    }
}

impl Store for Record {
    fn begin(&self) -> Result<Box<dyn Transaction + '_>, Error> {
        let lock = self.lock()?;
        let head = self.keychain.get(&self.name).map_err(unavailable)?;
        let (layout, first_part) = match head.as_ref().map(|head| &head[..]) {
            None => (Layout::default(), None),
            Some([bank, high, low, first_part @ ..]) => {
                let further_parts = u16::from_be_bytes([*high, *low]);
                (Layout { bank: *bank != 0, further_parts }, Some(first_part.to_vec().into()))
            }
            Some(_) => return Err(Error::GuardianDamaged),
        };
        Ok(Box::new(OpenRecord { record: self, layout, first_part, lock }))
    }
}

impl Transaction for OpenRecord<'_> {
    fn read(&mut self) -> Result<Option<Zeroizing<Vec<u8>>>, Error> {
        let Some(first_part) = &self.first_part else { return Ok(None) };
        let Layout { bank, further_parts } = self.layout;
        let mut whole =
            Zeroizing::new(Vec::with_capacity((usize::from(further_parts) + 1) * PART_LENGTH));
        whole.extend_from_slice(first_part);
        for index in 0..further_parts {
            let part = self.record.keychain.get(&self.record.part_name(bank, index));
            whole.extend_from_slice(&part.map_err(unavailable)?.ok_or(Error::GuardianDamaged)?);
        }
        Ok(Some(whole))
    }

    fn commit(self: Box<Self>, bytes: &[u8]) -> Result<(), Error> {
        let Record { keychain, name, .. } = self.record;
        let bank = !self.layout.bank;
        let (first_part, rest) = bytes.split_at(bytes.len().min(PART_LENGTH));
        let mut further_parts: u16 = 0;
        for part in rest.chunks(PART_LENGTH) {
            keychain.set(&self.record.part_name(bank, further_parts), part).map_err(unavailable)?;
            further_parts += 1;
        }
        let head = [&[u8::from(bank)][..], &further_parts.to_be_bytes(), first_part].concat();
        keychain.set(name, &Zeroizing::new(head)).map_err(unavailable)?;
        // The new record stands. Parts that stay behind are never read, and are overwritten in time.
        let _ = self.record.delete_parts(self.layout);
        // It tells a running app to look, without the app polling the keychain.
        let _ = self.lock.set_modified(SystemTime::now());
        Ok(())
    }
}
