//! Keeps the keychain and the mail server from holding up the engine.

use std::{
    sync::{
        Arc, Condvar, Mutex, PoisonError,
        atomic::AtomicBool,
        mpsc::{self, Receiver},
    },
    thread,
    time::Duration,
};

use crate::Engine;

#[derive(Clone, Default)]
pub(crate) struct Runtime {
    running: Arc<(Mutex<usize>, Condvar)>,
    /// Set from an unlock until the guardian has heard of it.
    pub(super) unlock_is_unreported: Arc<AtomicBool>,
}

impl Runtime {
    /// The work goes on whether or not anybody waits for its result.
    pub(crate) fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Receiver<T> {
        let (sender, result) = mpsc::channel();
        self.count(|running| *running += 1);
        let runtime = self.clone();
        thread::spawn(move || {
            let _ = sender.send(work());
            runtime.count(|running| *running -= 1);
        });
        result
    }

    fn count(&self, change: impl FnOnce(&mut usize)) {
        change(&mut self.running.0.lock().unwrap_or_else(PoisonError::into_inner));
        self.running.1.notify_all();
    }
}

impl Engine {
    /// For a program about to end: gives alerts and keychain writes up to `limit` to finish. Those
    /// that do not are picked up by the next program. With none under way it returns at once.
    pub fn finish_guardian_work(&self, limit: Duration) {
        let (running, changed) = &*self.guardian.running;
        let running = running.lock().unwrap_or_else(PoisonError::into_inner);
        drop(changed.wait_timeout_while(running, limit, |running| *running > 0));
    }
}
