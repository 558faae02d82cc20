//! What every call is given: the engine, state of its own, and the windows.

mod backup_offer;
mod dialogs;
mod engine_guard;
mod error;
mod flow;
mod turn;

use std::{
    any::{Any, TypeId},
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

pub use backup_offer::BackupOffer;
pub use engine_guard::EngineGuard;
pub use error::ShellError;
use serde::Serialize;
pub use sparekey_engine::crypto::SecretText as Secret;
use sparekey_engine::{Engine, Home};
use tauri::{AppHandle, Emitter, Manager};
pub use turn::Turn;

pub type Result<T> = std::result::Result<T, sparekey_engine::Error>;

#[derive(Clone)]
pub struct Shell(AppHandle);

pub struct Shared {
    engine: Mutex<Engine>,
    home: Home,
    chosen_vault: Mutex<Option<PathBuf>>,
    backup_offer: Mutex<Option<BackupOffer>>,
    states: Mutex<HashMap<TypeId, Arc<dyn Any + Send + Sync>>>,
}

impl Shared {
    /// Starts at the vault named on the command line, in `SPAREKEY_VAULT`, or opened last. If that
    /// is an automatic backup, it is only offered.
    pub fn new() -> Result<Self> {
        let engine = Engine::from_environment()?;
        let home = engine.home().clone();
        let argument =
            std::env::args_os().skip(1).find(|word| !word.as_encoded_bytes().starts_with(b"-"));
        let named =
            argument.or_else(|| std::env::var_os("SPAREKEY_VAULT")).filter(|path| !path.is_empty());
        let named = named.map(|path| home.locate(path.as_ref()).path().to_owned());
        let recent = engine.recent_vaults();
        let wanted = named.or_else(|| recent.first().cloned());
        let offer = wanted.as_ref().and_then(|path| BackupOffer::of(&engine, path));
        let chosen = match &offer {
            None => wanted,
            Some(offer) => (offer.vault_to_unlock())
                .or_else(|| recent.into_iter().find(|path| !backup_offer::is_backup(&home, path))),
        };
        Ok(Self {
            engine: Mutex::new(engine),
            home,
            chosen_vault: Mutex::new(chosen),
            backup_offer: Mutex::new(offer),
            states: Mutex::default(),
        })
    }
}

impl Shell {
    pub fn of(app: &AppHandle) -> Self {
        Self(app.clone())
    }

    pub fn app(&self) -> &AppHandle {
        &self.0
    }

    pub fn home(&self) -> &Home {
        &self.shared().home
    }

    /// Waits for the engine, so never call it on the main thread.
    pub fn engine(&self) -> EngineGuard<'_> {
        EngineGuard::new(self, acquire(&self.shared().engine))
    }

    /// The vault that is unlocked, or that the unlock screen is for.
    pub fn vault_path(&self) -> Result<PathBuf> {
        Ok(acquire(&self.shared().chosen_vault).clone().ok_or(ShellError::NoVault)?)
    }

    pub fn choose_vault(&self, path: PathBuf) {
        *acquire(&self.shared().chosen_vault) = Some(path);
        self.announce_status();
    }

    /// Works on the one `T`, which is made on first use and dropped when the vault locks.
    ///
    /// `work` may take the engine. To rule out a deadlock, do not call this while holding it.
    pub fn with_state<T: Default + Send + 'static, R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let mut states = acquire(&self.shared().states);
        let state = states
            .entry(TypeId::of::<T>())
            .or_insert_with(|| Arc::new(Mutex::<T>::default()))
            .clone();
        drop(states);
        work(&mut acquire(state.downcast_ref().expect("states are filed by their type")))
    }

    /// Every window hears it, so the payload must not be secret.
    pub fn emit(&self, event: &str, payload: impl Serialize + Clone) {
        // It fails only for a window that is closing.
        let _ = self.0.emit(event, payload);
    }

    fn announce_status(&self) {
        self.emit("status-changed", ());
    }

    fn shared(&self) -> &Shared {
        self.0.state::<Shared>().inner()
    }
}

/// A panic in one call must not make the vault impossible to lock. Memory changes only after the disk has.
fn acquire<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
