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

use self::{
    entry::Entry,
    query::{Query, Score},
};
use crate::{Id, Item, parallel};

const USUAL_BYTES_AN_ITEM: usize = 96;

/// Holds on to the items it has seen: drop it when the vault locks.
#[derive(Default)]
pub struct Index {
    entries: Vec<Entry>,
    buffer: Zeroizing<String>,
    /// Places in `entries`, with their ids. Sorted once, so that a keystroke compares no titles.
    by_title: Vec<(usize, Id)>,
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
            self.read_all(&items.collect::<Vec<_>>());
        } else {
            self.read_changed(items);
        }
        self.sort_by_title();
    }

    fn read_all(&mut self, items: &[&Arc<Item>]) {
        let runs = parallel::map_runs(items, |run| {
            let mut text = Zeroizing::new(String::with_capacity(run.len() * USUAL_BYTES_AN_ITEM));
            (run.iter().map(|item| Entry::new(item, &mut text)).collect::<Vec<_>>(), text)
        });
        let bytes: usize = runs.iter().map(|(_, text)| text.len()).sum();
        // With room for some edits, since growing leaves a copy behind.
        self.buffer = Zeroizing::new(String::with_capacity(bytes + bytes / 16));
        self.entries = Vec::with_capacity(items.len());
        for (entries, text) in runs {
            self.entries.extend(entries.into_iter().map(|entry| entry.shifted(self.buffer.len())));
            self.buffer.push_str(&text);
        }
    }

    fn read_changed<'a>(&mut self, items: impl ExactSizeIterator<Item = &'a Arc<Item>>) {
        let earlier = mem::replace(&mut self.entries, Vec::with_capacity(items.len()));
        let mut earlier = earlier.into_iter().peekable();
        for item in items {
            // Both lists are in order of id.
            let is_same = |entry: &Entry| Arc::ptr_eq(&entry.item, item);
            let is_gone = |entry: &Entry| !is_same(entry) && entry.id <= item.id();
            while earlier.next_if(is_gone).is_some() {}
            let kept = earlier.next_if(is_same);
            self.entries.push(kept.unwrap_or_else(|| Entry::new(item, &mut self.buffer)));
        }
    }

    fn sort_by_title(&mut self) {
        let mut keys: Vec<_> = self.entries.iter().map(|entry| entry.title_key).zip(0..).collect();
        keys.sort_unstable();
        // Stable, so equal titles stay in order of id.
        for alike in keys.chunk_by_mut(|(one, _), (other, _)| one == other) {
            alike.sort_by_key(|&(_, place): &(_, usize)| self.entries[place].title(&self.buffer));
        }
        self.by_title =
            keys.into_iter().map(|(_, place)| (place, self.entries[place].id)).collect();
    }

    /// The `wanted` items that hold every word of `query`, best first, then by title. An empty
    /// query gives all of them by title.
    ///
    /// Typos are considered only if no item has the words as typed, so that a correct query is
    /// not diluted by look-alikes.
    pub fn search(&self, query: &str, wanted: impl Fn(&Item) -> bool + Sync) -> Vec<&Arc<Item>> {
        let ranked = self.ranked(query, |entry| wanted(&entry.item));
        ranked.map(|&(place, _)| &self.entries[place].item).collect()
    }

    /// Like [`Index::search`] for all but the trash, and faster, since it reads no item.
    pub fn search_ids(&self, query: &str, with_archive: bool) -> Vec<Id> {
        let wanted = |entry: &Entry| !entry.trashed && (with_archive || !entry.is_archived());
        self.ranked(query, wanted).map(|&(_, id)| id).collect()
    }

    fn ranked(
        &self,
        query: &str,
        wanted: impl Fn(&Entry) -> bool + Sync,
    ) -> impl Iterator<Item = &(usize, Id)> {
        let query = Query::new(query, &self.buffer);
        let mut scores = if query.may_match_as_typed() {
            self.scores(&query, false, &wanted)
        } else {
            vec![None; self.entries.len()]
        };
        if query.allows_typos() && !scores.iter().flatten().any(|score| score.convincing) {
            scores = self.scores(&query, true, &wanted);
        }
        let mut hits = Vec::with_capacity(scores.iter().flatten().count());
        for (&(place, _), rank) in self.by_title.iter().zip(0_u32..) {
            hits.extend(scores[place].map(|score| (score.points, rank)));
        }
        hits.sort_by_key(|&(points, _)| Reverse(points));
        hits.into_iter().map(|(_, rank)| &self.by_title[rank as usize])
    }

    /// For each entry, how well it matches, if it does and is wanted.
    fn scores(
        &self,
        query: &Query,
        with_typos: bool,
        wanted: impl Fn(&Entry) -> bool + Sync,
    ) -> Vec<Option<Score>> {
        let score = |entry: &Entry| {
            query.score(&entry.text(&self.buffer), with_typos).filter(|_| wanted(entry))
        };
        parallel::map_runs(&self.entries, |run| run.iter().map(score).collect::<Vec<_>>()).concat()
    }
}
