//! Copies secrets so that clipboard history skips them, and takes them back afterwards.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use zeroize::Zeroizing;

use crate::uptime;

/// Timed waits stand still during sleep, so the countdown looks at the clock this often.
const TICK: Duration = Duration::from_secs(1);

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
pub enum ClipboardError {
    #[error("The clipboard cannot be reached. Check that a desktop is running and try again.")]
    #[strum(serialize = "clipboard_unavailable")]
    Unavailable,
}

/// The system clipboard. Dropping it clears what it copied.
///
/// On Linux the text is served by this process, so it can be pasted only while the value lives.
#[derive(Default)]
pub struct Clipboard {
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    copied: Mutex<Option<Copied>>,
    changed: Condvar,
}

struct Copied {
    /// Closed along with the copy, since its buffers hold the text too.
    connection: arboard::Clipboard,
    text: Zeroizing<String>,
    deadline: Option<Duration>,
}

impl Clipboard {
    /// Copies `text`, restarting the countdown. Without one it stays until [`Self::clear`].
    pub fn copy(&self, text: &str, clear_after: Option<Duration>) -> Result<(), ClipboardError> {
        let mut copied = self.shared.copied();
        let mut connection = arboard::Clipboard::new().map_err(|_| ClipboardError::Unavailable)?;
        out_of_history(connection.set()).text(text).map_err(|_| ClipboardError::Unavailable)?;
        let deadline = clear_after.map(|delay| uptime::now().saturating_add(delay));
        *copied = Some(Copied { connection, text: Zeroizing::new(text.to_owned()), deadline });
        self.shared.changed.notify_all();
        if let Some(deadline) = deadline {
            let shared = Arc::clone(&self.shared);
            std::thread::spawn(move || shared.count_down(deadline));
        }
        Ok(())
    }

    /// Empties the clipboard, unless something else has been copied since.
    pub fn clear(&self) {
        self.shared.take_back(&mut self.shared.copied());
    }

    /// Blocks until the countdown ends or [`Self::clear`] is called.
    pub fn wait_until_cleared(&self) {
        drop(self.shared.changed.wait_while(self.shared.copied(), |copied| copied.is_some()));
    }
}

impl Drop for Clipboard {
    fn drop(&mut self) {
        self.clear();
    }
}

impl Shared {
    fn copied(&self) -> MutexGuard<'_, Option<Copied>> {
        self.copied.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn count_down(&self, deadline: Duration) {
        let mut copied = self.copied();
        while copied.as_ref().is_some_and(|copied| copied.deadline == Some(deadline)) {
            let left = deadline.saturating_sub(uptime::now());
            if left.is_zero() {
                return self.take_back(&mut copied);
            }
            let woken = self.changed.wait_timeout(copied, left.min(TICK));
            copied = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    fn take_back(&self, copied: &mut Option<Copied>) {
        if let Some(Copied { mut connection, text, .. }) = copied.take()
            && connection.get_text().is_ok_and(|current| Zeroizing::new(current) == text)
        {
            // This fails only once the desktop, and its clipboard with it, is gone.
            let _ = connection.clear();
        }
        self.changed.notify_all();
    }
}

fn out_of_history(set: arboard::Set<'_>) -> arboard::Set<'_> {
    #[cfg(target_os = "linux")]
    return arboard::SetExtLinux::exclude_from_history(set);
    #[cfg(target_os = "macos")]
    return arboard::SetExtApple::exclude_from_history(set);
    #[cfg(windows)]
    return arboard::SetExtWindows::exclude_from_monitoring(set);
}
