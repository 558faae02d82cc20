//! What this computer last saw of a vault's folder and server. It holds no secret, and losing it
//! only makes those places count as behind until the next sync.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Id};
use sparekey_recovery::{Route, SealedRoutes};
use sparekey_vault::Header;

use crate::{
    Engine,
    settings::Section,
    sync::server::{Links, ServerSection},
};

/// Which password and papers open a copy, as far as its header tells.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Opening {
    pub generation: Id,
    pub factors: BTreeSet<Id>,
    routes: Vec<Route>,
}

impl Opening {
    pub fn of(header: &Header) -> Self {
        let routes = SealedRoutes::read(header).map(|sealed| sealed.routes().cloned().collect());
        let (generation, factors) = (header.generation.id, header.factor_ids());
        Self { generation, factors, routes: routes.unwrap_or_default() }
    }
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Seen {
    pub opening: Option<Opening>,
    /// Why the last sync with it failed.
    pub problem: Option<String>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Record {
    /// Another vault may once have had this path.
    vault: Option<Id>,
    pub folder: Seen,
    /// The length of the folder's file, and since when it has been unreadable at that length.
    pub unreadable: Option<(u64, i64)>,
    pub server: Seen,
    /// An ETag of the server's, and a save of this file that is known to contain that version.
    pub contained: Option<(String, Bytes)>,
    /// The starters that the server has been seen to disable, should a restore make it forget.
    pub cancelled: Vec<Bytes>,
    /// The computers that the owner no longer uses.
    pub unused_computers: BTreeSet<Id>,
}

/// By the vault's path.
#[derive(Default, Serialize, Deserialize)]
struct Records(BTreeMap<PathBuf, Record>);

impl Section for Records {
    const NAME: &str = "places";
}

#[derive(Default, Serialize, Deserialize)]
struct ThisComputer(Option<Id>);

impl Section for ThisComputer {
    const NAME: &str = "computer";
}

impl Engine {
    /// The unlocked vault's, and empty while it is locked.
    pub(crate) fn record(&self) -> Record {
        let Ok(vault) = self.vault() else { return Record::default() };
        let id = Some(vault.header().vault);
        let record = self.settings().get::<Records>().0.remove(vault.path());
        record
            .filter(|record| record.vault == id)
            .unwrap_or(Record { vault: id, ..Record::default() })
    }

    /// Writes only if something changed.
    pub(crate) fn change_record(&mut self, change: impl FnOnce(&mut Record)) {
        let (before, Ok(vault)) = (self.record(), self.vault()) else { return };
        let mut record = before.clone();
        change(&mut record);
        if record != before {
            let mut records: Records = self.settings().get();
            records.0.insert(vault.path().to_owned(), record);
            // What could not be noted is found out again by the next sync.
            let _ = self.settings().set(&records);
            self.note_change();
        }
    }

    /// A save contains whatever the one before it did, so sync need not fetch that again.
    pub(crate) fn note_save_after(&mut self, before: &Bytes) {
        let Ok(after) = self.vault().map(|vault| vault.header().save_salt.clone()) else { return };
        self.change_record(|record| {
            if let Some((_, save)) = record.contained.as_mut().filter(|(_, save)| save == before) {
                *save = after;
            }
        });
    }

    pub(crate) fn this_computer(&self) -> Option<Id> {
        self.settings().get::<ThisComputer>().0
    }

    /// A vault that is on one computer only has no need to list it.
    pub(crate) fn sign_saves_if_synced(&mut self) {
        let Ok(vault) = self.vault() else { return };
        let is_linked = || {
            Links::of(self.home()).get(vault.header().vault).is_some()
                && matches!(ServerSection::of(vault), Ok(Some(_)))
        };
        if self.sync_file(vault.path()).is_none() && !is_linked() {
            return;
        }
        let named = self.this_computer().or_else(|| {
            let new = Id::random();
            self.settings().set(&ThisComputer(Some(new))).ok().map(|()| new)
        });
        if let (Some(computer), Ok(session)) = (named, self.session_mut()) {
            session.vault.sign_as(computer);
        }
    }
}
