use std::{
    mem,
    ops::{Deref, DerefMut},
    path::PathBuf,
    sync::MutexGuard,
};

use sparekey_engine::Engine;

use super::{Shell, acquire};

/// The engine, held. Letting go tells the windows if anything changed, so no caller can forget to.
pub struct EngineGuard<'a> {
    shell: &'a Shell,
    /// `None` only while being dropped.
    engine: Option<MutexGuard<'a, Engine>>,
    revision: u64,
    unlocked: Option<PathBuf>,
}

impl<'a> EngineGuard<'a> {
    pub(super) fn new(shell: &'a Shell, engine: MutexGuard<'a, Engine>) -> Self {
        Self {
            shell,
            revision: engine.revision(),
            unlocked: unlocked_vault(&engine),
            engine: Some(engine),
        }
    }
}

impl Drop for EngineGuard<'_> {
    fn drop(&mut self) {
        if self.revision() == self.revision {
            return;
        }
        let unlocked = unlocked_vault(self);
        let switched = unlocked != self.unlocked;
        let mut ended_states = Default::default();
        match unlocked {
            Some(path) if switched => {
                // The list is a convenience, and no reason to fail an unlock.
                let _ = self.remember_vault(&path);
                *acquire(&self.shell.shared().chosen_vault) = Some(path);
            }
            None if switched => {
                mem::swap(&mut ended_states, &mut *acquire(&self.shell.shared().states))
            }
            _ => {}
        }
        self.engine = None;
        drop(ended_states);
        self.shell.announce_status();
        if switched {
            crate::desktop::on_status(self.shell);
        }
    }
}

impl Deref for EngineGuard<'_> {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        self.engine.as_ref().expect("held until dropped")
    }
}

impl DerefMut for EngineGuard<'_> {
    fn deref_mut(&mut self) -> &mut Engine {
        self.engine.as_mut().expect("held until dropped")
    }
}

fn unlocked_vault(engine: &Engine) -> Option<PathBuf> {
    engine.vault().ok().map(|vault| vault.path().to_owned())
}
