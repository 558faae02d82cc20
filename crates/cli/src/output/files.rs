//! Files that hold secrets: private, durable, and never written over another.

use std::{io, path::Path};

use sparekey_engine::vault::private_file;

use crate::error::{CliError, Result};

pub fn write_new_file(path: &Path, contents: &[u8]) -> Result {
    let failed = |cause: io::Error| match cause.kind() {
        io::ErrorKind::AlreadyExists => CliError::FileExists(path.to_owned()),
        _ => CliError::Unwritable(path.to_owned(), cause),
    };
    Ok(private_file::create(path, contents).map_err(failed)?)
}

/// If the output is a file, it must be on the disk before the secrets in it are the only ones.
pub(super) fn sync_standard_output() -> io::Result<()> {
    #[cfg(unix)]
    {
        let file =
            std::fs::File::from(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?);
        if file.metadata()?.is_file() {
            file.sync_all()?;
        }
    }
    Ok(())
}
