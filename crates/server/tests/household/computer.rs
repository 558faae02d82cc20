//! The clock, a keychain that misbehaves on demand, and a computer with the real engine.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex,
        atomic::{AtomicI64, Ordering::SeqCst},
    },
    time::Duration,
};

use sparekey_engine::{Engine, Home};
use sparekey_platform::keychain::{Keychain, KeychainError};
use zeroize::Zeroizing;

pub const HOUR: i64 = 3600;
pub const DAY: i64 = 24 * HOUR;

pub struct Clock(pub AtomicI64);

impl Clock {
    pub fn pass(&self, seconds: i64) {
        self.0.fetch_add(seconds, SeqCst);
    }
}

impl sparekey_vault::Clock for Clock {
    fn now(&self) -> i64 {
        self.0.load(SeqCst)
    }
}

impl sparekey_guardian::Clock for Clock {
    fn now(&self) -> i64 {
        self.0.load(SeqCst)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
pub enum KeychainState {
    #[default]
    Open,
    Absent,
    Locked,
    LocksAtWrite(usize),
}

#[derive(Clone, Default)]
pub struct Entries {
    pub state: KeychainState,
    pub secrets: BTreeMap<String, Vec<u8>>,
}

#[derive(Default)]
pub struct FlakyKeychain(pub Mutex<Entries>);

impl FlakyKeychain {
    fn with<T>(
        &self,
        writes: bool,
        work: impl FnOnce(&mut Entries) -> T,
    ) -> Result<T, KeychainError> {
        let mut entries = self.0.lock().unwrap();
        if let (KeychainState::LocksAtWrite(left), true) = (entries.state, writes) {
            entries.state = if left > 1 {
                KeychainState::LocksAtWrite(left - 1)
            } else {
                KeychainState::Locked
            };
        }
        match entries.state {
            KeychainState::Absent => Err(KeychainError::Missing),
            KeychainState::Locked => Err(KeychainError::Locked),
            _ => Ok(work(&mut entries)),
        }
    }
}

impl Keychain for FlakyKeychain {
    fn is_ready(&self) -> bool {
        self.with(false, |_| ()).is_ok()
    }

    fn get(&self, name: &str) -> Result<Option<Zeroizing<Vec<u8>>>, KeychainError> {
        self.with(false, |entries| entries.secrets.get(name).cloned().map(Zeroizing::new))
    }

    fn set(&self, name: &str, secret: &[u8]) -> Result<(), KeychainError> {
        self.with(true, |entries| drop(entries.secrets.insert(name.to_owned(), secret.to_vec())))
    }

    fn delete(&self, name: &str) -> Result<(), KeychainError> {
        self.with(true, |entries| drop(entries.secrets.remove(name)))
    }
}

pub struct Computer {
    pub home: PathBuf,
    pub keychain: Arc<FlakyKeychain>,
    pub engine: Engine,
    clock: Arc<Clock>,
}

impl Computer {
    pub fn new(home: &Path, clock: &Arc<Clock>) -> Self {
        let keychain = Arc::<FlakyKeychain>::default();
        let engine = Engine::new(Home::at(home), clock.clone(), keychain.clone());
        Self { home: home.to_owned(), keychain, engine, clock: clock.clone() }
    }

    /// Starts the program afresh, and returns the one that was running.
    pub fn restart(&mut self) -> Engine {
        self.finish_work();
        let fresh = Engine::new(Home::at(&self.home), self.clock.clone(), self.keychain.clone());
        std::mem::replace(&mut self.engine, fresh)
    }

    /// What it signs its saves with, once it syncs.
    pub fn id(&self) -> Option<sparekey_crypto::Id> {
        serde_json::from_slice(&std::fs::read(self.home.join("settings/computer.json")).ok()?).ok()
    }

    pub fn finish_work(&self) {
        self.engine.finish_guardian_work(Duration::from_secs(60));
    }

    pub fn set_keychain(&self, state: KeychainState) {
        self.keychain.0.lock().unwrap().state = state;
    }
}
