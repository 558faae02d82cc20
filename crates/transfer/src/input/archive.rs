//! Zip archives, read in memory so that no plain text reaches the disk.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;

use sparekey_vault::limits;
use zip::ZipArchive;

use super::budget::Budget;
use super::bytes::Plain;
use crate::error::{Error, Result};

const UNREADABLE: Error = Error::Damaged("the zip archive cannot be read");

pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    files: BTreeMap<String, usize>,
    used: BTreeSet<String>,
    budget: Budget,
}

impl<'a> Archive<'a> {
    /// Refuses an archive whose declared size is past the limit before unpacking any of it.
    pub fn open(bytes: &'a [u8], budget: Budget) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|_| UNREADABLE)?;
        let declared = Budget::default();
        let mut files = BTreeMap::new();
        for index in 0..zip.len() {
            let file = zip.by_index_raw(index).map_err(|_| UNREADABLE)?;
            if file.encrypted() {
                return Err(Error::Unsupported(
                    "The zip archive has a password of its own. Unpack it and import the file inside.",
                ));
            }
            declared.spend(file.size())?;
            let path = file.name().map_err(|_| UNREADABLE)?.replace('\\', "/");
            let clutter = path.starts_with("__MACOSX/") || file_name(&path) == ".DS_Store";
            if !file.is_dir() && !clutter {
                files.insert(path, index);
            }
        }
        Ok(Self { zip, files, used: BTreeSet::new(), budget })
    }

    /// The path of the least deeply nested file with this name.
    pub fn find(&self, name: &str) -> Option<String> {
        let named = self.files.keys().filter(|path| file_name(path) == name);
        named.min_by_key(|path| path.len()).cloned()
    }

    pub fn starting_with(&self, prefix: &str) -> Vec<String> {
        let paths = self.files.range(prefix.to_owned()..).map(|(path, _)| path);
        paths.take_while(|path| path.starts_with(prefix)).cloned().collect()
    }

    pub fn read(&mut self, path: &str) -> Result<Plain> {
        self.read_at_most(path, u64::MAX)
    }

    pub fn read_attachment(&mut self, path: &str) -> Result<Plain> {
        self.read_at_most(path, limits::ATTACHMENT_BYTES)
    }

    fn read_at_most(&mut self, path: &str, most: u64) -> Result<Plain> {
        let index = *self.files.get(path).ok_or(UNREADABLE)?;
        self.used.insert(path.to_owned());
        let file = self.zip.by_index(index).map_err(|_| UNREADABLE)?;
        match file.size() {
            size if size > most => Err(Error::AttachmentTooLarge(path.to_owned())),
            size => self.budget.unpack_sized(file, size),
        }
    }

    pub fn ignore(&mut self, path: &str) {
        self.used.insert(path.to_owned());
    }

    /// The files that nobody has read or chosen to ignore.
    pub fn unused(&self) -> Vec<String> {
        self.files.keys().filter(|path| !self.used.contains(*path)).cloned().collect()
    }
}

pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The part of a path before its file name, with the final slash.
pub(crate) fn folder_of(path: &str) -> &str {
    &path[..path.len() - file_name(path).len()]
}
