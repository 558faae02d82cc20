//! One round of sync: fetch and merge, then lock, merge what the lock returned, and push.

use std::{
    collections::{HashMap, HashSet},
    thread,
    time::Duration,
};

use sparekey_crypto::{Bytes, Id, Key, random};
use sparekey_guardian::Status;
use sparekey_sync::{
    Fetched, Refusal,
    wire::{Lock, Stored},
};
use sparekey_vault::limits;

use super::{VaultServer, progress::save_of, vault_server::sealed_vault};
use crate::{
    Engine, Error,
    error::Refusal::Locked,
    places::Opening,
    sync::{Receipt, error::SyncError},
};

const LOCK_TRIES: usize = 12;
const LONGEST_PAUSE_MS: usize = 800;

/// A way to hold the engine for a moment.
pub trait EngineAccess {
    fn with<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> T;
}

impl EngineAccess for Engine {
    fn with<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> T {
        work(self)
    }
}

struct Round<'a, A> {
    engine: &'a mut A,
    server: VaultServer,
    /// The server has gone back to an earlier state.
    is_rolled_back: bool,
    /// Its version waits on a question.
    is_held: bool,
}

/// Merges both ways. A failure leaves the vault as usable as before, and shows in its status.
///
/// A server that was restored from a backup is put right at once, since it would otherwise answer
/// to removed devices and old passwords. That is an error until the owner has accepted it.
pub fn sync_with_server(engine: &mut impl EngineAccess) -> Result<(), Error> {
    let server = engine.with(Engine::begin_round)?;
    let mut round = Round { engine, server, is_rolled_back: false, is_held: false };
    let exchanged = round.exchange();
    let (is_held, outcome) = (round.is_held, round.warn_of_restore(&exchanged));
    round.with(|engine| engine.end_round(&exchanged, is_held, outcome.clone().err())).and(outcome)
}

impl<A: EngineAccess> Round<'_, A> {
    fn exchange(&mut self) -> Result<(), Error> {
        self.server.enrol_if_new()?;
        // Asked first, so that it is no newer than the version that it is compared with.
        let mut status = self.server.client.guardian_status();
        if status == Err(Refusal::DeviceRefused.into()) && self.enrol_again().is_ok() {
            status = self.server.client.guardian_status();
        }
        if let Err(error @ sparekey_sync::Error::ServerUnreachable(..)) = status {
            return Err(error.into());
        }
        let revision = self.security_revision()?;
        let must_push = self.fetch()?;
        if let Ok(status) = status {
            self.put_guardian_right(status)?;
        }
        if self.is_held {
            return Ok(());
        }
        // What was just merged may have brought a newer key, or settled what was pending.
        if self.security_revision()? != revision {
            self.server = self.with(|engine| engine.server())?;
        }
        self.server.deliver()?;
        let has_saved = self.report_delivery()?;
        if must_push || has_saved || self.is_rolled_back { self.push() } else { Ok(()) }
    }

    /// Returns whether the server lacks something.
    fn fetch(&mut self) -> Result<bool, Error> {
        let merged = self.merged()?;
        Ok(match self.server.client.fetch(merged.as_deref())? {
            Fetched::NoVault => {
                self.is_rolled_back |= self.newest_seen() > 0;
                true
            }
            Fetched::Unchanged => self.with(|engine| {
                Ok(engine.session()?.sync.server.in_step != Some(save_of(engine.vault()?)))
            })?,
            Fetched::Changed(stored) => {
                matches!(self.take(&stored)?, Receipt::Taken { push: true, .. })
            }
        })
    }

    fn enrol_again(&mut self) -> Result<(), Error> {
        let keys: Vec<Key> = self.with(|engine| {
            Ok(engine.vault()?.keys_newest_first().into_iter().cloned().collect())
        })?;
        self.server.enrol_again(&keys)?;
        self.is_rolled_back = true;
        self.with(|engine| engine.server()).map(|server| self.server = server)
    }

    fn put_guardian_right(&mut self, mut status: Status) -> Result<(), Error> {
        let (guardian, cancelled) = self.with(|engine| {
            engine.change_record(|record| {
                record.cancelled.retain(|known| !status.cancelled.contains(known));
                record.cancelled.extend_from_slice(&status.cancelled);
            });
            Ok((engine.guardian()?, engine.record().cancelled))
        })?;
        if !self.is_held {
            status = guardian.put_server_right(&status, &cancelled)?;
        }
        self.with(|engine| engine.note_server_wait(status.wait))
    }

    fn warn_of_restore(&self, exchanged: &Result<(), Error>) -> Result<(), Error> {
        let (links, vault) = (&self.server.links, self.server.vault);
        if self.is_rolled_back && exchanged.is_ok() {
            links.change(vault, |link| link.was_restored = true)?;
        } else if !self.is_rolled_back {
            exchanged.clone()?;
        }
        let is_restored = self.is_rolled_back || links.get(vault).is_some_and(|it| it.was_restored);
        if is_restored { Err(SyncError::RolledBack(self.source()).into()) } else { Ok(()) }
    }

    /// Returns whether that took a save.
    fn report_delivery(&mut self) -> Result<bool, Error> {
        let delivered: Vec<Id> =
            self.server.section.pending.iter().map(|update| update.id).collect();
        let is_first = self.with(|engine| {
            engine.forget_pending(&delivered)?;
            Ok(engine.session()?.sync.server.synced_at.is_none())
        })?;
        if is_first && !self.server.section.hosts_guardian {
            // It keeps a cancelled key disabled. A hosted guardian is told when the vault unlocks.
            let _ = self.server.guardian().note_unlock();
        }
        Ok(!delivered.is_empty())
    }

    fn take(&mut self, stored: &Stored) -> Result<Receipt, Error> {
        let held: HashSet<Bytes> = self.digests()?.into_iter().collect();
        let (mut fetched, mut room) = (HashMap::new(), limits::VAULT_BYTES);
        for digest in stored.attachments.iter().filter(|digest| !held.contains(digest)) {
            let sealed = self.server.client.attachment(digest)?;
            let counted = (sealed.len() as u64).max(1 << 10);
            room = room.checked_sub(counted).ok_or(sparekey_vault::Error::VaultTooLarge)?;
            fetched.insert(digest.to_vec(), sealed);
        }
        let sealed = sealed_vault(&self.server.client, stored, fetched)?;
        let (source, newest_seen) = (self.source(), self.newest_seen());
        let (receipt, is_older) = self.with(|engine| {
            let (header, seen) = (sealed.header(), engine.record().server.opening);
            // Another device may have saved often enough since a restore to pass the save number.
            let is_back = seen.is_some_and(|seen| {
                seen.generation != header.generation.id && !header.follows(seen.generation)
            });
            let mut is_older = is_back && engine.vault()?.has_retired_key_of(header);
            let opening = Some(Opening::of(header));
            let receipt = engine.receive(&source, sealed, 0)?;
            if let Receipt::Taken { push, save_number } = receipt {
                is_older |= save_number < newest_seen;
                let save = save_of(engine.vault()?);
                // A holder of a retired key may have chosen a number that nothing could follow.
                let number =
                    if push { save_number.min(engine.vault()?.save_number()) } else { save_number };
                // An older version is not noted, so it is found again until it has been replaced.
                if !is_older {
                    engine.note_version(&stored.etag, number, save, !push)?;
                }
            }
            engine.change_record(|record| record.server.opening = opening.filter(|_| !is_older));
            Ok((receipt, is_older))
        })?;
        self.is_rolled_back |= is_older;
        self.is_held = receipt == Receipt::Held;
        Ok(receipt)
    }

    fn push(&mut self) -> Result<(), Error> {
        self.with(|engine| engine.check_fit_to_publish())?;
        // Most go before the lock is taken, since it lasts only half a minute.
        let sent = self.digests()?;
        self.send_attachments(&sent)?;
        let Lock { lock_identifier, stored } = self.lock()?;
        if let Some(stored) = stored
            && self.take(&stored)? == Receipt::Held
        {
            return Ok(());
        }
        let newest_seen = self.newest_seen();
        let (upload, save, number, opening) = self.with(|engine| {
            engine.check_fit_to_publish()?;
            if engine.vault()?.save_number() <= newest_seen {
                engine.vault_mut()?.outnumber(newest_seen)?;
            }
            let vault = engine.vault()?;
            Ok((
                engine.upload(lock_identifier)?,
                save_of(vault),
                vault.save_number(),
                Opening::of(vault.header()),
            ))
        })?;
        if upload.attachments != sent {
            self.send_attachments(&upload.attachments)?;
        }
        let etag = self.server.client.write(&upload)?.etag;
        self.with(|engine| {
            engine.change_record(|record| record.server.opening = Some(opening));
            engine.note_version(&etag, number, save, true)
        })
    }

    fn lock(&mut self) -> Result<Lock, Error> {
        let merged = self.merged()?;
        for _ in 1..LOCK_TRIES {
            match self.server.client.lock(merged.as_deref()) {
                Err(sparekey_sync::Error::Refused(Refusal::LockHeld)) => {
                    thread::sleep(Duration::from_millis(random::below(LONGEST_PAUSE_MS) as u64));
                }
                outcome => return Ok(outcome?),
            }
        }
        Ok(self.server.client.lock(merged.as_deref())?)
    }

    fn send_attachments(&mut self, digests: &[Bytes]) -> Result<(), Error> {
        if digests.is_empty() {
            return Ok(());
        }
        for digest in self.server.client.missing_attachments(digests)? {
            let sealed = self.with(|engine| Ok(engine.vault()?.sealed_attachment(&digest)?))?;
            self.server.client.send_attachment(sealed)?;
        }
        Ok(())
    }

    fn digests(&mut self) -> Result<Vec<Bytes>, Error> {
        self.with(|engine| Ok(engine.vault()?.attachment_digests().cloned().collect()))
    }

    fn security_revision(&mut self) -> Result<u64, Error> {
        self.with(|engine| Ok(engine.vault()?.security_revision()))
    }

    fn merged(&mut self) -> Result<Option<String>, Error> {
        self.with(|engine| Ok(engine.session()?.sync.server.merged.clone()))
    }

    fn newest_seen(&self) -> u64 {
        self.server.links.get(self.server.vault).map_or(0, |link| link.newest_seen)
    }

    fn source(&self) -> String {
        self.server.client.server().address.clone()
    }

    /// The vault may have been locked since the last step, and another unlocked.
    fn with<T>(&mut self, work: impl FnOnce(&mut Engine) -> Result<T, Error>) -> Result<T, Error> {
        self.engine.with(|engine| {
            let is_same = engine.vault()?.header().vault == self.server.vault
                && engine.session()?.sync.server.tried.is_some();
            if is_same { work(engine) } else { Err(Locked.into()) }
        })
    }
}
