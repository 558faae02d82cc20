//! A computer with a vault on it, and what its owner does there.

use std::{
    fs,
    path::PathBuf,
    sync::{
        Arc, RwLock,
        atomic::{AtomicBool, AtomicI64, Ordering::SeqCst},
    },
    time::Duration,
};

use sparekey_engine::{
    Attempt, Change, Engine, Error, Home, Issued,
    crypto::SecretText,
    guardian::{GuardianOverview, LevelChoice, Security},
    recovery::Level,
    vault::Clock,
};
use sparekey_platform::keychain::{Keychain, KeychainError, MemoryKeychain};
use tempfile::TempDir;
use zeroize::Zeroizing;

use crate::smtp_server::{SmtpServer, code_in};

pub const ADDRESS: &str = "owner@example.com";
pub const DAY: i64 = 86_400;

/// The clock and the keychain.
#[derive(Default)]
pub struct System {
    pub entries: MemoryKeychain,
    pub locked: AtomicBool,
    /// Held for writing to make every keychain call hang.
    pub stall: RwLock<()>,
    /// When it counts down to zero, the keychain locks.
    pub writes_left: AtomicI64,
    pub calls: AtomicI64,
    pub elapsed: AtomicI64,
}

impl System {
    fn open(&self) -> Result<&MemoryKeychain, KeychainError> {
        self.is_ready().then_some(&self.entries).ok_or(KeychainError::Locked)
    }

    fn open_to_write(&self) -> Result<&MemoryKeychain, KeychainError> {
        if self.writes_left.fetch_sub(1, SeqCst) == 1 {
            self.locked.store(true, SeqCst);
        }
        self.open()
    }
}

impl Keychain for System {
    fn is_ready(&self) -> bool {
        self.calls.fetch_add(1, SeqCst);
        drop(self.stall.read());
        !self.locked.load(SeqCst)
    }

    fn get(&self, name: &str) -> Result<Option<Zeroizing<Vec<u8>>>, KeychainError> {
        self.open()?.get(name)
    }

    fn set(&self, name: &str, secret: &[u8]) -> Result<(), KeychainError> {
        // Windows' limit, after Base64.
        if secret.len().div_ceil(3) * 4 > 2_560 {
            return Err(KeychainError::Failed("too long".into()));
        }
        self.open_to_write()?.set(name, secret)
    }

    fn delete(&self, name: &str) -> Result<(), KeychainError> {
        self.open_to_write()?.delete(name)
    }
}

impl Clock for System {
    fn now(&self) -> i64 {
        1_800_000_000 + self.elapsed.load(SeqCst)
    }
}

pub struct Computer {
    pub engine: Engine,
    pub system: Arc<System>,
    pub path: PathBuf,
    /// The newest of everything that the owner was given to keep.
    pub papers: Issued,
    home: TempDir,
}

pub fn password() -> SecretText {
    "walnut harbour tinsel gravy".into()
}

/// Without the spare route, whose ten codes take a key derivation each.
pub fn choice(level: Level) -> LevelChoice {
    LevelChoice {
        level,
        spare_route: false,
        wait: false,
        heirs: false,
        wait_seconds: DAY,
        accepts_device_risk: true,
        accepts_no_spare_route: true,
    }
}

pub fn code_of<T>(outcome: Result<T, Error>) -> &'static str {
    outcome.err().map_or("no error", |error| error.code)
}

pub fn newest_code(server: &SmtpServer) -> String {
    server.received().iter().rev().find_map(|mail| code_in(&mail.body)).unwrap()
}

impl Computer {
    fn empty() -> Self {
        let (home, system) = (TempDir::new().unwrap(), Arc::<System>::default());
        let engine = Engine::new(Home::at(home.path()), system.clone(), system.clone());
        let path = engine.home().default_vault();
        Self { engine, system, path, papers: Issued::default(), home }
    }

    pub fn new() -> Self {
        let mut computer = Self::empty();
        let change = computer.engine.begin_vault(&computer.path, &password()).unwrap();
        computer.commit(change);
        computer
    }

    pub fn with_level(choice: LevelChoice) -> (Self, SmtpServer) {
        let (mut computer, server) = (Self::new(), SmtpServer::start(Security::Tls));
        let change = computer.stage_level(&server, choice);
        computer.commit(change);
        (computer, server)
    }

    /// Another computer, with a copy of the file and the same papers.
    pub fn elsewhere(&self) -> Self {
        let other = Self { papers: self.papers.clone(), ..Self::empty() };
        fs::copy(&self.path, &other.path).unwrap();
        other
    }

    pub fn restart(&mut self) {
        self.settle_down();
        self.engine =
            Engine::new(Home::at(self.home.path()), self.system.clone(), self.system.clone());
    }

    pub fn settle_down(&self) {
        self.engine.finish_guardian_work(Duration::from_secs(120));
    }

    pub fn unlock(&mut self) {
        self.engine.unlock(&self.path, &password()).unwrap();
    }

    pub fn pass(&self, seconds: i64) {
        self.settle_down();
        self.system.elapsed.fetch_add(seconds, SeqCst);
    }

    pub fn overview(&self) -> GuardianOverview {
        self.engine.guardian().unwrap().overview()
    }

    pub fn begin(&mut self) -> Change {
        self.engine.begin_change(&password()).unwrap()
    }

    pub fn stage_mail(&self, change: &mut Change, server: &SmtpServer) {
        let (settings, password) = (server.account.clone().into(), server.account.password.clone());
        let guardian = self.engine.guardian().unwrap();
        let mut check = guardian.send_confirmation(settings, password, ADDRESS).unwrap();
        self.engine
            .confirm_address(change, &mut check, &newest_code(server), &self.overview())
            .unwrap();
    }

    pub fn stage_level(&mut self, server: &SmtpServer, choice: LevelChoice) -> Change {
        let mut change = self.begin();
        if self.overview().mail.is_none() {
            self.stage_mail(&mut change, server);
        }
        self.engine.choose_level(&mut change, choice, &self.overview()).unwrap();
        change
    }

    pub fn commit(&mut self, mut change: Change) {
        let Issued { recovery_key, shares, codes } = change.issued().clone();
        self.papers.recovery_key = recovery_key.or(self.papers.recovery_key.take());
        if !shares.is_empty() {
            self.papers.shares = shares;
        }
        if !codes.is_empty() {
            self.papers.codes = codes;
        }
        self.engine.commit(&mut change).unwrap();
        self.settle_down();
    }

    pub fn attempt_with_key(&self) -> Attempt {
        let mut attempt = self.engine.begin_recovery(&self.path).unwrap();
        attempt.factors.add_key(self.papers.recovery_key.as_ref().unwrap()).unwrap();
        attempt
    }

    pub fn pass_email(&self, attempt: &mut Attempt, server: &SmtpServer) {
        let gates = self.engine.gates(attempt).unwrap();
        gates.send_code(ADDRESS).unwrap();
        attempt.accept(gates.redeem_code(&newest_code(server)).unwrap()).unwrap();
    }

    pub fn finish(&mut self, attempt: &Attempt) {
        let mut change = self.engine.finish_recovery(attempt).unwrap();
        change.set_password(&password()).unwrap();
        self.commit(change);
    }

    pub fn recover_by_key_and_email(&mut self, server: &SmtpServer) {
        self.restart();
        let mut attempt = self.attempt_with_key();
        self.pass_email(&mut attempt, server);
        self.finish(&attempt);
    }

    pub fn audit_codes(&self) -> Vec<String> {
        self.engine.vault().unwrap().audit_trail().iter().map(|event| event.event.clone()).collect()
    }

    /// The whole of the decrypted security settings that the guardian or the routes use.
    pub fn settings_text(&self) -> String {
        let vault = self.engine.vault().unwrap();
        let section = |name| vault.section::<serde_json::Value>(name).unwrap();
        serde_json::to_string(&(section("guardian"), section("recovery"), vault.audit_trail()))
            .unwrap()
    }

    pub fn keychain_text(&self) -> String {
        let entries = &self.system.entries;
        let mut text = String::new();
        for name in entries.names() {
            let entry = entries.get(&name).unwrap().unwrap();
            let is_head = name.matches('/').count() == 1;
            text += &String::from_utf8_lossy(&entry[if is_head { 3 } else { 0 }..]);
        }
        text
    }
}
