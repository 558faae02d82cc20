//! Collects the items of one file, and what the user should know about them.

use std::collections::{BTreeSet, HashMap, HashSet};

use sparekey_vault::{Content, Id, Item, limits};

use super::Table;
use super::assemble::build;
use super::draft::Draft;
use super::duplicates::Fingerprint;
use crate::error::{Error, Result};
use crate::input::budget::Budget;
use crate::input::bytes::Plain;
use crate::input::check_count;

const TITLE_LENGTH: usize = 60;

#[derive(Default)]
pub(crate) struct Batch {
    pub items: Vec<(Item, Fingerprint)>,
    pub files: HashMap<Id, Plain>,
    /// Items that the file itself holds more than once.
    pub repeats: usize,
    pub table: Option<Table>,
    /// For every layer around the items.
    pub unpacking: Budget,
    /// For attachments inside those layers. Many items may refer to one, and each gets a copy.
    pub attaching: Budget,
    now: i64,
    seen: HashSet<(Fingerprint, String, Vec<String>)>,
    warnings: Vec<String>,
    left_out: BTreeSet<&'static str>,
    folders: Vec<String>,
}

impl Batch {
    pub fn new(now: i64) -> Self {
        Self { now, ..Self::default() }
    }

    pub fn add(&mut self, mut draft: Draft) -> Result<()> {
        let (earlier, current) = draft.versions(self.now);
        let (since, content) = &current;
        self.left_out.extend(&draft.left_out);
        if draft.is_folder {
            self.folders.push(short_title(content));
            return Ok(());
        }
        draft.warnings.dedup();
        for warning in &draft.warnings {
            self.warn(format!("“{}”: {warning}.", short_title(content)));
        }
        let fingerprint = Fingerprint::of(content, draft.trashed);
        let is_plain = draft.files.is_empty() && earlier.is_empty();
        if !self.seen.insert((fingerprint, content.folder.clone(), content.tags.clone()))
            && is_plain
        {
            self.repeats += 1;
            return Ok(());
        }
        let mut item =
            build(Id::random(), &earlier, &current).map_err(|cause| self.refuse(content, cause))?;
        item.set_dates(
            draft.created.unwrap_or(*since),
            draft.modified.unwrap_or(*since).min(self.now),
        );
        if draft.trashed {
            item.trash(self.now);
        }
        self.files.extend(draft.files);
        self.admit(item, content, fingerprint)
    }

    /// Adds a finished item, whose files must be here already.
    pub fn push(&mut self, item: Item, content: &Content) -> Result<()> {
        let fingerprint = Fingerprint::of(content, item.is_trashed());
        self.admit(item, content, fingerprint)
    }

    fn admit(&mut self, item: Item, content: &Content, fingerprint: Fingerprint) -> Result<()> {
        check_count(self.items.len() + 1)?;
        let mut files = content.attachments.iter().filter_map(|file| self.files.get(&file.id));
        if files.any(|file| file.len() as u64 > limits::ATTACHMENT_BYTES) {
            return Err(self.refuse(content, sparekey_vault::Error::AttachmentTooLarge));
        }
        self.items.push((item, fingerprint));
        Ok(())
    }

    pub fn refuse(&self, content: &Content, cause: sparekey_vault::Error) -> Error {
        Error::Item {
            number: self.items.len() + self.repeats + 1,
            title: short_title(content),
            cause,
        }
    }

    pub fn warn(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        if self.warnings.last() != Some(&sentence) {
            self.warnings.push(sentence);
        }
    }

    pub fn leave_out(&mut self, what: &'static str) {
        self.left_out.insert(what);
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings = std::mem::take(&mut self.warnings);
        if !self.folders.is_empty() {
            warnings.push(format!("Taken as folders, not items: {}.", self.folders.join(", ")));
        }
        warnings.extend(self.left_out.iter().map(|what| format!("{what} were left out.")));
        warnings
    }
}

fn short_title(content: &Content) -> String {
    content.title.chars().take(TITLE_LENGTH).collect()
}
