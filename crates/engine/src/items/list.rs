//! Lists of items, handed out a page at a time.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};
use sparekey_crypto::Id;
use sparekey_vault::{Item, search::Index};
use ts_rs::TS;

use crate::{Engine, Error};

/// A field may hold a megabyte; a row shows one line of it.
const ROW_CHARACTERS: usize = 160;

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, TS)]
#[serde(tag = "of", content = "name", rename_all = "camelCase")]
pub enum Scope {
    /// Leaves out the archive, except when searching.
    #[default]
    All,
    Favourites,
    Kind(String),
    /// With the folders inside it.
    Folder(String),
    Tag(String),
    Conflicts,
    Archive,
    Trash,
}

/// The order of a list without a query. Search results always come best first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Order {
    #[default]
    Title,
    Modified,
}

#[derive(Clone, Default, PartialEq, Eq, Deserialize, TS)]
pub struct Listing {
    pub scope: Scope,
    pub query: String,
    pub order: Order,
}

#[derive(Debug, Serialize, TS)]
pub struct ItemPage {
    pub total: usize,
    pub rows: Vec<ItemRow>,
}

#[derive(Debug, Serialize, TS)]
pub struct ItemRow {
    pub id: Id,
    pub kind: String,
    pub title: String,
    pub subtitle: String,
    pub favourite: bool,
}

#[derive(Default)]
pub(crate) struct Cache {
    index: Index,
    /// The last listing and the revision it was made at, so that scrolling does not search again.
    listed: Option<(Listing, u64)>,
    ids: Vec<Id>,
}

impl Engine {
    pub fn item_page(
        &mut self,
        listing: &Listing,
        offset: usize,
        limit: usize,
    ) -> Result<ItemPage, Error> {
        let ids = self.listed(listing)?;
        let total = ids.len();
        let page: Vec<Id> = ids.iter().skip(offset).take(limit).copied().collect();
        let row = |id| Ok(ItemRow::of(self.vault()?.item(id)?));
        Ok(ItemPage { total, rows: page.into_iter().map(row).collect::<Result<_, Error>>()? })
    }

    pub fn item_position(&mut self, listing: &Listing, id: Id) -> Result<Option<usize>, Error> {
        Ok(self.listed(listing)?.iter().position(|listed| *listed == id))
    }

    fn listed(&mut self, listing: &Listing) -> Result<&[Id], Error> {
        let revision = self.revision();
        let wanted = Some((listing.clone(), revision));
        let session = self.session_mut()?;
        let cache = &mut session.items;
        if cache.listed != wanted {
            if cache.listed.as_ref().is_none_or(|(_, listed_at)| *listed_at != revision) {
                cache.index.update(session.vault.items());
            }
            cache.ids = listing.ids_in(&cache.index);
            cache.listed = wanted;
        }
        Ok(&cache.ids)
    }
}

impl Listing {
    fn ids_in(&self, index: &Index) -> Vec<Id> {
        let searching = !self.query.trim().is_empty();
        let by_date = self.order == Order::Modified && !searching;
        if self.scope == Scope::All && !by_date {
            return index.search_ids(&self.query, searching);
        }
        let mut found = index.search(&self.query, |item| self.scope.holds(item, searching));
        if by_date {
            found.sort_by_cached_key(|item| Reverse(item.modified_at()));
        }
        found.into_iter().map(|item| item.id()).collect()
    }
}

impl Scope {
    fn holds(&self, item: &Item, searching: bool) -> bool {
        if item.is_trashed() {
            return *self == Self::Trash;
        }
        match self {
            Self::Trash => false,
            Self::Archive => item.is_archived(),
            Self::Conflicts => !item.conflicts().is_empty(),
            Self::All => searching || !item.is_archived(),
            _ if item.is_archived() => false,
            Self::Favourites => item.is_favourite(),
            Self::Kind(kind) => item.kind() == kind,
            Self::Folder(folder) => enclosing_folders(item.folder()).any(|path| path == folder),
            Self::Tag(wanted) => item.tags().any(|tag| tag == wanted),
        }
    }
}

/// "a" and "a/b", for "a/b".
pub(super) fn enclosing_folders(folder: &str) -> impl Iterator<Item = &str> {
    let ends = folder.match_indices('/').map(|(end, _)| end).chain([folder.len()]);
    ends.map(|end| &folder[..end]).filter(|path| !path.is_empty())
}

impl ItemRow {
    fn of(item: &Item) -> Self {
        let line = |text: &str| text.chars().take(ROW_CHARACTERS).collect();
        let subtitle = Some(item.subtitle()).filter(|text| !text.is_empty());
        Self {
            id: item.id(),
            kind: item.kind().to_owned(),
            title: line(item.title()),
            subtitle: line(subtitle.or_else(|| item.urls().next()).unwrap_or_default()),
            favourite: item.is_favourite(),
        }
    }
}
