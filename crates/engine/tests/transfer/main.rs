#![allow(clippy::unwrap_used)]

mod breaches;
mod exporting;
mod health;
mod importing;

use std::{path::PathBuf, sync::Arc};

use sparekey_engine::{
    Engine, Error, Home,
    transfer::{ImportOutcome, Options, read_file},
    vault::{Clock, Content, Item, Website, kinds},
};
use sparekey_platform::keychain::MemoryKeychain;
use tempfile::TempDir;

const MASTER: &str = "walnut harbour tinsel gravy 58";
/// 15 January 2027, in the middle of the day everywhere from Hawaii to Japan.
const NOW: i64 = 1_800_010_800;

struct StoppedClock;

impl Clock for StoppedClock {
    fn now(&self) -> i64 {
        NOW
    }
}

/// An unlocked vault in a folder of its own.
struct Desk {
    engine: Engine,
    folder: TempDir,
}

impl Desk {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let home = Home::at(folder.path().join("home"));
        let mut engine =
            Engine::new(home.clone(), Arc::new(StoppedClock), Arc::new(MemoryKeychain::default()));
        let mut change = engine.begin_vault(&home.default_vault(), &MASTER.into()).unwrap();
        engine.commit(&mut change).unwrap();
        Self { engine, folder }
    }

    fn with(items: impl IntoIterator<Item = Item>) -> Self {
        let mut desk = Self::new();
        desk.engine
            .update(|vault| items.into_iter().try_for_each(|item| vault.insert(item).map(drop)))
            .unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn import(&mut self, file: impl AsRef<[u8]>) -> Result<ImportOutcome, Error> {
        std::fs::write(self.path("import"), file).unwrap();
        self.engine.import(read_file(&self.path("import"), &Options::default(), NOW)?, |_, _| {})
    }

    /// How many items were imported, and how many were duplicates.
    #[track_caller]
    fn counts(&mut self, file: impl AsRef<[u8]>) -> (usize, usize) {
        self.import(file).map(|outcome| (outcome.imported, outcome.duplicates)).unwrap()
    }

    #[track_caller]
    fn item(&self, title: &str) -> Arc<Item> {
        self.engine.vault().unwrap().items().find(|item| item.title() == title).unwrap().clone()
    }

    fn titles(&self) -> Vec<String> {
        let mut titles: Vec<_> =
            self.engine.vault().unwrap().items().map(|item| item.title().to_owned()).collect();
        titles.sort();
        titles
    }

    fn edit(&mut self, title: &str, change: impl FnOnce(&mut Content)) {
        let id = self.item(title).id();
        self.engine.update(|vault| vault.modify(id, change)).unwrap();
    }

    fn vault_file(&self) -> Vec<u8> {
        std::fs::read(self.engine.vault().unwrap().path()).unwrap()
    }
}

fn login(title: &str, password: &str, url: &str) -> Content {
    let mut content =
        Content { urls: vec![Website::new(url)], ..Content::new(kinds::LOGIN, title) };
    content.set_field(kinds::PASSWORD, password);
    content
}

fn fresh(content: Content) -> Item {
    Item::new(&content, NOW).unwrap()
}
