//! How many items there are of each sort, for the sidebar.

use std::collections::HashMap;

use serde::Serialize;
use sparekey_vault::kinds::KINDS;
use ts_rs::TS;

use super::list::enclosing_folders;
use crate::{Engine, Error};

/// Deeper folders are still listed with their parents.
const DEEPEST_FOLDER: usize = 16;

#[derive(Debug, Default, Serialize, TS)]
pub struct Overview {
    pub all: usize,
    pub favourites: usize,
    pub conflicts: usize,
    pub archive: usize,
    pub trash: usize,
    pub kinds: Vec<Count>,
    /// Each folder comes before those inside it, and counts their items too.
    pub folders: Vec<Count>,
    pub tags: Vec<Count>,
}

#[derive(Debug, Serialize, TS)]
pub struct Count {
    pub name: String,
    pub count: usize,
}

#[derive(Default)]
struct Tally<'a>(HashMap<&'a str, usize>);

impl Engine {
    pub fn overview(&self) -> Result<Overview, Error> {
        let mut overview = Overview::default();
        let [mut kinds, mut folders, mut tags]: [Tally; 3] = Default::default();
        for item in self.vault()?.items() {
            if item.is_trashed() {
                overview.trash += 1;
                continue;
            }
            overview.conflicts += usize::from(!item.conflicts().is_empty());
            if item.is_archived() {
                overview.archive += 1;
                continue;
            }
            overview.all += 1;
            overview.favourites += usize::from(item.is_favourite());
            kinds.add([item.kind()]);
            folders.add(enclosing_folders(item.folder()).take(DEEPEST_FOLDER));
            tags.add(item.tags());
        }
        let by_path = |name: &str| {
            name.split('/').map(|part| (part.to_lowercase(), part.to_owned())).collect::<Vec<_>>()
        };
        Ok(Overview {
            kinds: kinds.sorted(|name| KINDS.iter().take_while(|kind| kind.id != name).count()),
            folders: folders.sorted(by_path),
            tags: tags.sorted(by_path),
            ..overview
        })
    }
}

impl<'a> Tally<'a> {
    fn add(&mut self, names: impl IntoIterator<Item = &'a str>) {
        for name in names {
            *self.0.entry(name).or_default() += 1;
        }
    }

    fn sorted<K: Ord>(self, key: impl Fn(&str) -> K) -> Vec<Count> {
        let mut counts: Vec<_> = self.0.into_iter().collect();
        counts.sort_by_cached_key(|&(name, _)| (key(name), name));
        counts.into_iter().map(|(name, count)| Count { name: name.to_owned(), count }).collect()
    }
}
