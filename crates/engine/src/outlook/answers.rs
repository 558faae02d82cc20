//! What is left in each kind of misfortune.

use serde::Serialize;
use sparekey_crypto::Id;
use sparekey_recovery::{
    FactorKind::{self, Device, Email, Passkey, RecoveryKey, Trustees, Wait},
    Route, Setup,
};

use super::{Fix, KnownCopy, fixes, wording};
use crate::guardian::{GuardianReport, Prospect};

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

fn shortest_first(mut routes: Vec<Route>) -> Vec<Route> {
    routes.sort_by_key(|route| (route.len(), route.clone()));
    routes.dedup();
    routes
}

/// Only these find a vault on its server.
fn starts_a_freeze(route: &Route) -> bool {
    route.contains(&RecoveryKey) || route.contains(&Trustees)
}

impl Answer {
    /// While another copy has keys that this computer lacks, what is set up here may be out of date.
    pub(super) fn doubt_for_held_copy(&mut self) {
        if self.verdict == Verdict::Yes && self.scenario != Scenario::KeyFound {
            self.verdict = Verdict::Partly;
            self.text = "Security settings were changed on another computer, so this one cannot \
                tell which papers work. Answer the question from sync first."
                .to_owned();
        }
    }
}

pub(super) struct ServerState {
    pub hosts_guardian: bool,
    /// Why it cannot be counted on to have this computer's password and papers.
    pub doubt: Option<String>,
}

pub(super) struct Situation<'a> {
    setup: &'a Setup,
    /// Those kept away from this computer, newest first.
    copies: Vec<&'a KnownCopy>,
    /// Factors that the setup still lists but that are about to be replaced.
    pub outgrown: Vec<Id>,
    server: Option<ServerState>,
    report: &'a GuardianReport,
}

impl<'a> Situation<'a> {
    pub fn new(
        setup: &'a Setup,
        copies: &'a [KnownCopy],
        server: Option<ServerState>,
        report: &'a GuardianReport,
    ) -> Self {
        let copies = copies.iter().filter(|copy| copy.away).collect();
        Self { setup, copies, outgrown: Vec::new(), server, report }
    }

    fn hosts_guardian(&self) -> bool {
        self.server.as_ref().is_some_and(|server| server.hosts_guardian)
    }

    pub fn answers(&self) -> Vec<Answer> {
        let uses = |kind| self.setup.routes().iter().any(|route| route.contains(&kind));
        let answers = [
            Some(self.forgotten()),
            Some(self.computer_lost()),
            Some(self.forgotten_and_computer_lost()),
            uses(RecoveryKey).then(|| self.also_lost(Scenario::KitLost, RecoveryKey)),
            uses(Email).then(|| self.also_lost(Scenario::MailboxLost, Email)),
            self.server.is_some().then(|| self.server_lost()),
            uses(RecoveryKey).then(|| self.key_found()),
        ];
        answers.into_iter().flatten().collect()
    }

    /// A guardian in the app keeps its secrets in this computer's keychain, so they are lost with it.
    fn needs_this_computer(&self, route: &Route) -> bool {
        route.contains(&Device) || (needs_guardian(route) && !self.hosts_guardian())
    }

    fn server_lost(&self) -> Answer {
        let survives = |route: &Route| !(self.hosts_guardian() && needs_guardian(route));
        let answer = self.surviving(Scenario::ServerLost, survives, |_| false);
        let is_unheard = self.server.as_ref().is_some_and(|server| server.doubt.is_some());
        if answer.verdict == Verdict::Yes && is_unheard {
            let text = "This computer is not in step with the server, so its own copy may open \
                only with older papers.";
            return Answer { verdict: Verdict::Partly, text: text.into(), ..answer };
        }
        answer
    }

    fn forgotten(&self) -> Answer {
        let routes = self.setup.routes();
        if routes.is_empty() {
            let fix = fixes::for_a_route(self.setup, |_| true);
            return Scenario::Forgotten.answer(Verdict::No, "Nothing would open the vault.", fix);
        }
        self.by_best_of(routes, Scenario::Forgotten, "You can get back in.", |_| true)
    }

    /// "Yes" with those of `routes` that work, or else why the best of them may not.
    fn by_best_of(
        &self,
        mut routes: Vec<Route>,
        scenario: Scenario,
        text: &str,
        would_help: impl Fn(&Route) -> bool,
    ) -> Answer {
        let prospect = |route: &Route| self.report.prospect(route, self.setup);
        let best = routes.iter().map(prospect).min().unwrap_or(Prospect::Lost);
        routes.retain(|route| prospect(route) == best && best.is_fair());
        if best == Prospect::Works {
            return self.listing(&routes, scenario.answer(Verdict::Yes, text, None));
        }
        let verdict = if best.is_fair() { Verdict::Partly } else { Verdict::No };
        let fix =
            fixes::for_a_route(self.setup, |route| !needs_guardian(route) && would_help(route));
        self.listing(&routes, scenario.answer(verdict, best.text(), fix))
    }

    fn computer_lost(&self) -> Answer {
        let by_copy = self.computer_lost_with_copies();
        match &self.server {
            Some(ServerState { doubt: None, .. }) => {
                let text =
                    "Choose “Sign in” on another computer. The server has all that was synced.";
                Scenario::ComputerLost.answer(Verdict::Yes, text, None)
            }
            Some(ServerState { doubt: Some(doubt), .. }) if by_copy.verdict != Verdict::Yes => {
                Scenario::ComputerLost.answer(Verdict::Partly, doubt, Some(Fix::SaveCopy))
            }
            _ => by_copy,
        }
    }

    fn computer_lost_with_copies(&self) -> Answer {
        let answer = |verdict, text, fix| Scenario::ComputerLost.answer(verdict, text, fix);
        if self.copies.is_empty() {
            let text = "Sparekey knows of no copy anywhere else, and its automatic backups would \
                be lost too. Save one to a USB stick or a synced folder.";
            return answer(Verdict::No, text, Some(Fix::SaveCopy));
        }
        let Some(newest) = self.copies.iter().find(|copy| !copy.outdated) else {
            let text = "Your copy is from before the latest security change. It opens with the \
                password and papers of that time, until you save a fresh one.";
            return answer(Verdict::Partly, text, Some(Fix::SaveCopy));
        };
        if newest.stale {
            let text = "Your copy opens with your master password, but lacks more than a month \
                of changes.";
            return answer(Verdict::Partly, text, Some(Fix::SaveCopy));
        }
        answer(Verdict::Yes, "Open your copy on another computer with your master password.", None)
    }

    fn forgotten_and_computer_lost(&self) -> Answer {
        let answer = |verdict, text: &str, fix| {
            Scenario::ForgottenAndComputerLost.answer(verdict, text, fix)
        };
        let needs_this_computer = |route: &Route| self.needs_this_computer(route);
        let has_no_passkey = |route: &Route| !route.contains(&Passkey);
        let (from_server, routes) = (self.routes_from_server(), self.routes_from_elsewhere());
        if from_server.iter().any(has_no_passkey) {
            let text =
                "Choose “I lost everything” on another computer, and wait out the server's freeze.";
            self.listing(&from_server, answer(Verdict::Yes, text, None))
        } else if routes.iter().any(has_no_passkey) {
            let text = "Your copy can be recovered on another computer.";
            self.listing(&self.routes_from_copies(), answer(Verdict::Yes, text, None))
        } else if !routes.is_empty() {
            let text = "Only if your passkey is kept somewhere other than this computer.";
            let is_safe = |route: &Route| !needs_this_computer(route) && has_no_passkey(route);
            let fix = fixes::for_a_route(self.setup, is_safe).unwrap_or(Fix::SaveCopy);
            self.listing(&routes, answer(Verdict::Partly, text, Some(fix)))
        } else if self.setup.routes().iter().all(needs_this_computer) {
            let fix = fixes::for_a_route(self.setup, |route| !needs_this_computer(route));
            answer(
                Verdict::No,
                "No way in would work without the computer that has the guardian.",
                fix,
            )
        } else if let Some(doubt) = self.server.as_ref().and_then(|server| server.doubt.as_ref()) {
            answer(Verdict::Partly, doubt, Some(Fix::SaveCopy))
        } else if let Some(best) = self.prospects_on_server().into_iter().map(|(_, it)| it).min() {
            let verdict = if best.is_fair() { Verdict::Partly } else { Verdict::No };
            answer(verdict, &best.text(), None)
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
        let text = if self.routes_from_elsewhere().iter().any(works_elsewhere) {
            "You can get back in, here or from your copy."
        } else {
            "You can get back in, as long as you have the vault file on this computer."
        };
        self.by_best_of(routes, scenario, text, survives)
    }

    fn key_found(&self) -> Answer {
        let Some(needed) = wording::needed_beside(RecoveryKey, self.setup) else {
            let text = if self.server.is_some() {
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
        let told = if !self.setup.has(Email) && !self.hosts_guardian() && with_key().any(sends_mail)
        {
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

    /// The routes that open some copy elsewhere with factors that the owner still keeps. A computer
    /// that has only a file does not know where its guardian is.
    fn routes_from_copies(&self) -> Vec<Route> {
        let is_kept = |id: &Id| self.setup.factor(*id).is_some() && !self.outgrown.contains(id);
        let routes = self.copies.iter().flat_map(|copy| copy.routes_open_to(is_kept));
        shortest_first(routes.filter(|route| !needs_guardian(route)).collect())
    }

    /// Each route that could follow the server's freeze on another computer, and whether it would.
    fn prospects_on_server(&self) -> Vec<(Route, Prospect)> {
        let mut routes = self.setup.routes();
        routes.retain(|it| {
            self.server.is_some() && starts_a_freeze(it) && !self.needs_this_computer(it)
        });
        let judge = |route: Route| {
            let at_gates = self.report.prospect(&route, self.setup);
            let prospect = at_gates.max(self.report.freeze_prospect(&route, self.setup));
            (route, prospect)
        };
        routes.into_iter().map(judge).collect()
    }

    fn routes_from_server(&self) -> Vec<Route> {
        let is_in_step = self.server.as_ref().is_some_and(|server| server.doubt.is_none());
        let prospects = self.prospects_on_server().into_iter();
        prospects
            .filter(|(_, it)| is_in_step && *it == Prospect::Works)
            .map(|(route, _)| route)
            .collect()
    }

    fn routes_from_elsewhere(&self) -> Vec<Route> {
        shortest_first([self.routes_from_copies(), self.routes_from_server()].concat())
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
        let answers = Situation::new(&setup, &[], None, &GuardianReport::default()).answers();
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
