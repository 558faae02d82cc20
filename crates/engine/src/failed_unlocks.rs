//! Wrong passwords, counted outside the locked vault until they can join its audit trail.

use std::{fs, path::PathBuf};

use serde::{Deserialize, Serialize};
use sparekey_crypto::Id;
use sparekey_vault::AuditEvent;

use crate::{Engine, Error};

#[derive(Default, Serialize, Deserialize)]
struct Tally {
    count: u64,
    latest: i64,
}

impl Engine {
    pub(crate) fn note_failed_unlock(&self, vault: Id) {
        let count = self.tally(vault).unwrap_or_default().count.saturating_add(1);
        let json = serde_json::to_vec(&Tally { count, latest: self.now() }).unwrap_or_default();
        // The user needs to hear "wrong password", not that the count could not be kept.
        let _ = fs::create_dir_all(self.home().path())
            .and_then(|()| fs::write(self.tally_path(vault), json));
    }

    pub(crate) fn record_failed_unlocks(&mut self) -> Result<(), Error> {
        let vault = self.vault()?.header().vault;
        let Some(Tally { count, latest }) = self.tally(vault) else { return Ok(()) };
        let text = match count {
            1 => "A wrong master password was tried on this computer.".to_owned(),
            _ => format!("A wrong master password was tried {count} times on this computer."),
        };
        self.update(|transaction| {
            transaction.record(AuditEvent::new(latest, "unlock_failed", text));
            Ok(())
        })?;
        let _ = fs::remove_file(self.tally_path(vault));
        Ok(())
    }

    fn tally(&self, vault: Id) -> Option<Tally> {
        serde_json::from_slice(&fs::read(self.tally_path(vault)).ok()?).ok()
    }

    fn tally_path(&self, vault: Id) -> PathBuf {
        self.home().path().join(format!("failed-unlocks-{vault}.json"))
    }
}
