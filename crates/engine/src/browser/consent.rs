//! What the user is asked on a browser's behalf, and how long an answer holds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Id};
use ts_rs::TS;

use super::pairings::{Pairing, PairingView};
use crate::{Class, Engine, Error};

/// Long enough for a sign-in of several pages.
const ALLOWED_FOR_SECONDS: i64 = 5 * 60;
const LONGEST_NAME: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "about", rename_all = "camelCase")]
pub enum Question {
    Pairing {
        #[serde(skip)]
        key: Bytes,
    },
    Site {
        #[serde(skip)]
        pairing: Id,
        browser: String,
        site: String,
        /// The title and user name of each login that the browser would get.
        logins: Vec<(String, String)>,
        /// The user name of a login that it wants to save.
        saving: Option<String>,
    },
}

#[derive(Default, Deserialize, TS)]
pub struct Answer {
    pub allow: bool,
    /// For a site.
    pub remember: bool,
    /// For a pairing.
    pub name: String,
}

impl Engine {
    pub fn settle_browser_question(
        &mut self,
        question: &Question,
        answer: &Answer,
    ) -> Result<(), Error> {
        match question {
            Question::Site { pairing, site, .. } if answer.remember => {
                self.change_sites(*pairing, |sites| sites.insert(site.clone(), answer.allow))
            }
            _ if !answer.allow => Ok(()),
            Question::Site { pairing, site, .. } => {
                let now = self.now();
                self.session_mut()?.browser.allowed_at.insert((*pairing, site.clone()), now);
                Ok(())
            }
            Question::Pairing { key } => self.pair(key, answer.name.trim()),
        }
    }

    /// `None` if the user has to be asked.
    pub(super) fn allows(&self, pairing: &PairingView, site: &str) -> Option<bool> {
        pairing.sites.get(site).copied().or_else(|| {
            let since = self.session().ok()?.browser.allowed_at.get(&(pairing.id, site.into()))?;
            (0..ALLOWED_FOR_SECONDS).contains(&(self.now() - since)).then_some(true)
        })
    }

    fn pair(&mut self, key: &Bytes, name: &str) -> Result<(), Error> {
        if !(1..=LONGEST_NAME).contains(&name.chars().count()) {
            let message = format!("Give the browser a name of up to {LONGEST_NAME} characters.");
            return Err(Error::new("bad_browser_name", Class::Usage, message));
        }
        let (id, paired_at, sites) = (Id::random(), self.now(), BTreeMap::new());
        let view = PairingView { id, name: name.to_owned(), paired_at, sites };
        self.change_pairings(|pairings| pairings.push(Pairing { key: key.clone(), view }))
    }
}
