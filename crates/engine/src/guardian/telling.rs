//! Telling the guardian of a change before it is saved, so that no stop in between leaves a file
//! whose papers the guardian does not know. That only adds: nothing is retired until the save.

use sparekey_guardian::{Status, Update};
use sparekey_recovery::FactorKind;

use super::{
    GuardianReport,
    committing::PATIENCE,
    error::GuardianRefusal,
    local::Local,
    report::{Heard, Prospect, holds_a_gate},
    section::{Pending, Section, is_starter, starters, uses_guardian},
    staging::{held, lost},
};
use crate::{Change, Engine, Error};

const NO_ANSWER: &str = "It did not answer in time. Try again.";
const CUT_OFF: &str = "Every way in needs the guardian, which is out of reach, and the change \
    could not be synced. Try again when sync works, or turn on the spare route.";
const SHUT_OUT: &str = "Recovery works only on the computer that has the guardian, which may be \
    the one that you are removing. First turn on the spare route, or set up email here.";

impl Engine {
    /// Also replaces secrets that were released or lost, and refuses a change that would leave no
    /// way in that works. Safe to repeat.
    pub(crate) fn tell_guardian_ahead(&self, change: &mut Change) -> Result<GuardianReport, Error> {
        if !uses_guardian(change.setup()) && !uses_guardian(change.setup_before()) {
            return Ok(GuardianReport::default());
        }
        let (vault, server) = (self.vault_of(change)?, self.server_of(change)?);
        let (saved, section) = (Section::of(vault)?, change.guardian_section(vault)?);
        let local = self.computer().with_server(vault.header().vault, server.as_ref());
        let (was_hosted, is_hosted) = (local.is_hosted(), change.hosts_guardian());
        let is_delivered = server.as_ref().is_some_and(|it| !it.section.holds_secrets());

        let asked = local.clone();
        let before = self.hear(move || {
            // A computer that is recovering the vault must be enrolled to hear what it has spent.
            let _ = server.filter(|_| was_hosted || is_hosted).map(|server| server.deliver());
            status_of(&asked)
        });
        if let Heard::Status(status) = &before {
            // A wait may have begun since the change did.
            if status.wait.is_some()
                && change.recovered_with().is_empty()
                && !change.guardian.is_upkeep
            {
                return Err(GuardianRefusal::FrozenByWait.into());
            }
            change.replace_spent_secrets(status, self.now())?;
            if was_hosted && is_hosted && is_delivered {
                change.replace_lost_secrets(status, self.now())?;
            }
        }

        let told =
            change.guardian.told.clone().unwrap_or_else(|| saved.told(change.setup_before()));
        let mut report =
            GuardianReport { heard: before, is_hosted: was_hosted, told, ..Default::default() };
        let had_a_way_in = report.leaves_a_way_in(&change.setup_before().confirmed());
        let local = local.hosted(is_hosted);
        let is_silent = matches!(report.heard, Heard::Silent(_));
        if is_hosted && !local.is_hosted() {
            report.heard = Heard::Silent("This computer is not connected to its server.".into());
        } else if was_hosted != is_hosted || (!is_silent && change.has_news_for(&report.heard)) {
            let (pending, local) =
                (change.pending_ahead(&saved, &section, &report.heard), local.clone());
            report.heard = self.hear(move || {
                let guardian = local.quietly()?;
                let told = pending.switch_keychain(&local);
                if local.is_hosted() { guardian.apply(&pending.update) } else { told }?;
                status_of(&local)
            });
        }
        report.is_hosted = is_hosted;
        if change.setup().has(FactorKind::Device) && !matches!(report.heard, Heard::Silent(_)) {
            let devices = self.guardian.spawn(move || local.device_verifiers());
            report.devices = devices.recv_timeout(PATIENCE).unwrap_or_default();
        }

        // A vault that is already without a way in can still change its password.
        let best = report.best(&change.setup().confirmed());
        if !best.is_fair() && (had_a_way_in || change.asks_more_of_guardian()) {
            return Err(GuardianRefusal::NoWorkingRoute(best.text()).into());
        }
        // The one way to the new key would be on a computer that may never get it.
        let is_remote = matches!(best, Prospect::Elsewhere | Prospect::Unasked(_));
        if is_remote && change.rotates() && change.recovered_with().is_empty() {
            if self.is_cut_off() {
                return Err(GuardianRefusal::NoWorkingRoute(CUT_OFF.into()).into());
            }
            if best == Prospect::Elsewhere && change.removes_a_device() && !change.is_join() {
                return Err(GuardianRefusal::NoWorkingRoute(SHUT_OUT.into()).into());
            }
        }
        Ok(report)
    }

    /// What the guardian would say after `change`, judged by whether it could be asked before.
    pub(crate) fn expected_report(&self, change: &Change) -> GuardianReport {
        let is_here = |status: &Status| holds_a_gate(status, change.setup());
        let is_reached = change.guardian.status.as_ref().is_some_and(is_here)
            || change.new_secrets().any(|new| new.gate.is_some())
            || change.recovered_vault().is_some();
        let Some(saved) = self.vault_of(change).and_then(Section::of).ok().filter(|_| !is_reached)
        else {
            return GuardianReport::default();
        };
        let told =
            change.guardian.told.clone().unwrap_or_else(|| saved.told(change.setup_before()));
        let why = "It is on another computer, or its keychain or server is out of reach.";
        GuardianReport { heard: Heard::Silent(why.into()), told, ..Default::default() }
    }

    fn hear(&self, ask: impl FnOnce() -> Result<Option<Status>, Error> + Send + 'static) -> Heard {
        let answer = self.guardian.spawn(ask).recv_timeout(PATIENCE);
        answer.map_or_else(|_| Heard::Silent(NO_ANSWER.into()), Heard::from)
    }
}

fn status_of(local: &Local) -> Result<Option<Status>, Error> {
    match local.quietly()?.status() {
        Err(sparekey_guardian::Error::GuardianMissing) => Ok(None),
        status => Ok(Some(status?)),
    }
}

impl Change {
    /// A secret that merely takes the place of a spent one does not count.
    fn asks_more_of_guardian(&self) -> bool {
        let before = self.setup_before();
        self.setup().factors().any(|factor| match factor.kind() {
            kind if is_starter(kind) => before.factor(factor.id()).is_none(),
            kind => kind.is_held_by_guardian() && !before.has(kind),
        })
    }

    fn has_news_for(&self, heard: &Heard) -> bool {
        let mut secrets = self.new_secrets().filter(|new| new.gate.is_some());
        let Heard::Status(status) = heard else { return secrets.next().is_some() };
        let is_held = |id| self.setup().factor(id).is_some_and(|it| held(status, it).is_some());
        secrets.any(|new| !is_held(new.factor))
            || starters(self.setup()).any(|starter| !status.counts_on(&starter.proof_hash))
    }

    fn replace_lost_secrets(&mut self, status: &Status, now: i64) -> Result<(), Error> {
        for kind in lost(status, self.setup()) {
            let is_of_kind = |id| self.setup().factor(id).is_some_and(|it| it.kind() == kind);
            if !self.new_secrets().any(|new| is_of_kind(new.factor)) {
                self.enrol_afresh(kind, now)?;
            }
        }
        Ok(())
    }

    /// What the save will tell the guardian, less everything that retires, redirects or alerts.
    fn pending_ahead(&self, saved: &Section, section: &Section, heard: &Heard) -> Pending {
        let mut pending = Pending { forgets_device: false, ..self.pending(section) };
        let before = self.setup_before();
        let mut update = Update { events: Vec::new(), ..self.update(section, true) };
        update.starters.extend(starters(before).map(|old| old.proof_hash.clone()));
        update.wait_seconds = Some(saved.wait_seconds.max(section.wait_seconds));
        update.alerts = saved.alerts.clone();
        let sends_mail = |status: &Status| {
            before.of_kind(FactorKind::Email).any(|factor| held(status, factor).is_some())
        };
        // The present mailbox must hear that it is replaced, so that waits for the save.
        if matches!(heard, Heard::Status(status) if sends_mail(status)) && !self.moves_guardian() {
            (update.address, pending.account) = (None, None);
        }
        Pending { update, ..pending }
    }

    fn moves_guardian(&self) -> bool {
        self.server_before().is_some_and(|server| server.hosts_guardian) != self.hosts_guardian()
    }
}
