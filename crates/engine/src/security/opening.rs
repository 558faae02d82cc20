//! From a complete route to one open vault, with everything that the copies in reach hold.

use std::path::PathBuf;

use sparekey_crypto::Key;
use sparekey_recovery::FactorKind;
use sparekey_vault::{Location, Snapshot};

use super::{
    Change, Fork, Gathering,
    gathering::{Candidate, Purpose},
};
use crate::{Engine, Error, error::Refusal, sync::sync_everywhere};

impl Gathering {
    /// Opens the vault, merges every copy that the same factors open, and stages what a recovery
    /// entails: a used key is replaced, a used code is spent, and the last code brings a new list.
    /// The caller sets the new password and goes on with [`Change::finish_review`].
    ///
    /// If some copy stays shut, it fails with `copy_not_opened` unless the user chose to `go_on`.
    pub fn open(&self, go_on: bool) -> Result<Change, Error> {
        if self.is_rehearsal() {
            return Err(Refusal::OnlyARehearsal.into());
        }
        let target = self.target();
        target.attempt.verify()?;
        let opened = self.open_copies();
        let is_open =
            |copy: &Candidate| opened.iter().any(|(known, ..)| known.source == copy.source);
        if let Some(shut) = self.copies.iter().find(|copy| !go_on && !is_open(copy)) {
            let name = shut.source.as_ref().map(|source| format!("the copy at {source}"));
            let obstacles: Option<Vec<_>> = self.ways_of(shut).map(|way| way.obstacle).collect();
            let advice = obstacles.and_then(|all| all.into_iter().next());
            return Err(Refusal::CopyNotOpened(
                name.unwrap_or("this computer's copy".into()),
                advice.unwrap_or("If you have a newer kit, use that.".into()),
            )
            .into());
        }

        let mut engine = self.twin.twin();
        let (location, key) = self.working_file(&engine, &opened)?;
        let (location, sealed) = engine.read_sealed(location.path())?;
        engine.start_session(engine.open_vault(location, sealed, key)?);
        for (copy, _, snapshot) in opened {
            if let Some(source) = &copy.source {
                engine.receive_opened(source, snapshot, None)?;
            }
        }
        self.reach_server(&engine)?;
        // A failure is in the record of places.
        let _ = sync_everywhere(&mut engine, None);

        let status = engine.forked_copy().and_then(|_| engine.guardian_status());
        let mut change = Change::to_vault(engine.vault()?, engine.now())?;
        change.note_guardian_status(status);
        if let Some(theirs) = engine.forked_copy() {
            let theirs_stays = target.source.is_some()
                && theirs.header().generation == target.attempt.header().generation;
            change.join(engine.vault()?, Fork { theirs, theirs_stays })?;
        }
        let vault = engine.take_vault().ok_or(Refusal::Locked)?;
        change.complete_recovery(vault, &target.attempt.factors)?;
        Ok(change)
    }

    /// Each copy that a route opens, and each whose key is in one of those. Newest first.
    fn open_copies(&self) -> Vec<(&Candidate, Key, Snapshot)> {
        let open = |copy: &Candidate, key: Key| {
            let snapshot = Snapshot::open_with_key(copy.attempt.sealed.clone(), key.clone());
            Some((key, snapshot.ok()?))
        };
        let by_route = |copy: &Candidate| match &self.purpose {
            Purpose::HeldCopy(key) if copy.source.is_none() => open(copy, key.clone()),
            _ => open(copy, copy.attempt.factors.vault_key().ok()?),
        };
        let first: Vec<_> = self.copies.iter().map(by_route).collect();
        let by_relative = |copy: &Candidate| {
            let mut relatives = first.iter().flatten();
            open(copy, relatives.find_map(|(_, relative)| relative.key_of(copy.attempt.header()))?)
        };
        let all = self.copies.iter().zip(&first).filter_map(|(copy, opened)| {
            let (key, snapshot) = opened.clone().or_else(|| by_relative(copy))?;
            Some((copy, key, snapshot))
        });
        all.collect()
    }

    /// The file that the vault goes on in, and its key.
    fn working_file(
        &self,
        engine: &Engine,
        opened: &[(&Candidate, Key, Snapshot)],
    ) -> Result<(Location, Key), Error> {
        let own = opened.iter().find(|(copy, ..)| copy.source.is_none());
        let aimed_at = || opened.iter().find(|(copy, ..)| copy.source == self.target().source);
        let (_, key, snapshot) = own.or_else(aimed_at).ok_or(sparekey_vault::Error::Tampered)?;
        let mut location = self.attempt().location.clone();
        if matches!(self.purpose, Purpose::RecoveryFromCopy) {
            location = engine.home().locate(&engine.place_for_recovered());
            match own {
                Some(_) => location.replace_with(self.path())?,
                None => snapshot.write_to(location.path())?,
            }
        } else if own.is_none() {
            engine.set_aside_for(&location, snapshot)?;
        }
        Ok((location, key.clone()))
    }

    /// Connects a computer that has only the file, and ends a freeze that these same factors began:
    /// it has no purpose now, and would keep the recovery from the server.
    fn reach_server(&self, engine: &Engine) -> Result<(), Error> {
        let Ok(server) = engine.server() else { return Ok(()) };
        if !server.is_connected() {
            server.connect_when_reached()?;
        }
        let used_wait = self.attempt().factors.kinds().contains(&FactorKind::Wait);
        if !used_wait && !matches!(self.purpose, Purpose::Rescue) {
            self.gates().withdraw_running_freeze(&server.guardian(), engine.now());
        }
        Ok(())
    }
}

impl Engine {
    /// The default vault's path, or else a free name beside it.
    pub(crate) fn place_for_recovered(&self) -> PathBuf {
        let name = |number| self.home().path().join(format!("Recovered {number}.sparekey"));
        let mut names = [self.home().default_vault()].into_iter().chain((1_u32..).map(name));
        names.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
    }
}
