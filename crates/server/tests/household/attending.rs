//! The user answers whatever the app asks, and does what it advises.

use sparekey_crypto::SecretText;
use sparekey_engine::{
    Change, Done, Gathering,
    outlook::{Fix, Scenario, Verdict},
    places::PlaceKind,
    recovery::Level,
    sync::{DifferenceKind, SyncQuestion, sync_everywhere},
};

use crate::{
    computer::DAY,
    plan::Until,
    world::{BORROWED, World},
};

impl World {
    /// Returns whether the vault is open there, with no question left.
    pub fn attend(&mut self, on: usize, keeps_theirs: bool) -> bool {
        self.model.guardian_events += 1;
        if !self.unlock(on) {
            self.recover_as_step(on, Until::Done);
        }
        if !self.engine(on).is_unlocked() && !self.sign_in_afresh(on) {
            return false;
        }
        self.join_folder(on);
        for _ in 0..8 {
            self.sync_and_connect(on);
            self.end_any_wait(on, keeps_theirs);
            let Some(question) = self.engine(on).sync_question().unwrap() else { break };
            if self.answer(on, question, keeps_theirs).is_none() {
                return false;
            }
        }
        self.settle_papers(on);
        self.mend_guardian(on);
        let places = self.engine(on).places().unwrap();
        if places.lags(PlaceKind::Copy) {
            self.save_copy(on);
        }
        self.follow_advice(on, &places);
        self.engine(on).sync_question().unwrap().is_none()
    }

    /// A removed computer gets nothing from the server for the wizard to open. Its old file stays.
    fn sign_in_afresh(&mut self, on: usize) -> bool {
        let path = self.path(on);
        let unreached = Gathering::recover(self.engine(on), &path).unwrap().progress().unreached;
        let removed = sparekey_sync::Refusal::DeviceRefused.to_string();
        let is_back = unreached.contains(&removed) && self.fetch_by_password(on, false);
        self.model.vaults[on].get_or_insert(path);
        is_back
    }

    fn sync_and_connect(&mut self, on: usize) {
        let passwords = self.model.user.passwords();
        let engine = self.engine(on);
        let synced = sync_everywhere(engine, passwords.first());
        let problem = engine.server_status().unwrap().and_then(|status| status.problem);
        let is_mended = match problem.map(|error| error.code) {
            Some("rolled_back") => engine.server().unwrap().accept_older_copy().is_ok(),
            Some("not_connected" | "device_refused" | "not_owner") => passwords
                .iter()
                .take(8)
                .any(|password| engine.server().unwrap().connect(password).is_ok()),
            _ => false,
        };
        let synced = if is_mended { sync_everywhere(engine, passwords.first()) } else { synced };
        self.note_key(on);
        self.told(synced);
    }

    fn end_any_wait(&mut self, on: usize, cancels: bool) {
        let guardian = self.engine(on).guardian().unwrap();
        if guardian.overview().wait.is_some() {
            self.tell(format!("  ends the wait, by cancelling: {cancels}"));
            self.told(if cancels { guardian.cancel_wait() } else { guardian.withdraw_wait() });
            self.sync_and_connect(on);
        }
    }

    fn answer(&mut self, on: usize, question: SyncQuestion, keeps_theirs: bool) -> Option<()> {
        let passwords = self.model.user.passwords();
        match question {
            SyncQuestion::Password { source } => {
                self.tell("  is asked for another copy's password");
                if !passwords.iter().any(|it| self.engine(on).open_held_copy(&source, it).is_ok()) {
                    let gathering = self.gather(on, &[], Gathering::recover_held_copy)?;
                    self.finish_recovery(on, &gathering, Until::Done)?;
                    self.count("held copies opened by papers");
                }
            }
            SyncQuestion::Fork { source, .. } => {
                assert!(!self.kind.calm, "A fork arose with everything in reach");
                let mut sides = [keeps_theirs, !keeps_theirs].into_iter();
                let joined = sides.find_map(|theirs_stays| {
                    let join =
                        |it| self.engine(on).begin_joining_fork(&source, it, theirs_stays).ok();
                    let change = passwords.iter().find_map(join)?;
                    self.tell(format!("  joins a fork, keeping theirs: {theirs_stays}"));
                    self.join(on, change, &source, theirs_stays)
                });
                joined?;
                self.count("forks joined");
            }
            SyncQuestion::Review { name, differences, .. } => {
                self.tell("  keeps what is up for review");
                self.count("reviews");
                if differences.iter().all(|it| it.kind != DifferenceKind::WayInAdded) {
                    self.engine(on).settle_review(&name, true).unwrap();
                    return Some(());
                }
                let mut change = self.begin(on)?;
                let kept = self.engine(on).begin_keeping_review(&name, &mut change);
                if self
                    .told(kept)
                    .and_then(|()| self.finish(on, change, None, Until::Done))
                    .is_none()
                {
                    let dropped = self.engine(on).settle_review(&name, true);
                    self.told(dropped);
                }
            }
        }
        self.note_key(on);
        Some(())
    }

    /// The user goes on with the chosen side's papers, or with new ones if the join shows some.
    fn join(&mut self, on: usize, change: Change, source: &str, theirs_stays: bool) -> Option<()> {
        let chosen = self.side_of_fork(on, source, theirs_stays);
        let shown = change.issued().kinds();
        self.finish_or_fix(on, change, None, Until::Done)?;
        self.model.retired.retain(|retired| !retired.is_password());
        self.check_chosen_papers_work(on, &chosen, &shown);
        Some(())
    }

    /// A join that would leave no way in offers the spare route, and the user takes it.
    pub fn finish_or_fix(
        &mut self,
        on: usize,
        mut change: Change,
        password: Option<&SecretText>,
        until: Until,
    ) -> Option<Done> {
        let worse = self.engine(on).consequences(&change);
        let forgotten = worse.iter().find(|answer| answer.scenario == Scenario::Forgotten);
        if let Some(fix) = forgotten.and_then(|answer| answer.fix) {
            self.tell(format!("  takes the fix {fix:?}"));
            match fix {
                Fix::AddTrustees => change.issue_shares(&vec![String::new(); 3], 2).map(drop),
                fix => change.apply_fix(fix),
            }
            .unwrap();
        }
        let change = match change.finish_review(self.engine(on)) {
            Ok(reviewed) => reviewed.go_back(),
            Err(mut stopped) => {
                if stopped.error.code == "no_working_route" {
                    self.tell("  is refused, and turns on the spare route");
                    stopped.state.apply_fix(Fix::SpareRoute).unwrap();
                }
                *stopped.state
            }
        };
        self.finish(on, change, password, until)
    }

    fn settle_papers(&mut self, on: usize) {
        let setup = self.engine(on).recovery_setup().unwrap();
        if setup.unconfirmed_kinds().is_empty() {
            return;
        }
        let Some(mut change) = self.begin(on) else { return };
        for new in change.setup().clone().factors().filter(|factor| factor.unconfirmed) {
            change.settle_papers(new.kind(), self.model.user.holds(new.id()));
        }
        self.tell("  says which papers to keep");
        if self.finish(on, change, None, Until::Done).is_some() {
            self.count("unconfirmed papers settled");
        }
    }

    /// Replaces what a cancellation disabled, and sets up again a guardian that an accident took.
    fn mend_guardian(&mut self, on: usize) {
        let overview = self.engine(on).guardian().unwrap().overview();
        let is_damaged = self.model.guardian_is_damaged
            && on == self.living()[0]
            && overview.in_use
            && (!overview.elsewhere.is_empty()
                || (overview.policy.level != Level::Offline && !overview.has_mail));
        if overview.problem.is_some()
            || (overview.cancelled.is_empty() && !overview.has_spent_secrets && !is_damaged)
        {
            return;
        }
        let Some(mut change) = self.begin(on) else { return };
        self.tell("  mends the guardian");
        let policy = change.setup().policy;
        let mut staged = self.engine(on).replace_cancelled(&mut change, &overview);
        if is_damaged {
            staged = staged.and(self.stage_level(
                on,
                &mut change,
                policy.level,
                policy.spare_route,
                policy.wait,
            ));
        }
        if self.told(staged).is_some() {
            self.finish(on, change, None, Until::Done);
        }
    }

    /// Attends to every computer until none has anything to ask. Returns those that stay shut or asking.
    pub fn attend_everywhere(&mut self) -> Vec<usize> {
        self.bring_everything_in_reach();
        let mut stuck = Vec::new();
        for round in 0..8 {
            let before = self.fingerprint();
            stuck.clear();
            for on in self.living() {
                self.tell(format!("  attends to {on}"));
                self.clock.pass(DAY / 24);
                if !self.attend(on, round % 2 == 0) {
                    stuck.push(on);
                }
                self.carry_everywhere();
            }
            if stuck.is_empty() && self.fingerprint() == before && self.disagreement().is_none() {
                break;
            }
            if round == 3 {
                // What a cancellation disabled works again after a month.
                self.living().into_iter().for_each(|on| self.quit(on));
                self.clock.pass(40 * DAY);
            }
        }
        stuck
    }

    /// A removed device is meant to stay out unless it shows the server's password.
    fn is_shut_out(&mut self, on: usize) -> bool {
        let status = self.engine(on).server_status().ok().flatten();
        status.and_then(|it| it.problem).is_some_and(|error| error.code == "device_refused")
    }

    pub fn reunite(&mut self) {
        let stuck = self.attend_everywhere();
        if !stuck.is_empty() && self.model.guardian_is_damaged {
            return;
        }
        if self.living().into_iter().all(|on| self.is_shut_out(on))
            && !self.model.guardian_is_damaged
        {
            self.tell("  has only removed computers left, and takes “I lost everything”");
            assert!(self.rescue(BORROWED).is_some(), "A dead end: on the server");
            self.model.has_ended = true;
            return;
        }
        assert!(stuck.is_empty(), "A dead end: on computers {stuck:?}");
        let disagreement = self.disagreement();
        assert!(disagreement.is_none(), "The places do not agree: {}", disagreement.unwrap());
        self.count("reunions");
        let mut is_mended = false;
        for on in self.living() {
            for lost in self.model.lost_computers.clone() {
                self.engine(on).stop_waiting_for(lost).unwrap();
            }
            // It has yet to hear that those attended to after it have caught up.
            self.sync(on);
            let outlook = self.engine(on).outlook().unwrap();
            assert!(
                outlook.places.are_settled() || self.model.guardian_is_damaged,
                "The user is still told to wait: on {on}, {:?}",
                outlook.places
            );
            is_mended |= outlook.answers[0].verdict == Verdict::Yes && outlook.places.are_settled();
            self.follow_advice(on, &outlook.places);
        }
        let is_whole = |world: &mut Self, on| {
            world.engine(on).guardian().unwrap().overview().elsewhere.is_empty()
        };
        if is_mended && self.living().into_iter().any(|on| is_whole(self, on)) {
            self.model.guardian_is_damaged = false;
        }
    }
}
