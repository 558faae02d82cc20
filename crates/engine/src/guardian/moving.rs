//! Moving the guardian between this computer and the server. No secret moves: the new guardian
//! gets new ones, and the vault's key is replaced so that the old ones open nothing new.

use sparekey_crypto::Id;
use sparekey_guardian::{Gate, PasskeyCredential};
use sparekey_recovery::FactorKind::{Email, SecurityKey, Wait};

use super::{VaultGuardian, error::GuardianRefusal, staging::held};
use crate::{Change, Engine, Error, sync::SyncError};

/// What a move needs from the two guardians.
pub struct Move {
    to_server: bool,
    server_has_address: bool,
    /// By factor. A key that its guardian cannot hand over is dropped, and the user is shown that.
    security_keys: Vec<(Id, PasskeyCredential)>,
}

impl VaultGuardian {
    /// A guardian that is gone for good does not stop it.
    pub fn prepare_move(&self) -> Result<Move, Error> {
        let server = self.server.as_ref().ok_or(SyncError::NotLinked)?;
        let to_server = !self.local.is_hosted();
        let mut server_has_address = false;
        if to_server {
            server_has_address =
                server.deliver().and_then(|()| server.account())?.address.is_some();
        } else if super::section::uses_guardian(&self.setup) {
            self.local.belongings()?;
        }
        Ok(Move {
            to_server,
            server_has_address,
            security_keys: self.security_keys().unwrap_or_default(),
        })
    }

    fn security_keys(&self) -> Option<Vec<(Id, PasskeyCredential)>> {
        let guardian = self.setup.has(SecurityKey).then(|| self.local.guardian())?;
        let (status, credentials) = (guardian.status().ok()?, guardian.passkeys().ok()?);
        let keys = self.setup.of_kind(SecurityKey).filter_map(|factor| {
            let gate = held(&status, factor)?.gate;
            let (_, credential) = credentials.iter().find(|(id, _)| Gate::Passkey(*id) == gate)?;
            Some((factor.id(), credential.clone()))
        });
        Some(keys.collect())
    }
}

impl Engine {
    /// With email codes in use, the new guardian must have confirmed an address first.
    pub fn move_guardian(&self, change: &mut Change, prepared: Move) -> Result<(), Error> {
        let Move { to_server, server_has_address, security_keys } = prepared;
        let has_mail =
            if to_server { server_has_address } else { change.guardian.account.is_some() };
        if change.setup().has(Email) && !has_mail {
            return Err(GuardianRefusal::MailNeededToMove.into());
        }
        change.server.as_mut().ok_or(SyncError::NotLinked)?.hosts_guardian = to_server;
        for kind in [Email, Wait] {
            if change.setup().has(kind) {
                change.enrol_afresh(kind, self.now())?;
            }
        }
        let before = change.setup().clone();
        change.remove_kind(SecurityKey);
        for (id, credential) in security_keys {
            if let Some(factor) = before.factor(id) {
                change.enrol_passkey_gate(&factor.name, credential, self.now())?;
            }
        }
        Ok(())
    }
}
