//! A household: its machines, what the model knows of it, and clones of it to try things on.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    fs,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
};

use sparekey_crypto::{Bytes, Id, Key};
use sparekey_engine::{Engine, Error};
use tempfile::TempDir;

use crate::{
    chance,
    checks::{File, Proof, Retired},
    computer::{Clock, Computer, KeychainState},
    folder::Carrier,
    plan::{FolderKind, Kind},
    server::Server,
    user::User,
};

/// A computer that is not the household's, for signing in and rescues.
pub const BORROWED: usize = 3;

/// What the model knows. None of it comes from the engine's own record of places.
#[derive(Clone, Default)]
pub struct Model {
    pub user: User,
    /// Each computer's vault, while it has one.
    pub vaults: [Option<PathBuf>; 4],
    pub offline: [bool; 4],
    pub server_is_down: bool,
    pub server_has_backup: bool,
    pub carrier: Carrier,
    /// The titles of the edits that were acknowledged, and that no accident has destroyed.
    pub owed: BTreeSet<String>,
    pub edits: usize,
    pub copies: Vec<PathBuf>,
    pub older_files: [Option<Vec<u8>>; 4],
    pub lost_computers: Vec<Id>,
    pub retired: Vec<Retired>,
    /// An accident destroyed a guardian's secrets, and the user has not yet mended that.
    pub guardian_is_damaged: bool,
    /// Accidents that the app had warned of left nothing to go on with.
    pub has_ended: bool,
    /// Counts what may have changed a guardian's mind without changing a file.
    pub guardian_events: usize,
}

pub struct World {
    pub kind: Kind,
    pub model: Model,
    pub computers: Vec<Computer>,
    pub server: Option<Server>,
    pub clock: Arc<Clock>,
    pub address: String,
    pub story: Vec<String>,
    pub tally: BTreeMap<String, usize>,
    /// Every vault key that there has been, so that the checks can look into any file.
    pub keys: HashMap<Id, Key>,
    pub opened: HashMap<Bytes, File>,
    pub proof: Proof,
    depth: usize,
    root: TempDir,
}

impl World {
    pub fn new(kind: Kind) -> Self {
        static HOUSEHOLDS: AtomicUsize = AtomicUsize::new(0);
        chance::reseed(0);
        let root = TempDir::new_in("/dev/shm").or_else(|_| TempDir::new()).unwrap();
        let clock = Arc::new(Clock(1_800_000_000.into()));
        let home = |number| root.path().join(format!("world/computer {number}"));
        let world = Self {
            kind,
            model: Model::default(),
            computers: (0..=BORROWED).map(|number| Computer::new(&home(number), &clock)).collect(),
            server: kind.server.then(|| Server::start(root.path(), clock.clone())),
            address: format!("owner{}@example.com", HOUSEHOLDS.fetch_add(1, SeqCst)),
            story: vec![format!("{kind:?}")],
            tally: BTreeMap::new(),
            keys: HashMap::new(),
            opened: HashMap::new(),
            proof: Proof::default(),
            depth: 0,
            clock,
            root,
        };
        for folder in (0..=BORROWED).map(|on| world.folder(on)).chain([world.place("stick")]) {
            fs::create_dir_all(folder).unwrap();
        }
        world
    }

    pub fn place(&self, name: &str) -> PathBuf {
        self.root.path().join("world").join(name)
    }

    pub fn folder(&self, on: usize) -> PathBuf {
        match self.kind.folder {
            Some(FolderKind::Carried) => self.place(&format!("folder {on}")),
            _ => self.place("drive"),
        }
    }

    pub fn engine(&mut self, on: usize) -> &mut Engine {
        &mut self.computers[on].engine
    }

    pub fn server(&self) -> &Server {
        self.server.as_ref().unwrap()
    }

    /// The household's computers that have the vault.
    pub fn living(&self) -> Vec<usize> {
        (0..BORROWED).filter(|on| self.model.vaults[*on].is_some()).collect()
    }

    pub fn tell(&mut self, line: impl Into<String>) {
        let indent = "    ".repeat(self.depth);
        self.story.push(format!("{indent}{}", line.into()));
    }

    pub fn count(&mut self, what: &str) {
        if self.depth == 0 || what.starts_with("yes") {
            *self.tally.entry(what.to_owned()).or_default() += 1;
        }
    }

    /// The user is shown a refusal, and goes on with their day.
    pub fn told<T>(&mut self, outcome: Result<T, Error>) -> Option<T> {
        const NEVER: [&str; 5] =
            ["tampered", "routes_unreadable", "no_such_factor", "secrets_not_shown", "damaged"];
        const NOT_WHEN_CALM: [&str; 6] = [
            "sync_forked",
            "sync_needs_password",
            "wrong_password",
            "security_changed",
            "copy_not_opened",
            "not_owner",
        ];
        let Error { code, message, .. } = match outcome {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        self.tell(format!("  is told: {code}"));
        self.count(&format!("refusal: {code}"));
        let is_fault = NEVER.contains(&code) || (self.kind.calm && NOT_WHEN_CALM.contains(&code));
        assert!(!is_fault, "A refusal that must not happen: {message}");
        None
    }

    /// Puts the server and the drive in or out of reach, as this computer finds them.
    pub fn sit_at(&mut self, on: usize) {
        self.computers.iter().for_each(Computer::finish_work);
        let is_offline = self.model.offline[on];
        self.server
            .iter()
            .for_each(|server| server.set_down(is_offline || self.model.server_is_down));
        if self.kind.folder == Some(FolderKind::Drive) {
            let (drive, away) = (self.place("drive"), self.place("drive away"));
            let _ = if is_offline { fs::rename(drive, away) } else { fs::rename(away, drive) };
        }
    }

    pub fn bring_everything_in_reach(&mut self) {
        (self.model.offline, self.model.server_is_down) = Default::default();
        self.sit_at(BORROWED);
        self.computers.iter().for_each(|computer| computer.set_keychain(KeychainState::Open));
        self.carry_everywhere();
    }

    pub fn carry(&mut self, on: usize, is_cut_short: bool) {
        if self.kind.folder == Some(FolderKind::Carried) && !self.model.offline[on] {
            let folder = self.folder(on);
            self.model.carrier.carry(on, &folder, is_cut_short);
        }
    }

    pub fn carry_everywhere(&mut self) {
        let living = self.living();
        living.iter().chain(&living).for_each(|on| self.carry(*on, false));
    }

    pub fn quit(&mut self, on: usize) {
        self.note_key(on);
        self.engine(on).lock();
        self.computers[on].restart();
    }

    pub fn note_key(&mut self, on: usize) {
        if let Ok(key) = self.computers[on].engine.vault().map(|vault| vault.key()) {
            self.keys.entry(key.generation.id).or_insert_with(|| key.key.clone());
        }
    }

    /// Runs `work` with every program started afresh, and then undoes all that it did. What it
    /// adds to the story stays only if it fails.
    pub fn on_clone<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.sit_at(BORROWED);
        let running: Vec<Engine> = self.computers.iter_mut().map(Computer::restart).collect();
        let entries = |computer: &Computer| computer.keychain.0.lock().unwrap().clone();
        let keychains: Vec<_> = self.computers.iter().map(entries).collect();
        let (model, files, time) =
            (self.model.clone(), read_tree(&self.place("")), self.clock.0.load(SeqCst));
        let kind = self.kind;
        let (backup, told) = (format!("clone{}", self.depth), self.story.len());
        self.server.iter().for_each(|server| server.save_as(&backup));

        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;

        self.model.offline[BORROWED] = false;
        self.sit_at(BORROWED);
        for ((computer, engine), keychain) in self.computers.iter_mut().zip(running).zip(keychains)
        {
            computer.engine = engine;
            *computer.keychain.0.lock().unwrap() = keychain;
        }
        write_tree(&self.place(""), &files);
        self.server.iter().for_each(|server| server.restore(&backup));
        self.clock.0.store(time, SeqCst);
        self.story.truncate(told);
        (self.model, self.kind) = (model, kind);
        outcome
    }
}

impl Drop for World {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.story.join("\n"));
        }
    }
}

/// Without the automatic backups, which no check counts on.
fn read_tree(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().flatten() {
        if !entry.file_type().unwrap().is_dir() {
            files.insert(entry.path(), fs::read(entry.path()).unwrap());
        } else if entry.file_name() != "backups" {
            files.append(&mut read_tree(&entry.path()));
        }
    }
    files
}

/// A changed file is replaced, never rewritten, since a running engine has the old one open.
fn write_tree(folder: &Path, files: &BTreeMap<PathBuf, Vec<u8>>) {
    let mut present = read_tree(folder);
    for (path, _) in present.extract_if(.., |path, bytes| files.get(path) != Some(bytes)) {
        fs::remove_file(path).unwrap();
    }
    for (path, bytes) in files.iter().filter(|(path, _)| !present.contains_key(*path)) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
}
