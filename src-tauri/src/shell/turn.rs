use std::sync::{Mutex, MutexGuard};

use sparekey_engine::{Engine, sync::server::EngineAccess};

use super::{Shell, acquire};

/// The right to sync with the server. It holds the engine only for moments.
pub struct Turn<'a> {
    shell: &'a Shell,
    _held: MutexGuard<'static, ()>,
}

impl Shell {
    /// Waits for the round under way, so the engine must not be held. Take it after any state.
    pub fn turn(&self) -> Turn<'_> {
        // Two rounds at once would take the server's lock from each other.
        static TURN: Mutex<()> = Mutex::new(());
        Turn { shell: self, _held: acquire(&TURN) }
    }
}

impl EngineAccess for Turn<'_> {
    fn with<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> T {
        work(&mut self.shell.engine())
    }
}
