//! Taking the recovery centre at its word: each "yes" is carried out on a clone of the world.

use std::hash::{DefaultHasher, Hash, Hasher};

use sparekey_engine::{
    Gathering,
    outlook::{Answer, Scenario, Scenario::*, Verdict},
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
            // What leaves its mark on the server comes last.
            let order = [
                ServerLost,
                KitLost,
                MailboxLost,
                Forgotten,
                ComputerLost,
                ForgottenAndComputerLost,
            ];
            answers.sort_by_key(|answer| order.iter().position(|it| *it == answer.scenario));

            let is_unaware = clone.has_news_out_of_reach(on);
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
                    let Answer { scenario, text, routes, .. } = answer;
                    clone.tell(format!("On {on}, {scenario:?} says yes: {text} {routes:?}"));
                    let route = clone.carry_out(on, scenario);
                    assert!(route.is_some() || is_unaware, "A false yes: {scenario:?}");
                    worked.extend(route.filter(|_| is_here || scenario == ServerLost));
                }
                clone.count("yeses carried out");
            }
        });
    }

    /// Returns what got the user back in, if anything did.
    fn carry_out(&mut self, on: usize, scenario: Scenario) -> Option<Route> {
        self.clock.pass(HOUR);
        let path = self.path(on);
        self.model.server_is_down = scenario == ServerLost;
        self.sit_at(on);
        let gathering = match scenario {
            ComputerLost => {
                self.carry(BORROWED, false);
                // A freeze holds up signing in until it is over.
                self.clock.pass(DAY);
                let is_open = self.fetch_by_password(BORROWED, true);
                self.wipe(BORROWED);
                return is_open.then(Route::new);
            }
            ForgottenAndComputerLost => {
                self.carry(BORROWED, false);
                self.gather_elsewhere(BORROWED)?
            }
            _ => self.gather(on, lost_in(scenario), |engine| Gathering::recover(engine, &path))?,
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
