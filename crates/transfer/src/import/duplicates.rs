//! Tells which imported items a vault already has.

use std::collections::{HashMap, HashSet};

use sha2::{Digest, Sha256};
use sparekey_vault::{Content, Id, Item, Vault};

use super::Import;

/// Stands for what an item says, whatever its folder, tags, flags and dates: filing an item
/// differently does not make it new. It is a hash of secrets, and stays in memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint([u8; 32]);

impl Fingerprint {
    pub fn of(content: &Content, trashed: bool) -> Self {
        let mut hash = Sha256::new_with_prefix([u8::from(trashed)]);
        let mut add = |tag: u8, parts: [&str; 2]| {
            for part in parts {
                hash.update([tag]);
                hash.update(part.len().to_le_bytes());
                hash.update(part);
            }
        };
        add(0, [&content.kind, &content.title]);
        add(1, [&content.otp, &content.notes]);
        content.fields.iter().for_each(|(name, value)| add(2, [name, value]));
        let mut custom: Vec<_> = content.custom.iter().map(|f| [&*f.label, &*f.value]).collect();
        custom.sort_unstable();
        custom.into_iter().for_each(|field| add(3, field));
        content.urls.iter().for_each(|site| add(4, [&site.url, ""]));
        content.devices.iter().for_each(|device| add(5, [&device.name, &device.certificate]));
        let mut files: Vec<_> =
            content.attachments.iter().map(|file| (&file.name, file.size)).collect();
        files.sort_unstable();
        files.into_iter().for_each(|(name, size)| add(6, [name, &size.to_string()]));
        Self(hash.finalize().into())
    }
}

impl Import {
    /// For each item, whether it is new to the vault. An item that was edited since an earlier
    /// import is recognised by its history.
    pub fn novelty(&self, vault: &Vault) -> Vec<bool> {
        let titles: HashSet<_> = self.items().map(Item::title).collect();
        let mut known: HashMap<Fingerprint, Vec<(Id, Vec<Id>)>> = HashMap::new();
        for item in vault.items() {
            let current = titles.contains(item.title()).then(|| item.content());
            for content in
                item.history().into_iter().map(|revision| revision.content).chain(current)
            {
                let files = content.attachments.iter().map(|file| file.id).collect();
                let fingerprint = Fingerprint::of(&content, item.is_trashed());
                known.entry(fingerprint).or_default().push((item.id(), files));
            }
        }
        // Each of the vault's items accounts for one imported item at most.
        let mut matched = HashSet::new();
        let mut is_new = |item: &Item, fingerprint: &Fingerprint| {
            let Some(candidates) = known.get_mut(fingerprint) else { return true };
            while candidates.pop_if(|(id, _)| matched.contains(id)).is_some() {}
            let twin = candidates.iter().rfind(|(id, files)| {
                !matched.contains(id)
                    && (files.is_empty() || self.has_same_files(item, files, vault))
            });
            twin.is_none_or(|(id, _)| !matched.insert(*id))
        };
        self.entries.iter().map(|(item, fingerprint)| is_new(item, fingerprint)).collect()
    }

    fn has_same_files(&self, item: &Item, stored: &[Id], vault: &Vault) -> bool {
        let stored: Vec<_> =
            stored.iter().filter_map(|id| vault.read_attachment(*id).ok()).collect();
        let attachments = item.content().attachments;
        attachments
            .iter()
            .all(|file| self.files.get(&file.id).is_some_and(|own| stored.contains(own)))
    }
}
