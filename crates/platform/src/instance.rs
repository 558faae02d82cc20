//! One running app per settings folder. Later ones hand it their request and leave.

use std::fs::{self, DirBuilder, File, Permissions, TryLockError};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const LONGEST_REQUEST: u64 = 8192;
const PATIENCE: Duration = Duration::from_secs(10);
const RETRY: Duration = Duration::from_millis(20);

/// The right to be the running app. The system takes it back when the process ends, however it ends.
pub struct Instance {
    _lock: File,
    listener: UnixListener,
}

impl Instance {
    /// Becomes the running app, or passes `request` to the one that is and returns `None`.
    pub fn claim(folder: &Path, request: &str) -> io::Result<Option<Self>> {
        DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        let lock = File::create(folder.join("app.lock"))?;
        let handle = File::open(folder)?;
        // A socket's address holds about 100 bytes, which the folder's own path may exceed.
        let socket = if cfg!(target_os = "linux") {
            PathBuf::from(format!("/proc/self/fd/{}/app.socket", handle.as_raw_fd()))
        } else {
            folder.join("app.socket")
        };
        let started = Instant::now();
        loop {
            match lock.try_lock() {
                Ok(()) => return Ok(Some(Self { _lock: lock, listener: listen(&socket)? })),
                Err(TryLockError::Error(error)) => return Err(error),
                Err(TryLockError::WouldBlock) => {}
            }
            match UnixStream::connect(&socket) {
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

fn listen(socket: &Path) -> io::Result<UnixListener> {
    // Left by an earlier run. If it cannot be removed, binding says why.
    let _ = fs::remove_file(socket);
    let listener = UnixListener::bind(socket)?;
    fs::set_permissions(socket, Permissions::from_mode(0o600))?;
    Ok(listener)
}
