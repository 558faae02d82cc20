//! What the guardians within this computer's reach hold, for a recovery to know what can work here.

use sparekey_crypto::{Bytes, Id, sha256};
use sparekey_guardian::{Error, Status};
use sparekey_recovery::{FactorKind, Gathered, Route, SealedRoutes};

use super::{Gates, Runtime, VaultGuardian, local::Local, section::is_starter};
use crate::{Attempt, Engine};

pub(crate) struct Holdings {
    local: Local,
    runtime: Runtime,
    keychain: Result<Status, Error>,
    server: Result<Status, Error>,
    /// The server has the gates, but tells only its own devices which.
    server_is_trusted: bool,
    devices: Vec<Bytes>,
    is_rehearsal: bool,
}

impl Engine {
    /// The keychain may ask to be unlocked.
    pub(crate) fn holdings<'a>(
        &self,
        vault: Id,
        copies: impl Iterator<Item = &'a SealedRoutes>,
    ) -> Holdings {
        Holdings::ask(self.local(vault), self.guardian.clone(), copies, false)
    }
}

impl VaultGuardian {
    pub(crate) fn holdings(&self, routes: &SealedRoutes) -> Holdings {
        Holdings::ask(self.local.clone(), self.runtime.clone(), [routes].into_iter(), true)
    }
}

impl Holdings {
    fn ask<'a>(
        local: Local,
        runtime: Runtime,
        copies: impl Iterator<Item = &'a SealedRoutes>,
        is_rehearsal: bool,
    ) -> Self {
        let kinds: Route = copies.flat_map(SealedRoutes::routes).flatten().copied().collect();
        let has_gates = kinds.iter().any(|kind| kind.is_held_by_guardian());
        let (mut keychain, mut server) = (Err(Error::GuardianMissing), Err(Error::GuardianMissing));
        let (mut devices, mut server_is_trusted) = (Vec::new(), false);
        if has_gates && local.may_be_in_keychain() {
            keychain = local.in_keychain().status();
            if kinds.contains(&FactorKind::Device) {
                devices =
                    local.belongings().map(|kept| kept.device_verifiers()).unwrap_or_default();
            }
        }
        if let Some((seat, guardian)) = local.server.as_ref().zip(local.on_server())
            && (has_gates || is_rehearsal)
        {
            server = guardian.status();
            // A computer that is not enrolled, or was removed, can still pass the gates.
            server_is_trusted = server.is_err() && seat.hosts_gates && seat.client.is_answering();
        }
        Self { local, runtime, keychain, server, server_is_trusted, devices, is_rehearsal }
    }

    /// Why `route` cannot work here, if it cannot.
    pub fn obstacle(&self, route: &Route, factors: &Gathered) -> Option<String> {
        let sealed = factors.sealed();
        if !route.iter().any(|kind| kind.is_held_by_guardian()) {
            return None;
        }
        let is_hosted = self.server_is_trusted || holds(&self.server, route, sealed);
        if !is_hosted && !holds(&self.keychain, route, sealed) {
            let asked = if self.local.is_hosted() { &self.server } else { &self.keychain };
            return Some(match asked {
                Err(Error::GuardianMissing) | Ok(_) => "Email codes, the wait and security keys \
                    work only on the computer where they were set up. If they were moved to your \
                    server, choose “I lost everything” on the welcome screen."
                    .to_owned(),
                Err(error) => error.to_string(),
            });
        }
        let mut enrolled = sealed.of_kind(FactorKind::Device);
        if route.contains(&FactorKind::Device)
            && !enrolled.any(|factor| self.devices.contains(factor.verifier()))
        {
            return Some("This works only on the computer where level 1 was chosen.".to_owned());
        }
        let guardian = if is_hosted { &self.server } else { &self.keychain };
        if let Ok(status) = guardian
            && (route.iter().filter(|kind| is_starter(**kind))).all(|kind| {
                proof_hashes(factors)
                    .any(|(held, hash)| held == *kind && !status.starters.contains(&hash))
            })
        {
            return Some(
                "The guardian has not been told of these papers yet. Take a way without \
                email codes or the wait, or use the kit that you had before."
                    .to_owned(),
            );
        }
        // In a recovery the gate itself says so, and knows when the 30 days are over.
        let disabled = disabled_at(guardian, factors);
        let mut starters = route.iter().filter(|kind| is_starter(**kind));
        (self.is_rehearsal && starters.all(|kind| disabled.contains(kind)))
            .then(|| "A cancelled recovery disabled what this starts with. Replace it.".to_owned())
    }

    /// What among `factors` a cancelled recovery has disabled, here or on the server.
    pub fn disabled(&self, factors: &Gathered) -> Vec<FactorKind> {
        let (here, there) =
            (disabled_at(&self.keychain, factors), disabled_at(&self.server, factors));
        here.union(&there).copied().collect()
    }

    pub fn gates(&self, attempt: &Attempt) -> Gates {
        let sealed = attempt.factors.sealed();
        let has_gates = |guardian| sealed.routes().any(|route| holds(guardian, route, sealed));
        let is_hosted =
            !has_gates(&self.keychain) && (has_gates(&self.server) || self.local.is_hosted());
        Gates::new(self.local.hosted(is_hosted), attempt, self.runtime.clone())
    }
}

/// Whether `route` has gates, and this guardian has a secret for each.
fn holds(guardian: &Result<Status, Error>, route: &Route, sealed: &SealedRoutes) -> bool {
    let Ok(status) = guardian else { return false };
    let is_held = |verifier: &Bytes| status.secrets.iter().any(|held| held.verifier == *verifier);
    let mut gates = route.iter().filter(|kind| kind.is_held_by_guardian()).peekable();
    gates.peek().is_some()
        && gates.all(|kind| sealed.of_kind(*kind).any(|it| is_held(it.verifier())))
}

fn disabled_at(guardian: &Result<Status, Error>, factors: &Gathered) -> Route {
    let cancelled = guardian.as_ref().map_or(&[][..], |status| &status.cancelled);
    proof_hashes(factors)
        .filter(|(_, hash)| cancelled.contains(hash))
        .map(|(kind, _)| kind)
        .collect()
}

/// What a guardian knows each of the accepted factors by.
fn proof_hashes(factors: &Gathered) -> impl Iterator<Item = (FactorKind, Bytes)> {
    let held = factors.held().iter();
    held.map(|(factor, secret)| (factor.kind, sha256(secret.guardian_proof().expose()).into()))
}
