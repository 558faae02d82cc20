//! Passing the guardian's gates, in a recovery or a rehearsal.

use sparekey_crypto::{FactorSecret, Key};
use sparekey_guardian::{AnyGuardian, Claim, CodeSent, Standing, WaitStatus};
use sparekey_platform::{passkey_browser, passkey_native::NativeCeremony};
use sparekey_recovery::{FactorKind, Gathered};

use super::{Runtime, error::GuardianRefusal, local::Local, section::is_starter};
use crate::{Attempt, Engine, Error, error::Refusal};

/// It proves the factors that the attempt held when it was taken, so take a new one for each step.
pub struct Gates {
    local: Local,
    claim: Claim,
    runtime: Runtime,
}

/// A secret for [`Attempt::accept`].
#[must_use]
#[derive(Debug)]
pub struct Released {
    pub(crate) kind: FactorKind,
    pub(crate) secret: Key,
}

#[derive(Debug)]
pub enum WaitOutcome {
    NotStarted,
    Running(WaitStatus),
    Over(Released),
}

impl Attempt {
    pub fn accept(&mut self, released: Released) -> Result<(), Error> {
        Ok(self.factors.add_secret(released.kind, released.secret).map(drop)?)
    }

    /// For the length of a wait: the key is not kept meanwhile, and is entered again at the end.
    pub fn forget_factors(&mut self) -> Result<(), Error> {
        self.factors = Gathered::new(self.header())?;
        Ok(())
    }
}

impl Engine {
    pub fn gates(&self, attempt: &Attempt) -> Result<Gates, Error> {
        let vault = attempt.header().vault;
        let local = if !attempt.is_rehearsal() {
            self.local(vault)
        } else if self.vault()?.header().vault == vault {
            self.local_of(self.vault()?)?
        } else {
            return Err(Refusal::Locked.into());
        };
        Ok(Gates::new(local, attempt, self.guardian.clone()))
    }
}

impl Gates {
    /// For a rehearsal, `local` must be able to act as the owner.
    pub(super) fn new(local: Local, attempt: &Attempt, runtime: Runtime) -> Self {
        let starters = attempt.factors.held().iter().filter(|(factor, _)| is_starter(factor.kind));
        let standing = match attempt.is_rehearsal() {
            true => Standing::Owner,
            false => {
                Standing::Proofs(starters.map(|(_, secret)| secret.guardian_proof()).collect())
            }
        };
        let factors = attempt.factors.sealed().factors().iter();
        let verifiers = factors.map(|factor| factor.verifier().clone()).collect();
        Self { local, claim: Claim { standing, verifiers }, runtime }
    }

    pub fn this_device(&self) -> Result<Released, Error> {
        let is_enrolled = |secret: &Key| {
            self.claim.verifiers.contains(&FactorSecret::from(secret.clone()).verifier().into())
        };
        let secret = self.local.belongings()?.device_secrets.into_iter().find(is_enrolled);
        Ok(Released {
            kind: FactorKind::Device,
            secret: secret.ok_or(GuardianRefusal::DeviceNotEnrolled)?,
        })
    }

    pub fn send_code(&self, address: &str) -> Result<CodeSent, Error> {
        let address = address.parse()?;
        self.witnessed(|| Ok(self.local.guardian().send_code(&self.claim, &address)?))
    }

    pub fn redeem_code(&self, code: &str) -> Result<Released, Error> {
        let secret =
            self.witnessed(|| Ok(self.local.guardian().redeem_code(&self.claim, code)?))?;
        Ok(Released { kind: FactorKind::Email, secret })
    }

    pub fn start_wait(&self) -> Result<WaitStatus, Error> {
        let guardian = self.local.guardian();
        // The running wait's token must not be overwritten.
        if guardian.running_wait(&self.claim.standing)?.is_some() {
            return Err(sparekey_guardian::Error::WaitRunning.into());
        }
        let token = Key::random();
        self.local.keep_wait_token(&token)?;
        self.witnessed(|| Ok(guardian.start_wait(&self.claim, &token)?))
    }

    /// Finishes the wait if it is over. A rehearsal does not wait.
    pub fn check_wait(&self) -> Result<WaitOutcome, Error> {
        use sparekey_guardian::Error::{NoWait, WaitNotOver};
        let guardian = self.local.guardian();
        self.witnessed(|| match guardian.finish_wait(&self.claim, &self.token()?) {
            Ok(secret) => Ok(WaitOutcome::Over(Released { kind: FactorKind::Wait, secret })),
            Err(NoWait | WaitNotOver { .. }) => Ok(guardian
                .running_wait(&self.claim.standing)?
                .map_or(WaitOutcome::NotStarted, WaitOutcome::Running)),
            Err(error) => Err(error.into()),
        })
    }

    /// Ends the wait or the server's freeze that the same factors began, and disables nothing.
    pub fn withdraw_wait(&self) -> Result<(), Error> {
        let is_waiting =
            |server: &AnyGuardian| matches!(server.running_wait(&self.claim.standing), Ok(Some(_)));
        self.witnessed(|| {
            let (guardian, token) = match self.local.on_server().filter(is_waiting) {
                Some(server) => (server, self.local.hosted(true).wait_token()?),
                None => (self.local.guardian(), self.local.wait_token()?),
            };
            Ok(guardian.withdraw_wait(&self.claim.standing, &token.unwrap_or_else(Key::random))?)
        })
    }

    /// Does nothing to a freeze that is over, or that other factors began.
    pub(crate) fn withdraw_running_freeze(&self, server: &AnyGuardian, now: i64) {
        let standing = &self.claim.standing;
        if matches!(server.running_wait(standing), Ok(Some(wait)) if wait.ends_at > now) {
            // A freeze has no token, so any will do.
            let _ = server.withdraw_wait(standing, &Key::random());
        }
    }

    pub fn security_key(&self, ceremony: NativeCeremony) -> Result<Released, Error> {
        let guardian = self.local.guardian();
        let request = self.witnessed(|| Ok(guardian.challenge_passkeys(&self.claim)?))?;
        let secret = guardian.redeem_assertion(&self.claim, &ceremony.authenticate(request)?)?;
        Ok(Released { kind: FactorKind::SecurityKey, secret })
    }

    pub fn security_key_in_browser(
        &self,
        ceremony: passkey_browser::Ceremony,
    ) -> Result<Released, Error> {
        let guardian = self.local.guardian();
        let request = self.witnessed(|| Ok(guardian.challenge_passkeys(&self.claim)?))?;
        let secret = guardian.redeem_assertion(&self.claim, &ceremony.authenticate(&request)?)?;
        Ok(Released { kind: FactorKind::SecurityKey, secret })
    }

    /// With none kept, one that the guardian will refuse.
    fn token(&self) -> Result<Key, Error> {
        Ok(self.local.wait_token()?.unwrap_or_else(Key::random))
    }

    /// Has the next unlock ask what happened, and sends any alert that `step` raised.
    fn witnessed<T>(&self, step: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        if matches!(self.claim.standing, Standing::Owner) {
            return step();
        }
        self.local.set_news(true);
        let outcome = step();
        let local = self.local.clone();
        self.runtime.spawn(move || local.deliver_alerts());
        outcome
    }
}
