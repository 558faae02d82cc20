//! One round of sync: fetch and merge, then lock, merge what the lock returned, and push.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    thread,
    time::Duration,
};

use serde::Serialize;
use sparekey_crypto::{Bytes, Id, random};
use sparekey_sync::{
    Fetched, Refusal,
    wire::{Access, Lock, RecoveryToken, Stored, Upload},
};
use sparekey_vault::{Header, SealedVault, Vault, limits};

use super::{Links, ServerSection, VaultServer, section::SECTION, vault_server::sealed_vault};
use crate::{
    Engine, Error,
    error::Refusal::Locked,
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

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct ServerStatus {
    pub address: String,
    pub fingerprint: String,
    pub username: String,
    pub hosts_guardian: bool,
    /// Since the vault was unlocked.
    pub synced_at: Option<i64>,
    pub problem: Option<Error>,
}

#[derive(Default)]
pub(crate) struct Progress {
    /// The ETag of the newest version that this vault has taken in.
    merged: Option<String>,
    /// This vault's save, if that version lacks nothing of it.
    in_step: Option<Bytes>,
    /// The save that the last round worked from.
    tried: Option<Bytes>,
    synced_at: Option<i64>,
    problem: Option<Error>,
}

struct Round<'a, A> {
    engine: &'a mut A,
    server: VaultServer,
}

/// Merges both ways. A failure leaves the vault as usable as before, and shows in its status.
pub fn sync_with_server(engine: &mut impl EngineAccess) -> Result<(), Error> {
    let server = engine.with(Engine::begin_round)?;
    let mut round = Round { engine, server };
    let outcome = round.exchange();
    round.with(|engine| engine.end_round(outcome.clone().err())).and(outcome)
}

impl<A: EngineAccess> Round<'_, A> {
    fn exchange(&mut self) -> Result<(), Error> {
        // Even while the server takes no change, what it holds is worth having.
        let delivered = self.server.deliver();
        match &delivered {
            Ok(()) => self.report_delivery()?,
            Err(_) if !self.server.client.is_enrolled() => return delivered,
            Err(_) => {}
        }
        let merged = self.merged()?;
        let must_push = match self.server.client.fetch(merged.as_deref())? {
            Fetched::NoVault if self.server.link()?.newest_seen > 0 => {
                return Err(SyncError::RolledBack(self.source()).into());
            }
            Fetched::NoVault => true,
            Fetched::Unchanged => self.with(|engine| {
                Ok(engine.session()?.sync.server.in_step != Some(save_of(engine.vault()?)))
            })?,
            Fetched::Changed(stored) => match self.take(&stored)? {
                Receipt::Taken { push, .. } => push,
                Receipt::Held => return Ok(()),
            },
        };
        delivered?;
        if must_push { self.push() } else { Ok(()) }
    }

    fn report_delivery(&mut self) -> Result<(), Error> {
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
        Ok(())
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
        self.with(|engine| {
            let receipt = engine.receive(&source, sealed, newest_seen)?;
            if let Receipt::Taken { push, save_number } = receipt {
                let save = save_of(engine.vault()?);
                // A holder of a retired key may have chosen a number that nothing could follow.
                let number =
                    if push { save_number.min(engine.vault()?.save_number()) } else { save_number };
                engine.note_version(&stored.etag, number, (!push).then_some(save))?;
            }
            Ok(receipt)
        })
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
        let (upload, save, number) = self.with(|engine| {
            engine.check_fit_to_publish()?;
            if engine.vault()?.save_number() <= newest_seen {
                engine.vault_mut()?.outnumber(newest_seen)?;
            }
            let vault = engine.vault()?;
            Ok((engine.upload(lock_identifier)?, save_of(vault), vault.save_number()))
        })?;
        if upload.attachments != sent {
            self.send_attachments(&upload.attachments)?;
        }
        let etag = self.server.client.write(&upload)?.etag;
        self.with(|engine| engine.note_version(&etag, number, Some(save)))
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

fn save_of(vault: &Vault) -> Bytes {
    vault.header().save_salt.clone()
}

impl Engine {
    /// `None` unless the vault is linked.
    pub fn server_status(&self) -> Result<Option<ServerStatus>, Error> {
        let Progress { synced_at, problem, .. } = &self.session()?.sync.server;
        Ok(self.server_for(self.vault()?)?.map(|server| ServerStatus {
            address: server.client.server().address.clone(),
            fingerprint: server.section.server.fingerprint(),
            username: server.section.username.to_string(),
            hosts_guardian: server.section.hosts_guardian,
            synced_at: *synced_at,
            problem: server.link().err().or(problem.clone()),
        }))
    }

    /// Whether the vault was unlocked or saved since the last round.
    pub fn has_unsynced_save(&self) -> bool {
        self.session()
            .is_ok_and(|session| session.sync.server.tried != Some(save_of(&session.vault)))
    }

    /// The server's version of the locked vault with this header, if it has another.
    pub(crate) fn server_copy(&self, header: &Header) -> Option<(String, SealedVault)> {
        let link = Links::of(self.home()).get(header.vault)?;
        let client = Arc::new(link.client(Vec::new()));
        let Ok(Fetched::Changed(stored)) = client.fetch(link.etag_within(&header.save_salt)) else {
            return None;
        };
        Some((link.server.address, sealed_vault(&client, &stored, HashMap::new()).ok()?))
    }

    fn begin_round(&mut self) -> Result<VaultServer, Error> {
        let reloaded = self.reload();
        let (server, save) = (self.server(), save_of(self.vault()?));
        let progress = &mut self.session_mut()?.sync.server;
        progress.tried = Some(save.clone());
        let server = reloaded.and(server)?;
        match &server.link {
            Some(link) if link.in_step.is_none() && link.newest_seen == 0 => progress.merged = None,
            Some(link) if progress.merged.is_none() => {
                progress.merged = link.etag_within(&save).map(str::to_owned);
                progress.in_step = Some(save);
            }
            _ => {}
        }
        Ok(server)
    }

    fn end_round(&mut self, problem: Option<Error>) -> Result<(), Error> {
        let now = self.now();
        self.note_guardian_seat();
        let progress = &mut self.session_mut()?.sync.server;
        let is_news =
            progress.problem != problem || progress.synced_at.is_none() && problem.is_none();
        if problem.is_none() {
            progress.synced_at = Some(now);
        }
        progress.problem = problem;
        if is_news {
            self.note_change();
        }
        Ok(())
    }

    /// `in_step` is this vault's save, if the version lacks nothing of it.
    fn note_version(
        &mut self,
        etag: &str,
        save_number: u64,
        in_step: Option<Bytes>,
    ) -> Result<(), Error> {
        let (links, vault) = (Links::of(self.home()), self.vault()?.header().vault);
        let progress = &mut self.session_mut()?.sync.server;
        progress.merged = Some(etag.to_owned());
        progress.in_step.clone_from(&in_step);
        progress.tried = in_step.clone().or(progress.tried.take());
        links.change(vault, |link| {
            link.newest_seen = link.newest_seen.max(save_number);
            link.in_step = in_step.map(|save| (etag.to_owned(), save));
        })
    }

    fn forget_pending(&mut self, delivered: &[Id]) -> Result<(), Error> {
        let Some(mut section) = ServerSection::of(self.vault()?)? else { return Ok(()) };
        if section.pending.extract_if(.., |update| delivered.contains(&update.id)).count() == 0 {
            return Ok(());
        }
        self.replace_section(SECTION, &section)
    }

    fn upload(&self, lock_identifier: Id) -> Result<Upload, Error> {
        let vault = self.vault()?;
        let section = ServerSection::of(vault)?.ok_or(SyncError::NotLinked)?;
        let (setup, server_id) = (self.recovery_setup()?, section.server.id());
        let recovery_tokens = setup.factors().filter_map(|factor| {
            let token = factor.server_seed.as_ref()?.token(&server_id);
            Some(RecoveryToken { token, starter: factor.proof_hash.clone() })
        });
        Ok(Upload {
            recovery_data: Bytes(vault.sealed_start()?),
            lock_identifier,
            attachments: vault.attachment_digests().cloned().collect(),
            access: Access {
                owner_key: section.server.owner_key(&vault.key().key).public_key(),
                sign_in: section.sign_in,
                recovery_tokens: recovery_tokens.collect(),
                revoked_devices: section.revoked_devices.into_iter().collect(),
            },
        })
    }
}
