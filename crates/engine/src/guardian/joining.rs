//! The guardian's part in ending a fork. A route's gates must all be with one guardian, so they
//! are taken from one side.

use sparekey_recovery::{Factor, FactorKind, Setup};
use sparekey_vault::Vault;

use super::{
    report::holds_a_gate,
    section::{SECTION, Section, uses_guardian},
};
use crate::{Change, Error, security::Fork, sync::server::ServerSection};

struct Side<'a> {
    setup: &'a Setup,
    section: Section,
    is_hosted: bool,
}

fn gates(setup: &Setup) -> impl Iterator<Item = &Factor> {
    setup.factors().filter(|factor| factor.kind().is_held_by_guardian())
}

impl Change {
    /// The set-up and the server's section are joined already.
    pub(crate) fn join_guardians(
        &mut self,
        vault: &Vault,
        fork: &Fork,
        their_setup: &Setup,
        now: i64,
    ) -> Result<(), Error> {
        let is_hosted = |server: Option<ServerSection>| server.is_some_and(|it| it.hosts_guardian);
        let our_setup = self.setup_before().clone();
        let ours = Side {
            setup: &our_setup,
            section: Section::of(vault)?,
            is_hosted: is_hosted(ServerSection::of(vault)?),
        };
        let theirs = Side {
            setup: their_setup,
            section: fork.theirs.section(SECTION)?.unwrap_or_default(),
            is_hosted: is_hosted(ServerSection::of_copy(&fork.theirs)?),
        };
        let (stays, other) = if fork.theirs_stays { (theirs, ours) } else { (ours, theirs) };
        self.guardian.wait_seconds =
            Some(stays.section.wait_seconds.max(other.section.wait_seconds));
        self.guardian.alerts = Some(stays.section.alerts.clone());

        // The side whose secrets the other has not retired, which is the one that moved or renewed
        // the guardian. Between two guardians, the one that is here, since it can be told of new
        // papers. Between equals, the one that has more secrets.
        let rank = |side: &Side| {
            let survive = gates(side.setup).filter(|gate| self.setup.factor(gate.id()).is_some());
            let (count, status) = (survive.count(), self.guardian.status.as_ref());
            (count > 0 && status.is_some_and(|it| holds_a_gate(it, side.setup)), count)
        };
        let chosen = if rank(&other) > rank(&stays) { &other } else { &stays };
        let mut told = chosen.section.told(chosen.setup);
        let is_one_guardian = (stays.is_hosted && other.is_hosted)
            || gates(stays.setup).any(|gate| other.setup.factor(gate.id()).is_some());
        if is_one_guardian {
            told.extend([&stays, &other].iter().flat_map(|side| side.section.told(side.setup)));
        } else {
            let strays = gates(&self.setup).filter(|gate| chosen.setup.factor(gate.id()).is_none());
            for id in strays.map(Factor::id).collect::<Vec<_>>() {
                self.setup.remove(id)?;
            }
        }
        self.guardian.told = Some(told);
        if let Some(server) = self.server.as_mut().filter(|_| uses_guardian(&self.setup)) {
            server.hosts_guardian = chosen.is_hosted;
        }

        // The stricter settings of one side may need a wait that the other side's guardian lacks.
        let policy = self.setup.policy;
        if (policy.wait || policy.heirs) && !self.setup.has(FactorKind::Wait) {
            self.enrol_afresh(FactorKind::Wait, now)?;
        }
        Ok(())
    }
}
