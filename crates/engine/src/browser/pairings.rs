//! The browsers paired on this computer, and the answers remembered for each.
//!
//! They are sealed under the vault key in a file outside the vault: it does not travel with sync,
//! nobody can add to it while the vault is locked, and replacing the key ends every pairing.

use std::{collections::BTreeMap, fs, path::PathBuf};

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Cipher, Id, Key};
use ts_rs::TS;

use crate::{Class, Engine, Error, vault::private_file};

const CIPHER: Cipher = Cipher::XChaCha20Poly1305;

#[derive(Serialize, Deserialize)]
pub(super) struct Pairing {
    /// The SHA-256 of the key that the browser shows.
    pub key: Bytes,
    #[serde(flatten)]
    pub view: PairingView,
}

#[derive(Debug, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct PairingView {
    pub id: Id,
    pub name: String,
    pub paired_at: i64,
    /// Whether each origin is allowed or blocked.
    #[ts(type = "Record<string, boolean>")]
    pub sites: BTreeMap<String, bool>,
}

impl Engine {
    pub fn paired_browsers(&self) -> Result<Vec<PairingView>, Error> {
        Ok(self.pairings()?.into_iter().map(|pairing| pairing.view).collect())
    }

    pub fn unpair_browser(&mut self, id: Id) -> Result<(), Error> {
        self.change_pairings(|pairings| pairings.retain(|pairing| pairing.view.id != id))
    }

    /// The browser has to ask about `site` again.
    pub fn forget_site(&mut self, pairing: Id, site: &str) -> Result<(), Error> {
        self.session_mut()?.browser.allowed_at.remove(&(pairing, site.to_owned()));
        self.change_sites(pairing, |sites| sites.remove(site))
    }

    /// A file that does not open pairs nobody.
    pub(super) fn pairings(&self) -> Result<Vec<Pairing>, Error> {
        let (path, key) = self.pairings_file()?;
        let json = CIPHER.open(&key, &[], &fs::read(path).unwrap_or_default()).unwrap_or_default();
        Ok(serde_json::from_slice(&json).unwrap_or_default())
    }

    pub(super) fn change_sites<T>(
        &mut self,
        id: Id,
        change: impl FnOnce(&mut BTreeMap<String, bool>) -> T,
    ) -> Result<(), Error> {
        self.change_pairings(|pairings| {
            if let Some(pairing) = pairings.iter_mut().find(|pairing| pairing.view.id == id) {
                change(&mut pairing.view.sites);
            }
        })
    }

    pub(super) fn change_pairings(
        &mut self,
        change: impl FnOnce(&mut Vec<Pairing>),
    ) -> Result<(), Error> {
        let mut pairings = self.pairings()?;
        change(&mut pairings);
        let (path, key) = self.pairings_file()?;
        let json = serde_json::to_vec(&pairings).expect("pairings are plain JSON");
        private_file::replace_durably(&path, &CIPHER.seal(&key, &[], &json)).map_err(|cause| {
            let message = format!(
                "That could not be saved in {}: {cause}. Check the free space and permissions there.",
                path.display()
            );
            Error::new("pairings_not_saved", Class::Other, message)
        })?;
        self.note_change();
        Ok(())
    }

    fn pairings_file(&self) -> Result<(PathBuf, Key), Error> {
        let key = self.vault()?.key();
        let path = self.home().browser_folder().join(format!("{}.pairings", key.vault));
        Ok((path, key.key.derive(&[], sparekey_crypto::labels::BROWSER_PAIRINGS)))
    }
}
