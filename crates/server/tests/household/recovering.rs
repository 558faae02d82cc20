//! Going through the wizard with what is in the drawer.

use sparekey_engine::{
    Done, Engine, Error, Gathering,
    guardian::WaitOutcome,
    places::Places,
    recovery::{FactorKind, FactorKind::*, Route},
    sync::server::Rescue,
};

use crate::{
    computer::{DAY, HOUR},
    mailbox,
    plan::Until,
    user::{Paper, User},
    world::World,
};

impl World {
    pub fn recover_as_step(&mut self, on: usize, until: Until) {
        self.quit(on);
        self.model.guardian_events += 1;
        let path = self.path(on);
        // The wizard sends the user to the guardian's computer, and a calm one goes.
        if self.kind.calm && self.takes_another_computer(on) {
            return;
        }
        match self.gather(on, &[], |engine| Gathering::recover(engine, &path)) {
            Some(gathering) => drop(self.finish_recovery(on, &gathering, until)),
            None => assert!(!self.kind.calm, "The newest papers are refused"),
        }
    }

    fn takes_another_computer(&mut self, on: usize) -> bool {
        let path = self.path(on);
        let gathering = Gathering::recover(self.engine(on), &path).unwrap();
        let (_, newest) = self.places_in_step(on, &Places::default()).pop().unwrap();
        gathering.ways().iter().any(|way| way.obstacle.is_some())
            && !self.model.user.opens_without_guardian(newest.header())
    }

    pub fn finish_recovery(
        &mut self,
        on: usize,
        gathering: &Gathering,
        until: Until,
    ) -> Option<Done> {
        let opened = gathering.open(false);
        let mut change = match opened {
            Err(error) if self.kind.calm && error.message.contains("only on the computer") => {
                return None;
            }
            Err(error) if error.code == "copy_not_opened" => {
                self.told::<()>(Err(error));
                self.told(gathering.open(true))?
            }
            opened => self.told(opened)?,
        };
        let password = User::invent_password();
        change.set_password(&password).unwrap();
        let done = self.finish_or_fix(on, change, Some(&password), until)?;
        self.count("recoveries finished");
        // It may have joined a fork.
        self.model.retired.retain(|retired| !retired.is_password());
        Some(done)
    }

    /// Completes a route with anything but the kinds that are `lost`. If the newest key or shares
    /// lead nowhere, the user starts again with older ones.
    pub fn gather(
        &mut self,
        on: usize,
        lost: &[FactorKind],
        begin: impl Fn(&mut Engine) -> Result<Gathering, Error>,
    ) -> Option<Gathering> {
        let mut papers = self.model.user.papers.clone();
        papers.retain(|paper| !lost.contains(&paper.kind));
        loop {
            let mut gathering = begin(self.engine(on)).ok()?;
            let used = self.complete(&mut gathering, &papers, lost);
            if gathering.progress().complete {
                self.tell(format!("  opens it with {:?}", gathering.progress().held));
                return Some(gathering);
            }
            papers.remove(*used.first()?);
        }
    }

    /// Returns the places in `papers` of those that were accepted.
    fn complete(
        &mut self,
        gathering: &mut Gathering,
        papers: &[Paper],
        lost: &[FactorKind],
    ) -> Vec<usize> {
        let mut have: Route = papers.iter().map(|paper| paper.kind).chain([Email]).collect();
        have.retain(|kind| !lost.contains(kind));
        let mut used = Vec::new();
        for _ in 0..12 {
            let progress = gathering.progress();
            let way = gathering.best_way(&have).filter(|_| !progress.complete);
            let missing = way
                .and_then(|way| way.needs.into_iter().find(|kind| !progress.held.contains(kind)));
            let Some(kind) = missing else { break };
            if kind.is_held_by_guardian() || kind == Device {
                let passed = self.pass_gate(gathering, kind);
                if self.told(passed).is_none() && !have.remove(&Email) {
                    break;
                }
                continue;
            }
            let accepted =
                papers.iter().position(|paper| paper.kind == kind && enter(gathering, paper));
            used.extend(accepted);
            if accepted.is_none() || !gathering.progress().held.contains(&kind) {
                have.remove(&kind);
            }
        }
        used
    }

    fn pass_gate(&mut self, gathering: &mut Gathering, kind: FactorKind) -> Result<(), Error> {
        let gates = gathering.gates();
        let released = match kind {
            Device => gates.this_device()?,
            Email => {
                gates.send_code(&self.address)?;
                gates.redeem_code(&mailbox::take_code(&self.address))?
            }
            _ => {
                if !matches!(gates.check_wait(), Ok(WaitOutcome::Over(_) | WaitOutcome::Running(_)))
                {
                    // One that was begun with something else, or elsewhere, lapses first.
                    gates.start_wait().or_else(|_| {
                        self.clock.pass(9 * DAY);
                        gates.start_wait()
                    })?;
                }
                self.clock.pass(DAY);
                let WaitOutcome::Over(released) = gates.check_wait()? else {
                    panic!("The wait does not end")
                };
                released
            }
        };
        gathering.accept(released)
    }

    /// “I lost everything”, with each key and set of shares in turn.
    pub fn rescue(&mut self, on: usize) -> Option<Gathering> {
        let address = self.server.as_ref()?.address.clone();
        let mut starters = self.model.user.papers.clone();
        starters.retain(|paper| matches!(paper.kind, RecoveryKey | Trustees));
        starters.into_iter().find_map(|paper| {
            let ask = |engine: &mut Engine| {
                engine.arrival().rescue(&address, "", paper.kind, &paper.texts)
            };
            self.clock.pass(HOUR);
            let mut asked = ask(self.engine(on));
            if asked.as_ref().is_err_and(|error| error.code == "wait_running") {
                self.clock.pass(9 * DAY);
                asked = ask(self.engine(on));
            }
            if matches!(self.told(asked)?, Rescue::Frozen(_)) {
                self.clock.pass(DAY);
            }
            self.gather(on, &[], |engine| match ask(engine)? {
                Rescue::Released(rescued) => Gathering::after_rescue(engine, *rescued),
                Rescue::Frozen(_) => panic!("The freeze does not end"),
            })
        })
    }
}

fn enter(gathering: &mut Gathering, paper: &Paper) -> bool {
    let mut texts = paper.texts.iter();
    match (&paper.passkey, paper.kind) {
        (Some(secret), _) => gathering.add_passkey(secret).is_ok(),
        (_, Trustees) => texts.all(|share| gathering.add(Trustees, share).is_ok()),
        (_, kind) => texts.any(|text| gathering.add(kind, text).is_ok()),
    }
}
