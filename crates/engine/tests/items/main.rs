//! Items as the windows get them, drafts, and settings.

mod drafts;
mod editing;
mod lists;
mod settings;
mod views;

use std::sync::Arc;

use sparekey_engine::{
    Engine, Home,
    crypto::Id,
    vault::{Clock, Content, kinds},
};
use sparekey_platform::keychain::MemoryKeychain;
use tempfile::TempDir;

const PASSWORD: &str = "walnut harbour tinsel gravy 58";

/// The first time in the table of RFC 6238.
struct Second59;

impl Clock for Second59 {
    fn now(&self) -> i64 {
        59
    }
}

fn engine_at(home: &TempDir) -> Engine {
    Engine::new(Home::at(home.path()), Arc::new(Second59), Arc::new(MemoryKeychain::default()))
}

fn new_vault() -> (TempDir, Engine) {
    let home = TempDir::new().expect("a temporary folder");
    let mut engine = engine_at(&home);
    let mut change =
        engine.begin_vault(&engine.home().default_vault(), &PASSWORD.into()).expect("staged");
    engine.commit(&mut change).expect("created");
    (home, engine)
}

fn unlock(engine: &mut Engine) {
    engine.unlock(&engine.home().default_vault(), &PASSWORD.into()).expect("unlocked");
}

fn login(title: &str, password: &str) -> Content {
    let mut content = Content::new(kinds::LOGIN, title);
    content.set_field(kinds::PASSWORD, password);
    content
}

fn add(engine: &mut Engine, content: &Content) -> Id {
    engine.update(|vault| vault.add(content)).expect("added")
}
