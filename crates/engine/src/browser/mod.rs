//! Serving browsers: who is paired, which sites they may use, and what they get.

mod answering;
mod consent;
mod pairings;

use std::{collections::HashMap, path::PathBuf, sync::Arc};

pub use answering::Outcome;
pub use consent::{Answer, Question};
pub use pairings::PairingView;
use sparekey_browser::matching::Index;
pub use sparekey_browser::{host, matching::Address, protocol, registration};
use sparekey_vault::{Id, Item};

use crate::{Class, Engine, Error, Home};

/// Lasts until the vault locks. Each key starts with a pairing's id.
#[derive(Default)]
pub(crate) struct State {
    index: Index,
    /// When each site was allowed without being remembered.
    allowed_at: HashMap<(Id, String), i64>,
    /// The page that each item was last handed over for. Some requests name only the item.
    handed_over: HashMap<(Id, Id), Address>,
}

impl Home {
    /// Holds the socket and the pairings.
    pub fn browser_folder(&self) -> PathBuf {
        self.path().join("browser")
    }
}

impl Engine {
    /// Best first.
    pub fn offered_on(&mut self, page: &Address) -> Result<Vec<Arc<Item>>, Error> {
        let revision = self.revision();
        let session = self.session_mut()?;
        Ok(session.browser.index.offered(session.vault.items(), revision, page))
    }

    /// Does ahead of time what the next page would otherwise wait for.
    fn prepare_matching(&mut self) {
        let revision = self.revision();
        if let Ok(session) = self.session_mut() {
            session.browser.index.follow(session.vault.items(), revision);
        }
    }

    /// Costs nothing while no browser is in use.
    pub(crate) fn keep_matching_prepared(&mut self) {
        if self.session().is_ok_and(|session| session.browser.index.is_built()) {
            self.prepare_matching();
        }
    }
}

impl From<registration::RegistrationError> for Error {
    fn from(error: registration::RegistrationError) -> Self {
        Self::of(Class::Other, &error)
    }
}
