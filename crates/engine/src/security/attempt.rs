//! Recovering, and rehearsing it: factors are gathered until they make a route.

use std::path::Path;

use sparekey_recovery::{Factor, FactorKind, Gathered};
use sparekey_vault::{AuditEvent, Header, Location, SealedVault, Vault};

use super::{Change, change::Target, steps};
use crate::{Engine, Error, error::Refusal};

const REHEARSED: &str = "factor_rehearsed";

/// Holds factors' secrets, and writes nothing. Dropping it spends nothing.
pub struct Attempt {
    pub factors: Gathered,
    pub(super) location: Location,
    pub(super) sealed: SealedVault,
    rehearsal: bool,
}

impl Attempt {
    pub(super) fn on(location: Location, sealed: SealedVault) -> Result<Self, Error> {
        Ok(Self { factors: Gathered::new(sealed.header())?, location, sealed, rehearsal: false })
    }

    pub fn path(&self) -> &Path {
        self.location.path()
    }

    /// Not authenticated until a route has opened it.
    pub fn header(&self) -> &Header {
        self.sealed.header()
    }

    pub fn is_rehearsal(&self) -> bool {
        self.rehearsal
    }

    /// Proves that the factors so far yield the key of this very file.
    pub fn verify(&self) -> Result<(), Error> {
        let authentic = self.sealed.is_authentic(&self.factors.vault_key()?);
        Ok(authentic.then_some(()).ok_or(sparekey_vault::Error::Tampered)?)
    }
}

impl Engine {
    pub fn begin_recovery(&self, path: &Path) -> Result<Attempt, Error> {
        let (location, sealed) = self.read_sealed(path)?;
        Attempt::on(location, sealed)
    }

    /// Tries factors against the unlocked vault's file, as a real recovery would.
    pub fn begin_rehearsal(&self) -> Result<Attempt, Error> {
        Ok(Attempt { rehearsal: true, ..self.begin_recovery(self.vault()?.path())? })
    }

    /// Opens the vault by a complete route and stages what a recovery entails: a used key is
    /// replaced, a used code is spent, and the last code brings a new list. The caller sets the
    /// new password, shows [`Change::issued`], and commits.
    pub fn finish_recovery(&self, attempt: &Attempt) -> Result<Change, Error> {
        if attempt.rehearsal {
            return Err(Refusal::OnlyARehearsal.into());
        }
        let key = attempt.factors.vault_key()?;
        let vault = self.open_vault(attempt.location.clone(), attempt.sealed.clone(), key)?;
        let mut change = Change::to_vault(&vault, self.now())?;
        change.complete_recovery(vault, &attempt.factors)?;
        Ok(change)
    }

    /// Notes in the audit trail which factors worked. That is all a rehearsal leaves behind.
    pub fn record_rehearsal(&mut self, attempt: &Attempt) -> Result<(), Error> {
        if attempt.factors.is_complete() {
            attempt.verify()?;
        }
        let setup = self.recovery_setup()?;
        let worked = attempt.factors.held().iter().filter_map(|(used, _)| setup.factor(used.id));
        self.update(|transaction| {
            for factor in worked {
                let text = format!("{} was rehearsed, and worked.", steps::subject(factor));
                transaction
                    .record(AuditEvent::new(transaction.now(), REHEARSED, text).about(factor.id()));
            }
            Ok(())
        })
    }

    /// When a factor last worked in a rehearsal. Any one code stands for its list.
    pub fn last_rehearsed(&self, factor: &Factor) -> Result<Option<i64>, Error> {
        let mut ids = vec![factor.id()];
        if factor.kind() == FactorKind::OneTimeCode {
            ids.extend(self.recovery_setup()?.of_kind(factor.kind()).map(Factor::id));
        }
        let about_it = |event: &&AuditEvent| {
            event.event == REHEARSED && event.subject.is_some_and(|id| ids.contains(&id))
        };
        Ok(self.vault()?.audit_trail().iter().filter(about_it).map(|event| event.at).max())
    }
}

impl Change {
    /// Makes this the change that ends a recovery of `vault`, and spends what was `used`.
    pub(super) fn complete_recovery(&mut self, vault: Vault, used: &Gathered) -> Result<(), Error> {
        self.target = Target::Recovered(Box::new(vault));
        self.recovered_with = used.kinds();
        for (public, _) in used.held() {
            // The other side of a fork may have retired it already.
            let Some(factor) = self.setup.factor(public.id).cloned() else { continue };
            let kind = factor.kind();
            // Using a paper shows which of two the owner kept.
            if factor.unconfirmed || kind == FactorKind::RecoveryKey {
                self.setup.settle(kind, factor.unconfirmed);
            }
            match kind {
                FactorKind::OneTimeCode if self.setup.confirmed().of_kind(kind).count() > 1 => {
                    self.setup.remove(factor.id())?;
                }
                FactorKind::OneTimeCode | FactorKind::RecoveryKey => self.issue_like(&factor)?,
                _ => {}
            }
        }
        Ok(())
    }
}
