//! Taking one step: daily use, new and lost computers, and accidents.

use std::{fs, path::PathBuf};

use sparekey_engine::{
    Error, Gathering,
    recovery::FactorKind,
    sync::sync_everywhere,
    vault::{Content, kinds},
};

use crate::{
    computer::HOUR,
    folder::vault_files,
    plan::{Step, Until},
    server::USER,
    user::User,
    world::{BORROWED, World},
};

impl World {
    /// The first computer makes the vault, and starts syncing it.
    pub fn found(&mut self) {
        let (path, password) = (self.engine(0).home().default_vault(), User::invent_password());
        let change = self.engine(0).begin_vault(&path, &password).unwrap();
        self.model.vaults[0] = Some(path);
        self.finish(0, change, Some(&password), Until::Done).unwrap();
        if self.kind.server {
            let mut change = self.begin(0).unwrap();
            let registrar = self.engine(0).registrar(&change).unwrap();
            let server = self.server();
            let registered =
                registrar.register(&server.address, &server.fingerprint(), USER, &server.invite());
            change.link_server(registered.unwrap()).unwrap();
            self.finish(0, change, None, Until::Done).unwrap();
        }
        self.edit(0);
        self.join_folder(0);
        self.sync(0);
        self.carry_everywhere();
        self.note_key(0);
    }

    /// Takes the step, and then checks everything that must hold.
    pub fn take(&mut self, step: Step) {
        self.clock.pass(HOUR / 4);
        let on = match step {
            Step::Edit(on)
            | Step::Sync(on)
            | Step::Quit(on)
            | Step::Change(on, ..)
            | Step::Recover(on, _)
            | Step::Attend { on, .. }
            | Step::SaveCopy(on)
            | Step::CancelFromLockScreen(on)
            | Step::LoseComputer(on)
            | Step::PutOlderFileBack(on)
            | Step::Offline(on, _)
            | Step::Keychain(on, _)
            | Step::Carry(on)
            | Step::CarryHalf(on)
            | Step::AddComputer(on) => Some(on),
            _ => None,
        };
        let has_vault = |on: usize| self.model.vaults[on].is_some();
        // A step for a computer that is not there falls to another, so that few are wasted.
        let on = match (step, on) {
            _ if self.model.has_ended => return,
            (Step::AddComputer(_), Some(on)) if has_vault(on) => return,
            (Step::AddComputer(_), Some(on)) => on,
            (_, Some(on)) if has_vault(on) => on,
            _ => self.living()[0],
        };
        self.tell(format!("on {on}: {step:?}"));
        self.count("steps");
        self.sit_at(on);
        self.act(on, step);
        self.living().into_iter().for_each(|on| self.note_key(on));
        self.check(on);
    }

    fn act(&mut self, on: usize, step: Step) {
        match step {
            Step::Edit(_) => self.edit(on),
            Step::Sync(_) => self.sync(on),
            Step::Quit(_) => self.quit(on),
            Step::Change(_, what, until) => self.change(on, what, until),
            Step::Recover(_, until) => self.recover_as_step(on, until),
            Step::Attend { keeps_theirs, .. } => drop(self.attend(on, keeps_theirs)),
            Step::ForgetPasswords if self.model.guardian_is_damaged => {}
            Step::ForgetPasswords => self.forget_passwords(),
            Step::SaveCopy(_) => self.save_copy(on),
            Step::AddComputer(_) => drop(self.add_computer(on)),
            Step::Freeze => self.freeze(),
            Step::CancelFromLockScreen(_) => {
                self.quit(on);
                let watch = self.engine(on).guardian_watch();
                for waiting in watch.waiting() {
                    self.told(watch.cancel_wait(waiting.vault));
                    self.model.guardian_events += 1;
                }
            }
            Step::PassHours(hours) => {
                self.clock.pass(hours * HOUR);
                self.model.guardian_events += 1;
            }
            Step::LoseComputer(_) => self.lose_computer(on),
            Step::PutOlderFileBack(_) => self.put_older_file_back(on),
            Step::Offline(_, is_offline) => self.model.offline[on] = is_offline,
            Step::Keychain(_, state) => self.computers[on].set_keychain(state),
            Step::Carry(_) => self.carry(on, false),
            Step::CarryHalf(_) => self.carry(on, true),
            Step::ServerDown(is_down) => self.model.server_is_down = is_down,
            Step::BackUpServer => {
                self.server().save_as("backup");
                self.model.server_has_backup = true;
            }
            Step::RestoreServer if self.model.server_has_backup => {
                self.server().restore("backup");
                self.count("servers restored");
                self.count_the_damage(true);
            }
            Step::RestoreServer => {}
            Step::Reunite => self.reunite(),
        }
    }

    pub fn path(&self, on: usize) -> PathBuf {
        self.model.vaults[on].clone().unwrap()
    }

    /// With any password that the user knows.
    pub fn unlock(&mut self, on: usize) -> bool {
        let (path, passwords) = (self.path(on), self.model.user.passwords());
        let engine = self.engine(on);
        let is_open =
            engine.is_unlocked() || passwords.iter().any(|it| engine.unlock(&path, it).is_ok());
        assert!(
            is_open || !self.kind.calm || passwords.is_empty(),
            "The newest password is refused"
        );
        self.computers[on].finish_work();
        self.note_key(on);
        is_open
    }

    pub fn forget_passwords(&mut self) {
        self.living().into_iter().for_each(|on| self.quit(on));
        self.model.user.remembered = 0;
    }

    fn edit(&mut self, on: usize) {
        if !self.unlock(on) {
            return;
        }
        self.model.older_files[on]
            .get_or_insert(fs::read(self.model.vaults[on].as_ref().unwrap()).unwrap());
        self.model.edits += 1;
        let (title, has_file) = (format!("edit {}", self.model.edits), self.model.edits % 4 == 1);
        let added = self.engine(on).update(|transaction| {
            let mut note = Content::new(kinds::NOTE, &title);
            if has_file {
                note.attachments.push(transaction.attach("title.txt", title.as_bytes())?);
            }
            transaction.add(&note)
        });
        added.unwrap();
        self.tell(format!("  saves {title}"));
        let retired_here = self.model.retired.iter_mut().filter(|retired| retired.on == on);
        retired_here.for_each(|retired| retired.edits_since.push(title.clone()));
        self.model.owed.insert(title);
    }

    pub fn sync(&mut self, on: usize) {
        if self.unlock(on) {
            let synced = sync_everywhere(self.engine(on), None);
            if self.told(synced).is_some() {
                self.check_in_step(on);
            }
        }
    }

    pub fn save_copy(&mut self, on: usize) {
        if !self.unlock(on) {
            return;
        }
        let copy = self.place("stick").join(format!("{}.sparekey", self.model.copies.len()));
        self.engine(on).save_copy(&copy).unwrap();
        self.engine(on).set_copy_away(&copy, true).unwrap();
        self.model.copies.insert(0, copy);
    }

    fn put_older_file_back(&mut self, on: usize) {
        if let Some(older) = self.model.older_files[on].take().filter(|_| self.unlock(on)) {
            // A file from the other side of a fork would be another matter: it has keys of its own.
            let header = self.sealed(&older).header().clone();
            if self.engine(on).vault().unwrap().knows_key_of(&header) {
                let arriving = self.path(on).with_extension("older");
                fs::write(&arriving, older)
                    .and_then(|()| fs::rename(arriving, self.path(on)))
                    .unwrap();
                self.quit(on);
            }
        }
    }

    fn freeze(&mut self) {
        self.sit_at(BORROWED);
        let papers = &self.model.user.papers;
        let Some(key) = papers.iter().find(|paper| paper.kind == FactorKind::RecoveryKey) else {
            return;
        };
        let (address, key) = (self.server().address.clone(), key.texts.clone());
        let rescue =
            self.engine(BORROWED).arrival().rescue(&address, "", FactorKind::RecoveryKey, &key);
        self.told(rescue);
        self.wipe(BORROWED);
        self.model.guardian_events += 1;
    }

    pub fn join_folder(&mut self, on: usize) {
        let (folder, path) = (self.folder(on), self.path(on));
        if self.kind.folder.is_none() {
            return;
        }
        if self.engine(on).sync_file(&path).is_none() {
            let joined = self.engine(on).start_folder_sync(&folder);
            self.told(joined);
        }
        if let Some(file) = self.engine(on).sync_file(&path) {
            self.engine(on).set_copy_away(&file, true).unwrap();
        }
    }

    /// By the password if the user knows one that works, and else by the papers.
    fn add_computer(&mut self, on: usize) -> bool {
        self.carry(on, false);
        let is_first = self.living().is_empty();
        let is_added =
            self.fetch_by_password(on, is_first) || (is_first && self.fetch_by_papers(on));
        if is_added {
            self.count("computers added");
            self.join_folder(on);
            self.sync(on);
            self.join_folder(on);
            self.carry(on, false);
        } else {
            self.wipe(on);
        }
        is_added
    }

    /// From the server, the folder, or else the newest saved copy.
    pub fn fetch_by_password(&mut self, on: usize, may_use_copy: bool) -> bool {
        let default = self.engine(on).home().default_vault();
        let passwords = self.model.user.passwords();
        let mut path: Result<PathBuf, Option<Error>> = Err(None);
        if let Some(server) = &self.server {
            let (arrival, fingerprint) =
                (self.computers[on].engine.arrival(), server.fingerprint());
            for password in passwords.iter().take(8) {
                path = arrival
                    .sign_in(&server.address, &fingerprint, USER, password)
                    .map(|it| it.path)
                    .map_err(Some);
                if !matches!(&path, Err(Some(error)) if error.code == "wrong_sign_in") {
                    break;
                }
            }
        }
        let opens = |world: &Self, bytes: &[u8]| {
            world.try_sealed(bytes).is_some_and(|it| {
                passwords.iter().any(|password| it.header().open_password_slot(password).is_ok())
            })
        };
        let in_folder =
            vault_files(&self.folder(on)).into_iter().rev().find(|(_, bytes)| opens(self, bytes));
        if let Some((name, _)) = in_folder
            .filter(|(name, _)| path.is_err() && (may_use_copy || !name.contains("conflicted")))
        {
            let file = self.folder(on).join(name);
            path = self.engine(on).join_sync_folder(&file).map_err(Some);
        }
        let copy = self.model.copies.iter().find(|copy| opens(self, &fs::read(copy).unwrap()));
        if let Some(copy) = copy.filter(|_| may_use_copy && path.is_err()) {
            self.computers[on].engine.home().locate(&default).replace_with(copy).unwrap();
            path = Ok(default);
        }
        self.model.vaults[on] = path.ok();
        self.model.vaults[on].is_some() && self.unlock(on)
    }

    /// “I lost everything”, or else “Recover from a copy”.
    fn fetch_by_papers(&mut self, on: usize) -> bool {
        let Some(gathering) = self.gather_elsewhere(on) else { return false };
        self.finish_recovery(on, &gathering, Until::Done).is_some()
    }

    pub fn gather_elsewhere(&mut self, on: usize) -> Option<Gathering> {
        let in_folder =
            vault_files(&self.folder(on)).into_keys().map(|name| self.folder(on).join(name));
        let files: Vec<PathBuf> = in_folder.rev().chain(self.model.copies.clone()).collect();
        self.rescue(on).or_else(|| {
            files.iter().find_map(|file| {
                self.gather(on, &[], |engine| Gathering::recover_from_copy(engine, file))
            })
        })
    }

    fn lose_computer(&mut self, on: usize) {
        let had_guardian = !self.computers[on].keychain.0.lock().unwrap().secrets.is_empty();
        self.model.lost_computers.extend(self.computers[on].id());
        self.wipe(on);
        self.count("computers lost");
        if self.living().is_empty() {
            self.bring_everything_in_reach();
            // What was promised for this case has been checked beforehand.
            let is_back = self.add_computer(on);
            let kept = if is_back { self.titles(on) } else { Default::default() };
            self.model.owed = &self.model.owed & &kept;
            if !is_back || !self.holds_papers_of(on) {
                self.tell("  has no copy left that the papers in the drawer belong to");
                self.wipe(on);
                (self.model.owed, self.model.has_ended) = (Default::default(), true);
            }
        }
        self.count_the_damage(had_guardian);
    }

    fn holds_papers_of(&mut self, on: usize) -> bool {
        let setup = self.engine(on).recovery_setup().unwrap().confirmed();
        setup.factors().all(|it| !it.kind().is_paper() || self.model.user.holds(it.id()))
    }

    pub fn wipe(&mut self, on: usize) {
        self.quit(on);
        let _ = fs::remove_dir_all(&self.computers[on].home);
        *self.computers[on].keychain.0.lock().unwrap() = Default::default();
        if self.folder(on) != self.place("drive") {
            fs::remove_dir_all(self.folder(on))
                .and_then(|()| fs::create_dir(self.folder(on)))
                .unwrap();
        }
        self.model.carrier.forget(on);
        self.model.retired.retain(|retired| retired.on != on);
        (self.model.vaults[on], self.model.older_files[on], self.model.offline[on]) =
            (None, None, false);
    }
}
