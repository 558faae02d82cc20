//! Taking the recovery centre at its word: each "yes" is carried out on a clone of the world.

use std::hash::{DefaultHasher, Hash, Hasher};

use sparekey_engine::{
    Gathering,
    outlook::{Scenario, Scenario::*, Verdict},
    recovery::{FactorKind, Route},
    sync::sync_everywhere,
};

use crate::{
    computer::{DAY, HOUR},
    world::{BORROWED, World},
};

impl World {
    /// `state` changes with every key, paper and guardian.
    pub fn check_centre(&mut self, on: usize, state: u64) {
        let Some(path) = self.model.vaults[on].clone() else { return };
        let keychain = self.computers[on].keychain.0.lock().unwrap().state;
        let mut seen = DefaultHasher::new();
        (
            state,
            keychain,
            self.model.offline[on],
            self.model.server_is_down,
            self.model.copies.len(),
        )
            .hash(&mut seen);
        if std::mem::replace(&mut self.proof.centres[on], seen.finish()) == seen.finish() {
            return;
        }
        self.on_clone(|clone| {
            clone.sit_at(on);
            // As the app does it: unlock, sync, and show the centre.
            let passwords = clone.model.user.all_passwords.clone();
            let own = clone.sealed(&std::fs::read(&path).unwrap());
            let place = passwords
                .iter()
                .position(|it| own.header().open_password_slot(it).is_ok())
                .unwrap();
            clone.engine(on).unlock_to_read(&path, &passwords[place]).unwrap();
            let _ = sync_everywhere(clone.engine(on), None);
            let mut answers = clone.engine(on).outlook().unwrap().answers;
            answers.retain(|answer| answer.verdict == Verdict::Yes && answer.scenario != KeyFound);
            // The hardest first, since a route that got through one of those may do for the others.
            answers.sort_by_key(|answer| {
                (
                    answer.scenario != ServerLost,
                    answer.scenario != KitLost,
                    answer.scenario == Forgotten,
                )
            });

            clone.bring_everything_in_reach();
            // The master password is this computer's, or one that was chosen later.
            clone.model.user.remembered = place + 1;
            let mut worked: Vec<Route> = Vec::new();
            for answer in answers {
                let lost = lost_in(answer.scenario);
                let is_here = matches!(answer.scenario, Forgotten | KitLost | MailboxLost);
                if !(is_here
                    && worked.iter().any(|route| lost.iter().all(|it| !route.contains(it))))
                {
                    worked.extend(clone.on_clone(|trial| {
                        trial.tell(format!(
                            "On {on}, {:?} says yes: {} {:?}",
                            answer.scenario, answer.text, answer.routes
                        ));
                        let route = trial.carry_out(on, answer.scenario);
                        assert!(route.is_some(), "A false yes: {:?}", answer.scenario);
                        route.filter(|_| is_here || answer.scenario == ServerLost)
                    }));
                }
                clone.count("yeses carried out");
            }
        });
    }

    /// Returns what got the user back in, if anything did.
    fn carry_out(&mut self, on: usize, scenario: Scenario) -> Option<Route> {
        self.clock.pass(HOUR);
        let path = self.path(on);
        let gathering = match scenario {
            ComputerLost => {
                self.carry(BORROWED, false);
                // A freeze holds up signing in until it is over.
                self.clock.pass(DAY);
                return self.fetch_by_password(BORROWED, true).then(Route::new);
            }
            ForgottenAndComputerLost => {
                self.carry(BORROWED, false);
                self.gather_elsewhere(BORROWED)?
            }
            _ => {
                self.model.server_is_down = scenario == ServerLost;
                self.sit_at(on);
                self.gather(on, lost_in(scenario), |engine| Gathering::recover(engine, &path))?
            }
        };
        gathering.attempt().verify().unwrap();
        Some(gathering.attempt().factors.kinds())
    }
}

fn lost_in(scenario: Scenario) -> &'static [FactorKind] {
    match scenario {
        KitLost => &[FactorKind::RecoveryKey],
        MailboxLost => &[FactorKind::Email],
        _ => &[],
    }
}
