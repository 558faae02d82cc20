//! The engine's side of a round: how the vault stands with its server, and what it sends there.

use std::{collections::HashMap, sync::Arc};

use serde::Serialize;
use sparekey_crypto::{Bytes, Id};
use sparekey_guardian::WaitStatus;
use sparekey_sync::{
    Fetched,
    wire::{Access, RecoveryToken, Upload},
};
use sparekey_vault::{Header, SealedVault, Vault};

use super::{Links, ServerSection, VaultServer, section::SECTION, vault_server::sealed_vault};
use crate::{Engine, Error, places::Opening, sync::error::SyncError};

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct ServerStatus {
    pub address: String,
    pub fingerprint: String,
    pub username: String,
    pub hosts_guardian: bool,
    /// When it was last in step, since the vault was unlocked. `None` while its version waits on a
    /// question.
    pub synced_at: Option<i64>,
    pub problem: Option<Error>,
    /// The recovery that was waiting there at the last sync.
    pub wait: Option<WaitStatus>,
}

#[derive(Default)]
pub(crate) struct Progress {
    /// The ETag of the newest version that this vault has taken in.
    pub(super) merged: Option<String>,
    /// This vault's save, if that version lacks nothing of it.
    pub(super) in_step: Option<Bytes>,
    /// The save that the last round worked from.
    pub(super) tried: Option<Bytes>,
    pub(super) synced_at: Option<i64>,
    problem: Option<Error>,
    wait: Option<WaitStatus>,
}

pub(super) fn save_of(vault: &Vault) -> Bytes {
    vault.header().save_salt.clone()
}

impl Engine {
    /// `None` unless the vault is linked.
    pub fn server_status(&self) -> Result<Option<ServerStatus>, Error> {
        let Progress { synced_at, problem, wait, .. } = &self.session()?.sync.server;
        Ok(self.server_for(self.vault()?)?.map(|server| ServerStatus {
            address: server.client.server().address.clone(),
            fingerprint: server.section.server.fingerprint(),
            username: server.section.username.to_string(),
            hosts_guardian: server.section.hosts_guardian,
            synced_at: *synced_at,
            problem: server.link().err().or(problem.clone()),
            wait: *wait,
        }))
    }

    /// Whether the vault was unlocked or saved since the last round.
    pub fn has_unsynced_save(&self) -> bool {
        self.session()
            .is_ok_and(|session| session.sync.server.tried != Some(save_of(&session.vault)))
    }

    /// The server's version of the locked vault with this header, if it has another.
    pub(crate) fn server_copy(
        &self,
        header: &Header,
    ) -> Result<Option<(String, SealedVault)>, Error> {
        let link = Links::of(self.home()).get(header.vault);
        let Some(link) = link.filter(|link| link.device.certificate.is_some()) else {
            return Ok(None);
        };
        let client = Arc::new(link.client(Vec::new()));
        let Fetched::Changed(stored) = client.fetch(link.etag_within(&header.save_salt))? else {
            return Ok(None);
        };
        let sealed = sealed_vault(&client, &stored, HashMap::new())?;
        Ok((sealed.header().vault == header.vault).then_some((link.server.address, sealed)))
    }

    pub(super) fn begin_round(&mut self) -> Result<VaultServer, Error> {
        let reloaded = self.reload();
        self.sign_saves_if_synced();
        let (server, save) = (self.server(), save_of(self.vault()?));
        let contained = self.record().contained.filter(|(_, within)| *within == save);
        let lacks_attachments = self.vault()?.lacks_attachments();
        let progress = &mut self.session_mut()?.sync.server;
        progress.tried = Some(save.clone());
        let server = reloaded.and(server)?;
        match &server.link {
            // The server's version is fetched again, since it may have them whole.
            Some(_) if lacks_attachments => progress.merged = None,
            Some(link) if link.in_step.is_none() && link.newest_seen == 0 => progress.merged = None,
            Some(link) if progress.merged.is_none() => {
                let in_step = link.etag_within(&save).map(str::to_owned);
                progress.in_step = in_step.is_some().then_some(save);
                progress.merged = in_step.or(contained.map(|(etag, _)| etag));
            }
            _ => {}
        }
        Ok(server)
    }

    /// `problem` is what the user is shown, which may be only a warning about the past.
    pub(super) fn end_round(
        &mut self,
        exchanged: &Result<(), Error>,
        is_held: bool,
        problem: Option<Error>,
    ) -> Result<(), Error> {
        let (now, vault) = (self.now(), self.vault()?);
        let is_sent =
            exchanged.is_ok() && self.session()?.sync.server.in_step == Some(save_of(vault));
        let ours = Some(Opening::of(vault.header())).filter(|_| is_sent && !is_held);
        self.change_record(|record| {
            record.server.problem = exchanged.clone().err().map(|error| error.message);
            record.server.opening = ours.or(record.server.opening.take());
        });
        self.note_guardian_seat();
        let progress = &mut self.session_mut()?.sync.server;
        let before = (progress.problem.take(), progress.synced_at.is_some());
        if exchanged.is_ok() {
            progress.synced_at = (!is_held).then_some(now);
        }
        progress.problem.clone_from(&problem);
        if before != (problem, progress.synced_at.is_some()) {
            self.note_change();
        }
        Ok(())
    }

    pub(super) fn note_server_wait(&mut self, wait: Option<WaitStatus>) -> Result<(), Error> {
        if std::mem::replace(&mut self.session_mut()?.sync.server.wait, wait) != wait {
            self.note_change();
        }
        Ok(())
    }

    /// `save` contains that version, which `is_in_step` if it lacks nothing of `save` either.
    pub(super) fn note_version(
        &mut self,
        etag: &str,
        save_number: u64,
        save: Bytes,
        is_in_step: bool,
    ) -> Result<(), Error> {
        let (links, vault) = (Links::of(self.home()), self.vault()?.header().vault);
        let in_step = is_in_step.then(|| save.clone());
        self.change_record(|record| record.contained = Some((etag.to_owned(), save)));
        let progress = &mut self.session_mut()?.sync.server;
        progress.merged = Some(etag.to_owned());
        progress.in_step.clone_from(&in_step);
        progress.tried = in_step.clone().or(progress.tried.take());
        links.change(vault, |link| {
            link.newest_seen = link.newest_seen.max(save_number);
            link.in_step = in_step.map(|save| (etag.to_owned(), save));
        })
    }

    pub(super) fn forget_pending(&mut self, delivered: &[Id]) -> Result<(), Error> {
        let Some(mut section) = ServerSection::of(self.vault()?)? else { return Ok(()) };
        if section.pending.extract_if(.., |update| delivered.contains(&update.id)).count() == 0 {
            return Ok(());
        }
        self.replace_section(SECTION, &section)
    }

    pub(super) fn upload(&self, lock_identifier: Id) -> Result<Upload, Error> {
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
