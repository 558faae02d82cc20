//! A computer with the real engine, and what its owner does there.

use std::{fs, path::PathBuf, sync::Arc, time::Duration};

use sparekey_engine::{
    Attempt, Change, Engine, Error, Home, Issued,
    crypto::SecretText,
    guardian::GuardianOverview,
    recovery::FactorKind,
    sync::{
        SyncQuestion,
        server::{Rescue, sync_with_server},
    },
    vault::{Content, kinds},
};
use sparekey_platform::keychain::MemoryKeychain;
use tempfile::TempDir;

use crate::{
    rig::{Offset, Rig},
    smtp_server::code_in,
};

pub const PASSWORD: &str = "walnut harbour tinsel gravy 58";
pub const NEW_PASSWORD: &str = "pewter lantern orchid sleet 73";
pub const ADDRESS: &str = "owner@example.com";

pub struct Computer {
    pub engine: Engine,
    pub clock: Arc<Offset>,
    pub keychain: Arc<MemoryKeychain>,
    pub password: SecretText,
    /// Everything that the owner was given to keep, oldest first.
    pub papers: Vec<Issued>,
    home: TempDir,
}

pub fn code<T>(outcome: Result<T, Error>) -> &'static str {
    outcome.err().map_or("no error", |error| error.code)
}

impl Computer {
    pub fn empty() -> Self {
        let (home, clock) = (TempDir::new().unwrap(), Arc::<Offset>::default());
        let keychain = Arc::<MemoryKeychain>::default();
        let engine = Engine::new(Home::at(home.path()), clock.clone(), keychain.clone());
        Self { engine, clock, keychain, password: PASSWORD.into(), papers: Vec::new(), home }
    }

    pub fn with_vault() -> Self {
        let mut computer = Self::empty();
        let change = computer.engine.begin_vault(&computer.path(), &computer.password).unwrap();
        computer.commit(change);
        computer.add("Mail");
        computer
    }

    pub fn linked(rig: &Rig) -> Self {
        let mut computer = Self::with_vault();
        computer.link(rig, "owner");
        computer
    }

    pub fn link(&mut self, rig: &Rig, username: &str) {
        let mut change = self.begin();
        let registrar = self.engine.registrar(&change).unwrap();
        let registered = registrar.register(
            &rig.server.address,
            &rig.server.fingerprint(),
            username,
            &rig.invite(),
        );
        change.link_server(registered.unwrap()).unwrap();
        self.commit(change);
        self.sync().unwrap();
    }

    pub fn signed_in(rig: &Rig) -> Self {
        let mut computer = Self::empty();
        computer.sign_in(rig, PASSWORD).unwrap();
        computer
    }

    pub fn sign_in(&mut self, rig: &Rig, password: &str) -> Result<(), Error> {
        self.password = password.into();
        let (address, fingerprint) = (&rig.server.address, rig.server.fingerprint());
        let signed_in =
            self.engine.arrival().sign_in(address, &fingerprint, "Owner", &self.password)?;
        self.engine.unlock(&signed_in.path, &self.password)
    }

    pub fn path(&self) -> PathBuf {
        self.engine.home().default_vault()
    }

    pub fn file(&self) -> Vec<u8> {
        fs::read(self.path()).unwrap()
    }

    pub fn restart(&mut self) {
        self.engine.finish_guardian_work(Duration::from_secs(60));
        self.engine =
            Engine::new(Home::at(self.home.path()), self.clock.clone(), self.keychain.clone());
    }

    pub fn unlock(&mut self) {
        self.engine.unlock(&self.path(), &self.password).unwrap();
    }

    pub fn sync(&mut self) -> Result<(), Error> {
        sync_with_server(&mut self.engine)
    }

    /// Syncs, and gives the password that a rotation elsewhere makes it ask for.
    pub fn sync_with_password(&mut self, password: &str) {
        self.sync().unwrap();
        let Some(SyncQuestion::Password { source }) = self.engine.sync_question().unwrap() else {
            panic!("the password was not asked for");
        };
        self.engine.open_held_copy(&source, &password.into()).unwrap();
        self.sync().unwrap();
    }

    pub fn add(&mut self, title: &str) {
        let added = self.engine.update(|transaction| {
            let attachments = vec![transaction.attach("title.txt", title.as_bytes())?];
            transaction.add(&Content { attachments, ..Content::new(kinds::NOTE, title) })
        });
        added.unwrap();
    }

    /// Checks each item's attachment on the way.
    pub fn titles(&self) -> Vec<String> {
        let vault = self.engine.vault().unwrap();
        let mut titles: Vec<String> = vault.items().map(|item| item.title().to_owned()).collect();
        for (item, title) in vault.items().zip(&titles) {
            assert_eq!(
                *vault.read_attachment(item.content().attachments[0].id).unwrap(),
                title.as_bytes()
            );
        }
        titles.sort();
        titles
    }

    pub fn begin(&mut self) -> Change {
        self.engine.begin_change(&self.password).unwrap()
    }

    pub fn commit(&mut self, mut change: Change) {
        self.papers.push(change.issue_required().unwrap().clone());
        self.engine.commit(&mut change).unwrap();
    }

    pub fn change_password(&mut self, password: &str) {
        let mut change = self.begin();
        self.password = password.into();
        change.set_password(&self.password).unwrap();
        self.commit(change);
    }

    pub fn key(&self) -> SecretText {
        self.papers.iter().rev().find_map(|issued| issued.recovery_key.clone()).unwrap()
    }

    pub fn issue_shares(&mut self) -> Vec<SecretText> {
        let mut change = self.begin();
        let shares = change.issue_shares(&vec![String::new(); 3], 2).unwrap();
        let shares = shares.iter().map(|share| share.text.clone()).collect();
        self.commit(change);
        shares
    }

    pub fn confirm_address(&mut self, rig: &Rig) {
        let (change, server) = (self.begin(), self.engine.server().unwrap());
        server.send_confirmation(ADDRESS).unwrap();
        assert_eq!(code(server.confirm_address(&change, &"12345".into())), "malformed_code");
        server.confirm_address(&change, &newest_code(rig).into()).unwrap();
    }

    pub fn overview(&self) -> GuardianOverview {
        self.engine.guardian().unwrap().overview()
    }

    pub fn rescue(
        &self,
        rig: &Rig,
        kind: FactorKind,
        typed: &[SecretText],
    ) -> Result<Rescue, Error> {
        self.engine.arrival().rescue(&rig.server.address, "", kind, typed)
    }

    pub fn rescued(&self, rig: &Rig, kind: FactorKind, typed: &[SecretText]) -> Attempt {
        let Rescue::Released(rescued) = self.rescue(rig, kind, typed).unwrap() else {
            panic!("it is still frozen");
        };
        self.engine.begin_rescued_recovery(*rescued).unwrap()
    }

    pub fn finish_recovery(&mut self, attempt: &Attempt) {
        let mut change = self.engine.finish_recovery(attempt).unwrap();
        self.password = NEW_PASSWORD.into();
        change.set_password(&self.password).unwrap();
        self.commit(change);
        self.sync().unwrap();
    }

    pub fn server_log(&self) -> String {
        let log = self.engine.server().unwrap().account().unwrap().log;
        log.into_iter().rev().map(|entry| entry.text + "\n").collect()
    }
}

pub fn newest_code(rig: &Rig) -> String {
    rig.smtp().received().iter().rev().find_map(|mail| code_in(&mail.body)).unwrap()
}
