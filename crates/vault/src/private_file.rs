//! Files and folders that only this user can read.

use std::{
    fs::{self, DirBuilder, File, OpenOptions},
    io::{self, Read, Write},
    path::Path,
};

/// Fails if there is a file already. A failed write leaves none: half would look like the whole.
pub fn create(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut file = options().create_new(true).open(path)?;
    let written = file.write_all(contents).and_then(|()| file.sync_all());
    written.inspect_err(|_| drop(fs::remove_file(path)))
}

/// Writes in place, so that no second copy of a secret is ever on the disk.
pub fn overwrite(path: &Path, mut contents: impl Read) -> io::Result<()> {
    let mut file = options().create(true).truncate(true).open(path)?;
    // For a file that was already there. A USB stick's file system may have no permissions.
    #[cfg(unix)]
    if file.metadata()?.is_file() {
        let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600));
    }
    io::copy(&mut contents, &mut file)?;
    file.sync_all()
}

/// A reader sees the old file or the new one, whole. A power cut may lose the change.
pub fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    replace_by(path, |file| file.write_all(contents))
}

pub fn replace_durably(path: &Path, contents: &[u8]) -> io::Result<()> {
    replace_by(path, |file| file.write_all(contents).and_then(|()| file.sync_all()))?;
    sync_folder_of(path)
}

fn replace_by(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    create_folder(path.parent().unwrap_or(path))?;
    let temporary = path.with_extension(format!("{}.new", std::process::id()));
    let mut file = options().create(true).truncate(true).open(&temporary)?;
    let replaced = write(&mut file).and_then(|()| fs::rename(&temporary, path));
    replaced.inspect_err(|_| drop(fs::remove_file(&temporary)))
}

pub(crate) fn options() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.write(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

pub(crate) fn create_folder(folder: &Path) -> io::Result<()> {
    let missing: Vec<&Path> = folder.ancestors().take_while(|above| !above.exists()).collect();
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)?;
    missing.into_iter().try_for_each(sync_folder_of)
}

pub(crate) fn sync_folder_of(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    // Windows cannot open a folder as a file, and some network file systems cannot sync one.
    let Some(folder) = path.parent().filter(|_| cfg!(unix)) else { return Ok(()) };
    match File::open(folder)?.sync_all() {
        Err(cause) if matches!(cause.kind(), InvalidInput | Unsupported) => Ok(()),
        outcome => outcome,
    }
}
