//! Security changes, taken as far as the user takes them.

use serde_json::json;
use sparekey_crypto::{Id, Key, SecretText};
use sparekey_engine::{
    Change, Done, Error, begin_change_on_newest,
    guardian::LevelChoice,
    outlook::Fix,
    places::Places,
    recovery::{FactorKind, KeyForm, Level, Policy},
};

use crate::{
    checks::{Retired, Secret},
    computer::DAY,
    mailbox,
    plan::{FolderKind, Until, What},
    user::{Paper, User},
    world::World,
};

impl World {
    /// With each password that the user knows, newest first.
    pub fn begin(&mut self, on: usize) -> Option<Change> {
        let mut begun = None;
        let passwords = if self.unlock(on) { self.model.user.passwords() } else { Vec::new() };
        for password in passwords {
            let outcome = begun.insert(begin_change_on_newest(self.engine(on), &password));
            if !outcome.as_ref().is_err_and(|error| error.code == "wrong_password") {
                break;
            }
        }
        self.note_key(on);
        self.told(begun?)
    }

    pub fn change(&mut self, on: usize, what: What, until: Until) {
        let Some(mut change) = self.begin(on) else { return };
        let password = (what == What::Password).then(User::invent_password);
        let staged = match &password {
            Some(password) => change.set_password(password),
            None => self.stage(on, &mut change, what),
        };
        if self.told(staged).is_some()
            && self.finish(on, change, password.as_ref(), until).is_some()
        {
            self.count("changes finished");
        }
    }

    pub fn stage(&mut self, on: usize, change: &mut Change, what: What) -> Result<(), Error> {
        match what {
            What::Password => {}
            What::Key => drop(change.issue_key(KeyForm::default())?),
            What::Trustees => drop(change.issue_shares(&vec![String::new(); 3], 2)?),
            What::Codes => drop(change.issue_codes()?),
            What::Passkey { unlocks } => {
                let secret = Key::random();
                let id = change.add_passkey("Phone", json!({}), secret.clone())?;
                change.set_passkey_unlocks(id, unlocks)?;
                let (kind, ids, passkey) = (FactorKind::Passkey, [id].into(), Some(secret));
                self.model.user.keep(&[Paper { kind, ids, texts: Vec::new(), passkey }]);
            }
            What::Remove(kind) => {
                let first = change.setup().of_kind(kind).next().map(|factor| factor.id());
                first.map(|id| change.remove_factor(id)).transpose()?;
            }
            What::FurtherFactor(true) if change.setup().policy.level != Level::Offline => {}
            What::FurtherFactor(true) => change.apply_fix(Fix::FurtherFactor)?,
            What::FurtherFactor(false) => {
                change.set_policy(Policy { further_factor: false, ..change.setup().policy });
            }
            What::Level { level, spare_route, wait } => {
                self.stage_level(on, change, level, spare_route, wait)?
            }
            What::MoveGuardian => {
                let guardian = self.engine(on).guardian()?;
                let is_hosted = guardian.overview().hosted_by.is_some();
                if change.setup().has(FactorKind::Email) {
                    self.stage_mail(on, change, !is_hosted)?;
                }
                self.engine(on).move_guardian(change, guardian.prepare_move()?)?;
            }
            What::RemoveDevice => {
                let server = self.engine(on).server()?;
                let mut devices = server.account()?.devices.into_iter();
                if let Some(other) = devices.find(|device| Some(device.id) != server.this_device())
                {
                    change.set_device_kept(other.id, &other.name, false)?;
                }
            }
        }
        Ok(())
    }

    pub fn stage_level(
        &mut self,
        on: usize,
        change: &mut Change,
        level: Level,
        spare_route: bool,
        wait: bool,
    ) -> Result<(), Error> {
        let mut overview = self.engine(on).guardian()?.overview();
        if level != Level::Offline && !overview.has_mail {
            self.stage_mail(on, change, overview.hosted_by.is_some())?;
            overview = self.engine(on).guardian()?.overview();
        }
        let choice = LevelChoice {
            level,
            spare_route,
            wait,
            heirs: false,
            wait_seconds: DAY,
            accepts_device_risk: true,
            accepts_no_spare_route: true,
        };
        self.engine(on).choose_level(change, choice, &overview)
    }

    fn stage_mail(
        &mut self,
        on: usize,
        change: &mut Change,
        is_for_server: bool,
    ) -> Result<(), Error> {
        let address = self.address.clone();
        let engine = self.engine(on);
        if is_for_server {
            let server = engine.server()?;
            server.send_confirmation(&address)?;
            return server.confirm_address(change, &mailbox::take_code(&address).into());
        }
        let guardian = engine.guardian()?;
        let mut check = guardian.send_confirmation(mailbox::settings(), "".into(), &address)?;
        engine.confirm_address(
            change,
            &mut check,
            &mailbox::take_code(&address),
            &guardian.overview(),
        )
    }

    /// `password` is the new one, if the change sets one. Returns the last screen, if it is reached.
    pub fn finish(
        &mut self,
        on: usize,
        change: Change,
        password: Option<&SecretText>,
        until: Until,
    ) -> Option<Done> {
        self.model.guardian_events += 1;
        let old_passwords = self.model.user.all_passwords.clone();
        let reviewed = change.finish_review(self.engine(on));
        let reviewed =
            self.told(reviewed.map_err(Error::from)).filter(|_| until != Until::Reviewed)?;
        let papers = Paper::all_of(reviewed.change());
        let done = if until == Until::DoneByScript {
            self.model.user.keep(&papers);
            reviewed.save(self.engine(on)).map_err(Error::from)
        } else {
            let shown = reviewed.show_papers(self.engine(on));
            let shown = self.told(shown.map_err(Error::from))?;
            self.tell(format!("  sees {} papers, saved: {}", papers.len(), shown.is_saved()));
            if shown.is_saved() {
                self.note_saved(on, password);
                self.check_papers_work(on, &papers);
            }
            match until {
                Until::Shown { saves_them } => {
                    // Otherwise the screen said that they do not work, and asked before leaving.
                    if saves_them && shown.is_saved() {
                        self.model.user.keep(&papers);
                    }
                    self.quit(on);
                    return None;
                }
                Until::Discarded => {
                    shown.discard(self.engine(on)).map_err(Error::from).transpose()?
                }
                _ => {
                    self.model.user.keep(&papers);
                    shown.confirm(self.engine(on)).map_err(Error::from)
                }
            }
        };
        let done = self.told(done)?;
        self.note_saved(on, password);
        let lagging: Vec<_> = done.places.lagging.iter().map(|lag| lag.kind).collect();
        self.tell(format!("  is done, lagging: {lagging:?}"));
        if let Some(old) = password.and(old_passwords.first()).filter(|old| Some(*old) != password)
        {
            self.retire(
                Retired { on, secret: Secret::Password(old.clone()), edits_since: Vec::new() },
                &done.places,
            );
        }
        self.follow_advice(on, &done.places);
        Some(done)
    }

    fn note_saved(&mut self, on: usize, password: Option<&SecretText>) {
        self.note_key(on);
        self.model.vaults[on] = Some(self.engine(on).vault().unwrap().path().to_owned());
        password.inspect(|password| self.model.user.learn(password, self.kind.calm));
    }

    /// The screen says to wait for a computer that has not synced with this one yet.
    fn has_unheard_computer(&self, on: usize) -> bool {
        let heard: Vec<Id> =
            self.computers[on].engine.vault().unwrap().computers().map(|(id, _)| id).collect();
        let is_heard =
            |other: usize| self.computers[other].id().is_some_and(|id| heard.contains(&id));
        self.living().into_iter().any(|other| other != on && !is_heard(other))
    }

    /// Throws away the papers that this computer says are replaced, unless it says to keep them.
    pub fn follow_advice(&mut self, on: usize, places: &Places) {
        let is_waiting = self.engine(on).sync_question().unwrap().is_some();
        let is_unsent = self.kind.folder == Some(FolderKind::Carried) && self.model.offline[on];
        let is_early = !places.are_settled() || self.has_unheard_computer(on);
        if is_waiting || is_unsent || (is_early && !self.kind.calm) {
            return;
        }
        let setup: serde_json::Value =
            self.engine(on).vault().unwrap().section("recovery").unwrap().unwrap();
        let replaced: Vec<Id> = serde_json::from_value(setup["retired"].clone()).unwrap();
        let is_replaced = |paper: &mut Paper| paper.ids.iter().all(|id| replaced.contains(id));
        let old: Vec<Paper> = self.model.user.papers.extract_if(.., is_replaced).collect();
        let throws_some = !old.is_empty();
        for paper in old {
            self.tell(format!("  throws away an old {}", paper.kind.name()));
            self.count("papers thrown away");
            self.retire(
                Retired { on, secret: Secret::Paper(paper), edits_since: Vec::new() },
                places,
            );
        }
        // The screen says to let the sync program finish first.
        if throws_some {
            self.carry(on, false);
        }
    }
}
