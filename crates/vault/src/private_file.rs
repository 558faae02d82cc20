//! Files and folders that only this user can read.

use std::{
    fs::{self, DirBuilder, File, OpenOptions},
    io::{self, Read, Write},
    path::Path,
};

use sparekey_crypto::Id;

/// Fails if there is a file already. A failed write leaves none: half would look like the whole.
pub fn create(path: &Path, contents: &[u8]) -> io::Result<()> {
    create_by(path, |file| file.write_all(contents).and_then(|()| file.sync_all()))
}

fn create_by(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let written = fill(&mut options().create_new(true).open(path)?);
    written.inspect_err(|_| drop(fs::remove_file(path)))
}

/// For a place that the user chose. A file that is there stays until the new one is whole and on
/// the disk, and the new contents, which may be secret, are not written under any other name.
pub fn overwrite(path: &Path, mut contents: impl Read) -> io::Result<()> {
    let path = match path.metadata() {
        // A pipe or a device: the user is passing the contents on without storing them.
        Ok(found) if !found.is_file() => {
            return io::copy(&mut contents, &mut OpenOptions::new().write(true).open(path)?)
                .map(drop);
        }
        _ => crate::store::resolve_links(path),
    };
    let fill =
        move |file: &mut File| io::copy(&mut { contents }, file).and_then(|_| file.sync_all());
    let spare =
        |ending| path.with_added_extension(format!("{}.{ending}", &Id::random().to_string()[..8]));
    #[cfg(target_os = "linux")]
    if let Some(mut file) = unnamed::create_beside(&path) {
        fill(&mut file)?;
        unnamed::put_at(&file, &path, &spare("new"))?;
        return sync_folder_of(&path);
    }
    overwrite_by_stepping_aside(&path, &spare("old"), fill)
}

/// Where files cannot be unnamed, as on FAT. A crash leaves the old file at `aside`.
fn overwrite_by_stepping_aside(
    path: &Path,
    aside: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let is_taken = path.exists();
    if is_taken {
        fs::rename(path, aside)?;
    }
    let written = create_by(path, fill).and_then(|()| sync_folder_of(path));
    match written {
        Ok(()) if is_taken => fs::remove_file(aside),
        Err(cause) if is_taken => fs::rename(aside, path).and(Err(cause)),
        written => written,
    }
}

/// Files that vanish with the process until they are given a name.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::{fs, fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub fn create_beside(path: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(path.parent()?, flags, Mode::RUSR | Mode::WUSR).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    /// A link cannot replace a file, so the whole new one has the name `spare` for an instant.
    pub fn put_at(file: &File, path: &Path, spare: &Path) -> io::Result<()> {
        let link = |name| linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW);
        if !path.exists() {
            return Ok(link(path)?);
        }
        link(spare)?;
        fs::rename(spare, path).inspect_err(|_| drop(fs::remove_file(spare)))
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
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

/// Makes a new or changed name durable.
pub fn sync_folder_of(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    // Windows cannot open a folder as a file, and some network file systems cannot sync one.
    let Some(folder) = path.parent().filter(|_| cfg!(unix)) else { return Ok(()) };
    match File::open(folder)?.sync_all() {
        Err(cause) if matches!(cause.kind(), InvalidInput | Unsupported) => Ok(()),
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_stepped_aside_comes_back_unless_the_new_one_is_whole() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let (path, aside) = (folder.path().join("kit"), folder.path().join("aside"));
        fs::write(&path, "old")?;
        let half =
            |file: &mut File| file.write_all(b"n").and(Err(io::ErrorKind::StorageFull.into()));
        assert!(overwrite_by_stepping_aside(&path, &aside, half).is_err());
        assert_eq!((fs::read_to_string(&path)?, aside.exists()), ("old".into(), false));
        overwrite_by_stepping_aside(&path, &aside, |file| file.write_all(b"new"))?;
        assert_eq!((fs::read_to_string(&path)?, aside.exists()), ("new".into(), false));
        Ok(())
    }
}
