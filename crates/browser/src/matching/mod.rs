//! Which items are offered on a page.

mod address;

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};

pub use address::Address;
use sparekey_vault::{Item, kinds};

/// Holds on to the items it has seen: drop it when the vault locks.
#[derive(Default)]
pub struct Index {
    /// In order of id, like the vault's.
    seen: VecDeque<Arc<Item>>,
    revision: Option<u64>,
    by_domain: HashMap<String, Vec<Arc<Item>>>,
}

impl Index {
    /// Only the first call reads all `items`, and none looks for changes until `revision` is
    /// another.
    pub fn follow<'a>(&mut self, items: impl Iterator<Item = &'a Arc<Item>>, revision: u64) {
        if self.revision.replace(revision) != Some(revision) {
            self.catch_up(items);
        }
    }

    pub fn is_built(&self) -> bool {
        self.revision.is_some()
    }

    /// The `items` of a vault that are offered on `page`, best first.
    pub fn offered<'a>(
        &mut self,
        items: impl Iterator<Item = &'a Arc<Item>>,
        revision: u64,
        page: &Address,
    ) -> Vec<Arc<Item>> {
        self.follow(items, revision);
        let candidates = self.by_domain.get(page.domain()).into_iter().flatten();
        let mut fitting: Vec<_> = candidates
            .filter_map(|item| {
                let fit = item.content().urls.iter().filter_map(|site| page.fit_of(site)).min()?;
                Some((fit, item))
            })
            .collect();
        fitting.sort_by_cached_key(|(fit, item)| {
            (*fit, !item.is_favourite(), item.title().to_lowercase(), item.id())
        });
        fitting.into_iter().map(|(_, item)| Arc::clone(item)).collect()
    }

    /// Takes from the front of `seen` and adds to its back, which needs no second list.
    fn catch_up<'a>(&mut self, items: impl Iterator<Item = &'a Arc<Item>>) {
        let mut earlier = self.seen.len();
        for item in items {
            let mut kept = None;
            while earlier > 0 && kept.is_none() {
                let is_same = |old: &Arc<Item>| Arc::ptr_eq(old, item);
                let is_due = |old: &mut Arc<Item>| is_same(old) || old.id() <= item.id();
                match self.seen.pop_front_if(is_due) {
                    Some(old) if is_same(&old) => kept = Some(old),
                    Some(gone) => self.remove(&gone),
                    None => break,
                }
                earlier -= 1;
            }
            let current = kept.unwrap_or_else(|| self.insert(item));
            self.seen.push_back(current);
        }
        for gone in self.seen.drain(..earlier).collect::<Vec<_>>() {
            self.remove(&gone);
        }
    }

    fn insert(&mut self, item: &Arc<Item>) -> Arc<Item> {
        for domain in domains_of(item) {
            self.by_domain.entry(domain).or_default().push(Arc::clone(item));
        }
        Arc::clone(item)
    }

    fn remove(&mut self, item: &Arc<Item>) {
        for domain in domains_of(item) {
            self.by_domain.entry(domain).or_default().retain(|other| !Arc::ptr_eq(other, item));
        }
    }
}

fn domains_of(item: &Item) -> Vec<String> {
    let is_login = item.kind() == kinds::LOGIN || !item.password().is_empty();
    if !is_login || item.is_trashed() || item.is_archived() {
        return Vec::new();
    }
    let addresses = item.urls().filter_map(Address::parse);
    let mut domains: Vec<_> = addresses.map(|address| address.domain().to_owned()).collect();
    domains.sort_unstable();
    domains.dedup();
    domains
}
