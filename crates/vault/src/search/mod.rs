//! Ranked search that forgives case, accents and typos.
//!
//! The index is every item's searchable text, folded, in one buffer. Scanning that is fast enough
//! for 100,000 items, and unlike an inverted index it costs next to nothing to build on unlock.

mod entry;
mod fold;
mod query;
mod typo;

use std::{cmp::Reverse, mem, sync::Arc};

use zeroize::Zeroizing;

use self::{entry::Entry, query::Query};
use crate::Item;

const USUAL_BYTES_AN_ITEM: usize = 96;

/// Holds on to the items it has seen: drop it when the vault locks.
#[derive(Default)]
pub struct Index {
    entries: Vec<Entry>,
    buffer: Zeroizing<String>,
}

impl Index {
    /// Catches up with [`crate::Vault::items`]. Only items that changed are read, so it is cheap
    /// to call before every search.
    pub fn update<'a>(&mut self, items: impl ExactSizeIterator<Item = &'a Arc<Item>> + Clone) {
        let is_current = |(entry, item): (&Entry, _)| Arc::ptr_eq(&entry.item, item);
        if self.entries.len() == items.len()
            && self.entries.iter().zip(items.clone()).all(is_current)
        {
            return;
        }
        // Replaced text stays in the buffer until it outweighs the rest.
        if self.buffer.len() >= 2 * self.entries.iter().map(Entry::bytes).sum::<usize>() {
            self.entries.clear();
            self.buffer = Zeroizing::new(String::with_capacity(items.len() * USUAL_BYTES_AN_ITEM));
        }
        let earlier = mem::replace(&mut self.entries, Vec::with_capacity(items.len()));
        let mut earlier = earlier.into_iter().peekable();
        for item in items {
            // Both lists are in order of id.
            let is_same = |entry: &Entry| Arc::ptr_eq(&entry.item, item);
            let is_gone = |entry: &Entry| !is_same(entry) && entry.item.id() <= item.id();
            while earlier.next_if(is_gone).is_some() {}
            let kept = earlier.next_if(is_same);
            self.entries.push(kept.unwrap_or_else(|| Entry::new(item, &mut self.buffer)));
        }
    }

    /// The `wanted` items that hold every word of `query`, best first, then by title. An empty
    /// query gives all of them by title.
    ///
    /// Typos are considered only if no item has the words as typed, so that a correct query is
    /// not diluted by look-alikes.
    pub fn search(&self, query: &str, wanted: impl Fn(&Item) -> bool) -> Vec<&Arc<Item>> {
        self.ranked(query, |entry| wanted(&entry.item))
    }

    /// Searches all but the trash. Faster than a filter, which has to read every item that matches.
    pub fn search_untrashed(&self, query: &str) -> Vec<&Arc<Item>> {
        self.ranked(query, |entry| !entry.trashed)
    }

    fn ranked(&self, query: &str, wanted: impl Fn(&Entry) -> bool) -> Vec<&Arc<Item>> {
        let query = Query::new(query);
        let find = |with_typos| -> Vec<_> {
            let scored = self.entries.iter().filter_map(|entry| {
                Some((query.score(&entry.text(&self.buffer), with_typos)?, entry))
            });
            scored.filter(|(_, entry)| wanted(entry)).collect()
        };
        let mut hits = find(false);
        if query.allows_typos() && !hits.iter().any(|(score, _)| score.convincing) {
            hits = find(true);
        }

        let mut ranked: Vec<_> = hits
            .into_iter()
            .map(|(score, entry)| {
                let standing = if query.is_empty() { 0 } else { entry.standing };
                ((Reverse((score.points, standing)), entry.title_key), entry)
            })
            .collect();
        let title = |entry: &Entry| entry.title(&self.buffer);
        ranked.sort_unstable_by(|(a_rank, a), (b_rank, b)| {
            a_rank
                .cmp(b_rank)
                .then_with(|| title(a).cmp(title(b)))
                .then_with(|| a.item.id().cmp(&b.item.id()))
        });
        ranked.into_iter().map(|(_, entry)| &entry.item).collect()
    }
}
