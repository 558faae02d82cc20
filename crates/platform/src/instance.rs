//! One running app per settings folder. Later ones hand it their request and leave.

use std::fs::{DirBuilder, File, TryLockError};
use std::io::{self, Read, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::local_socket::{Listener, connect, listen};

const SOCKET: &str = "app.socket";
const LONGEST_REQUEST: u64 = 8192;
const PATIENCE: Duration = Duration::from_secs(10);
const RETRY: Duration = Duration::from_millis(20);

/// The right to be the running app. The system takes it back when the process ends, however it ends.
pub struct Instance {
    _lock: File,
    listener: Listener,
}

impl Instance {
    /// Becomes the running app, or passes `request` to the one that is and returns `None`.
    pub fn claim(folder: &Path, request: &str) -> io::Result<Option<Self>> {
        DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        let lock = File::create(folder.join("app.lock"))?;
        let started = Instant::now();
        loop {
            match lock.try_lock() {
                Ok(()) => return Ok(Some(Self { _lock: lock, listener: listen(folder, SOCKET)? })),
                Err(TryLockError::Error(error)) => return Err(error),
                Err(TryLockError::WouldBlock) => {}
            }
            match connect(folder, SOCKET) {
                Ok(mut running) => return running.write_all(request.as_bytes()).map(|()| None),
                Err(error) if started.elapsed() > PATIENCE => return Err(error),
                // The other one is just starting or just leaving.
                Err(_) => std::thread::sleep(RETRY),
            }
        }
    }

    /// Blocks, calling `on_request` with what each later start asked for.
    pub fn serve(self, on_request: impl Fn(&str)) {
        for caller in self.listener.incoming().flatten() {
            let mut request = String::new();
            if caller.set_read_timeout(Some(PATIENCE)).is_ok()
                && caller.take(LONGEST_REQUEST).read_to_string(&mut request).is_ok()
            {
                on_request(&request);
            }
        }
    }
}
