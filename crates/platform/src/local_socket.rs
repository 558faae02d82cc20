//! Sockets that live in a folder, for programs of the same user.

#[cfg(unix)]
pub use std::os::unix::net::{UnixListener as Listener, UnixStream as Stream};
use std::path::Path;
use std::{fs, io};

#[cfg(windows)]
pub use uds_windows::{UnixListener as Listener, UnixStream as Stream};

/// Makes the folder if need be, and shuts other users out of it. On Windows it inherits the
/// permissions of the user's own data folder.
pub fn make_private(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    restrict(folder, 0o700)
}

/// Takes the place of a socket left by an earlier run.
pub fn listen(folder: &Path, name: &str) -> io::Result<Listener> {
    // If it cannot be removed, binding says why.
    let _ = fs::remove_file(folder.join(name));
    let listener = at_address(folder, name, |address| Listener::bind(address))?;
    restrict(&folder.join(name), 0o600)?;
    Ok(listener)
}

pub fn connect(folder: &Path, name: &str) -> io::Result<Stream> {
    at_address(folder, name, |address| Stream::connect(address))
}

/// A socket's address holds about 100 bytes, which the folder's own path may exceed.
#[cfg(target_os = "linux")]
fn at_address<T>(folder: &Path, name: &str, open: fn(&Path) -> io::Result<T>) -> io::Result<T> {
    use std::os::fd::AsRawFd;

    let handle = fs::File::open(folder)?;
    open(format!("/proc/self/fd/{}/{name}", handle.as_raw_fd()).as_ref())
}

#[cfg(not(target_os = "linux"))]
fn at_address<T>(folder: &Path, name: &str, open: fn(&Path) -> io::Result<T>) -> io::Result<T> {
    open(&folder.join(name))
}

#[cfg(unix)]
fn restrict(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(mode))
}

#[cfg(windows)]
fn restrict(_: &Path, _: u32) -> io::Result<()> {
    Ok(())
}
