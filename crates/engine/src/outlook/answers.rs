//! What is left in each kind of misfortune.

use serde::Serialize;
use sparekey_crypto::Id;
use sparekey_recovery::{
    Factor,
    FactorKind::{self, Device, Email, Passkey, RecoveryKey, Trustees, Wait},
    Route, Setup,
};

use super::{Fix, KnownCopy, fixes, wording};
use crate::{Change, sync::server::ServerSection};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Scenario {
    Forgotten,
    ComputerLost,
    ForgottenAndComputerLost,
    KitLost,
    MailboxLost,
    ServerLost,
    KeyFound,
}

/// Whether the owner is safe, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Verdict {
    Yes,
    Partly,
    No,
}

#[derive(Clone, Debug, Serialize, ts_rs::TS)]
pub struct Answer {
    pub scenario: Scenario,
    pub question: &'static str,
    pub verdict: Verdict,
    pub text: String,
    /// The routes that would work.
    pub routes: Vec<String>,
    pub fix: Option<Fix>,
}

impl Scenario {
    fn answer(self, verdict: Verdict, text: impl Into<String>, fix: Option<Fix>) -> Answer {
        let question = match self {
            Self::Forgotten => "If I forget my password",
            Self::ComputerLost => "If this computer is lost",
            Self::ForgottenAndComputerLost => "If I forget my password and lose this computer",
            Self::KitLost => "If I forget my password and lose my recovery kit",
            Self::MailboxLost => "If I forget my password and lose my mailbox",
            Self::ServerLost => "If I forget my password and lose the server",
            Self::KeyFound => "If someone finds my recovery key",
        };
        Answer { scenario: self, question, verdict, text: text.into(), routes: Vec::new(), fix }
    }
}

fn needs_guardian(route: &Route) -> bool {
    route.iter().any(|kind| kind.is_held_by_guardian())
}

/// Only these find a vault on its server.
fn starts_a_freeze(route: &Route) -> bool {
    route.contains(&RecoveryKey) || route.contains(&Trustees)
}

pub(super) struct Situation<'a> {
    setup: &'a Setup,
    /// Those kept away from this computer, newest first.
    copies: Vec<&'a KnownCopy>,
    /// Factors that the setup still lists but that are about to be replaced.
    outgrown: Vec<Id>,
    rotates: bool,
    is_linked: bool,
    hosts_guardian: bool,
}

impl<'a> Situation<'a> {
    pub fn saved(
        setup: &'a Setup,
        copies: &'a [KnownCopy],
        server: Option<&ServerSection>,
    ) -> Self {
        let copies = copies.iter().filter(|copy| copy.away).collect();
        let hosts_guardian = server.is_some_and(|server| server.hosts_guardian);
        Self {
            setup,
            copies,
            outgrown: Vec::new(),
            rotates: false,
            is_linked: server.is_some(),
            hosts_guardian,
        }
    }

    pub fn staged(change: &'a Change, copies: &'a [KnownCopy]) -> Self {
        let outgrown = change.setup().outgrown_papers(change.setup_before());
        let outgrown = outgrown.into_iter().map(Factor::id).collect();
        Self {
            outgrown,
            rotates: change.rotates(),
            ..Self::saved(change.setup(), copies, change.server.as_ref())
        }
    }

    pub fn answers(&self) -> Vec<Answer> {
        let uses = |kind| self.setup.routes().iter().any(|route| route.contains(&kind));
        let answers = [
            Some(self.forgotten()),
            Some(self.computer_lost()),
            Some(self.forgotten_and_computer_lost()),
            uses(RecoveryKey).then(|| self.also_lost(Scenario::KitLost, RecoveryKey)),
            uses(Email).then(|| self.also_lost(Scenario::MailboxLost, Email)),
            self.is_linked.then(|| self.server_lost()),
            uses(RecoveryKey).then(|| self.key_found()),
        ];
        answers.into_iter().flatten().collect()
    }

    /// A guardian in the app keeps its secrets in this computer's keychain, so they are lost with it.
    fn needs_this_computer(&self, route: &Route) -> bool {
        route.contains(&Device) || (needs_guardian(route) && !self.hosts_guardian)
    }

    fn server_lost(&self) -> Answer {
        let survives = |route: &Route| !(self.hosts_guardian && needs_guardian(route));
        self.surviving(Scenario::ServerLost, survives, |_| false)
    }

    fn forgotten(&self) -> Answer {
        let routes = self.setup.routes();
        if routes.is_empty() {
            let fix = fixes::for_a_route(self.setup, |_| true);
            return Scenario::Forgotten.answer(Verdict::No, "Nothing would open the vault.", fix);
        }
        self.listing(
            &routes,
            Scenario::Forgotten.answer(Verdict::Yes, "You can get back in.", None),
        )
    }

    fn computer_lost(&self) -> Answer {
        let answer = |verdict, text, fix| Scenario::ComputerLost.answer(verdict, text, fix);
        if self.is_linked {
            let text = "Choose “Sign in” on another computer. The server has all that was synced.";
            return answer(Verdict::Yes, text, None);
        }
        let Some(newest) = self.copies.first() else {
            let text = "Sparekey knows of no copy anywhere else, and its automatic backups would \
                be lost too. Save one to a USB stick or a synced folder.";
            return answer(Verdict::No, text, Some(Fix::SaveCopy));
        };
        if newest.outdated || self.rotates {
            let text = "Your copy is from before the latest security change. It opens with the \
                password and papers of that time, until you save a fresh one.";
            return answer(Verdict::Partly, text, Some(Fix::SaveCopy));
        }
        if newest.stale {
            let text = "Your copy opens with your master password, but lacks more than a month \
                of changes.";
            return answer(Verdict::Partly, text, Some(Fix::SaveCopy));
        }
        answer(Verdict::Yes, "Open your copy on another computer with your master password.", None)
    }

    fn forgotten_and_computer_lost(&self) -> Answer {
        let answer =
            |verdict, text, fix| Scenario::ForgottenAndComputerLost.answer(verdict, text, fix);
        let needs_this_computer = |route: &Route| self.needs_this_computer(route);
        let routes = self.routes_from_copies();
        if routes.iter().any(|route| !route.contains(&Passkey)) {
            let text = if self.is_linked {
                "Choose “I lost everything” on another computer, and wait out the server's freeze."
            } else {
                "Your copy can be recovered on another computer."
            };
            self.listing(&routes, answer(Verdict::Yes, text, None))
        } else if !routes.is_empty() {
            let text = "Only if your passkey is kept somewhere other than this computer.";
            let is_safe = |route: &Route| !needs_this_computer(route) && !route.contains(&Passkey);
            let fix = fixes::for_a_route(self.setup, is_safe).unwrap_or(Fix::SaveCopy);
            self.listing(&routes, answer(Verdict::Partly, text, Some(fix)))
        } else if self.setup.routes().iter().all(needs_this_computer) {
            let fix = fixes::for_a_route(self.setup, |route| !needs_this_computer(route));
            answer(Verdict::No, "No way in would work without this computer.", fix)
        } else if self.copies.is_empty() {
            let text = "Your papers open the vault file but do not contain it, and there would be \
                no file left.";
            answer(Verdict::No, text, Some(Fix::SaveCopy))
        } else {
            let text = "Your newest papers do not open your copy. Keep the older ones until you \
                have saved a fresh copy.";
            answer(Verdict::No, text, Some(Fix::SaveCopy))
        }
    }

    fn also_lost(&self, scenario: Scenario, lost: FactorKind) -> Answer {
        let survives = |route: &Route| !route.contains(&lost);
        self.surviving(scenario, survives, survives)
    }

    fn surviving(
        &self,
        scenario: Scenario,
        survives: impl Fn(&Route) -> bool + Copy,
        works_elsewhere: impl Fn(&Route) -> bool,
    ) -> Answer {
        let routes: Vec<_> = self.setup.routes().into_iter().filter(survives).collect();
        if routes.is_empty() {
            let fix = fixes::for_a_route(self.setup, survives);
            return scenario.answer(Verdict::No, "No other way in is set up.", fix);
        }
        let text = if self.routes_from_copies().iter().any(works_elsewhere) {
            "You can get back in, here or from your copy."
        } else {
            "You can get back in, as long as you have the vault file on this computer."
        };
        self.listing(&routes, scenario.answer(Verdict::Yes, text, None))
    }

    fn key_found(&self) -> Answer {
        let Some(needed) = wording::needed_beside(RecoveryKey, self.setup) else {
            let text = if self.is_linked {
                "The server would warn you and wait before it gave them the vault. With a copy of \
                 the file they could open it at once, and you would not be told."
            } else {
                "With a copy of the vault file they could open it, and you would not be told. Keep \
                 the two apart."
            };
            let fix = fixes::further_factor_applies(self.setup).then_some(Fix::FurtherFactor);
            return Scenario::KeyFound.answer(Verdict::Partly, text, fix);
        };
        let routes = self.setup.routes();
        let with_key = || routes.iter().filter(|route| route.contains(&RecoveryKey));
        let sends_mail = |route: &Route| route.contains(&Email) || route.contains(&Wait);
        let told = if !self.setup.has(Email) && !self.hosts_guardian && with_key().any(sends_mail) {
            "Only this computer would tell you, as no email is set up."
        } else if with_key().all(sends_mail) {
            "An email would reach your mailbox."
        } else if with_key().any(sends_mail) {
            "An email would reach your mailbox, unless they took the spare route."
        } else {
            "You would not be told."
        };
        let text = format!("Besides the vault file they would need {needed}. {told}");
        Scenario::KeyFound.answer(Verdict::Yes, text, None)
    }

    /// The routes that open some copy elsewhere with factors that the owner still keeps.
    fn routes_from_copies(&self) -> Vec<Route> {
        let is_kept = |id: &Id| self.setup.factor(*id).is_some() && !self.outgrown.contains(id);
        let mut routes: Vec<Route> =
            self.copies.iter().flat_map(|copy| copy.routes_open_to(is_kept)).collect();
        if self.is_linked {
            routes.extend(self.setup.routes().into_iter().filter(starts_a_freeze));
        }
        routes.retain(|route| !self.needs_this_computer(route));
        routes.sort_by_key(|route| (route.len(), route.clone()));
        routes.dedup();
        routes
    }

    fn listing(&self, routes: &[Route], answer: Answer) -> Answer {
        let routes = routes.iter().map(|route| wording::route(route, self.setup)).collect();
        Answer { routes, ..answer }
    }
}

#[cfg(test)]
mod tests {
    use sparekey_crypto::Key;
    use sparekey_recovery::{FactorKind::*, Level, Policy};

    use super::{Scenario::*, *};

    fn answer(policy: Policy, kinds: &[FactorKind], scenario: Scenario) -> Answer {
        let mut setup = Setup::default();
        setup.policy = policy;
        for kind in kinds {
            setup.add_secret(*kind, "", Key::random(), 0).unwrap();
        }
        let answers = Situation::saved(&setup, &[], None).answers();
        answers.into_iter().find(|answer| answer.scenario == scenario).unwrap()
    }

    #[test]
    fn without_the_spare_route_every_level_is_lost_with_the_mailbox_or_the_computer() {
        for level in [Level::One, Level::Two, Level::Three] {
            let policy = Policy { level, ..Policy::default() };
            let kinds = [RecoveryKey, Passkey, Email, Device];
            for scenario in [MailboxLost, ForgottenAndComputerLost] {
                let found = answer(policy, &kinds, scenario);
                assert_eq!((found.verdict, found.fix), (Verdict::No, Some(Fix::SpareRoute)));
            }
            assert!(answer(policy, &kinds, KeyFound).text.ends_with("would reach your mailbox."));
        }
    }

    #[test]
    fn the_spare_route_survives_the_mailbox_and_tells_nobody() {
        let policy = Policy { level: Level::One, spare_route: true, ..Policy::default() };
        let answer =
            |scenario| answer(policy, &[RecoveryKey, OneTimeCode, Email, Device], scenario);
        assert_eq!(answer(MailboxLost).routes, ["Recovery key + one-time code"]);
        assert_eq!(answer(KitLost).routes, ["This computer + email code"]);
        assert_eq!(answer(ForgottenAndComputerLost).fix, Some(Fix::SaveCopy));
        assert!(answer(KeyFound).text.contains("unless they took the spare route"));
    }

    #[test]
    fn heirs_need_no_mailbox_but_do_need_this_computer() {
        let policy = Policy { level: Level::Two, heirs: true, ..Policy::default() };
        let answer = |scenario| answer(policy, &[Trustees, Email, Wait], scenario);
        assert_eq!(answer(MailboxLost).routes, ["Trustees + wait"]);
        assert_eq!(answer(ForgottenAndComputerLost).fix, Some(Fix::SpareRoute));
    }
}
