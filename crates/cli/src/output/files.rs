//! Files that hold secrets: private, durable, and never written over another.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::Path,
};

use crate::error::{CliError, Result};

pub fn write_new_file(path: &Path, contents: &[u8]) -> Result {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let failed = |cause: io::Error| match cause.kind() {
        io::ErrorKind::AlreadyExists => CliError::FileExists(path.to_owned()),
        _ => CliError::Unwritable(path.to_owned(), cause),
    };
    let mut file = options.write(true).create_new(true).open(path).map_err(failed)?;
    let written = file.write_all(contents).and_then(|()| file.sync_all());
    if written.is_err() {
        let _ = fs::remove_file(path);
    }
    Ok(written.map_err(failed)?)
}

/// If the output is a file, it must be on the disk before the secrets in it are the only ones.
pub(super) fn sync_standard_output() -> io::Result<()> {
    #[cfg(unix)]
    {
        let file = File::from(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?);
        if file.metadata()?.is_file() {
            file.sync_all()?;
        }
    }
    Ok(())
}
