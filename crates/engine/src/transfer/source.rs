//! Reads the file to be imported.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use sparekey_recovery::qr;
use sparekey_transfer::{Format, Import, MAX_FILE_BYTES, Options};
use zeroize::Zeroizing;

use super::error::TransferError;
use crate::Error;

const PICTURE_SIGNATURES: [&[u8]; 2] = [b"\x89PNG\r\n", b"\xff\xd8\xff"];

/// A file that has been read and understood.
pub struct Source {
    pub(super) path: PathBuf,
    pub(super) import: Import,
}

/// `now` dates the items that come without a date.
pub fn read_file(path: &Path, options: &Options, now: i64) -> Result<Source, Error> {
    let bytes = read_bounded(path)?;
    let is_picture = PICTURE_SIGNATURES.iter().any(|signature| bytes.starts_with(signature));
    let import =
        if is_picture { read_picture(&bytes, now)? } else { Import::read(&bytes, options, now)? };
    Ok(Source { path: std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), import })
}

/// For [`Options::key_file`].
pub fn read_key_file(path: &Path) -> Result<Zeroizing<Vec<u8>>, Error> {
    read_bounded(path)
}

fn read_picture(picture: &[u8], now: i64) -> Result<Import, Error> {
    let codes = qr::read(picture)?;
    let lines =
        Zeroizing::new(codes.iter().map(|code| code.expose()).collect::<Vec<_>>().join("\n"));
    if !lines.to_ascii_lowercase().contains("otpauth") {
        return Err(TransferError::OtherQrCode.into());
    }
    Ok(Import::read(
        lines.as_bytes(),
        &Options { format: Some(Format::Otpauth), ..Options::default() },
        now,
    )?)
}

fn read_bounded(path: &Path) -> Result<Zeroizing<Vec<u8>>, Error> {
    let unreadable = |cause| TransferError::Unreadable(path.to_owned(), cause);
    let file = File::open(path).map_err(unreadable)?;
    let mut size = file.metadata().map_err(unreadable)?.len();
    let mut bytes = Zeroizing::new(Vec::new());
    if size <= MAX_FILE_BYTES {
        // Sized up front, so that growing leaves no unwiped copy behind.
        bytes.reserve_exact(size as usize + 1);
        size = file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64;
    }
    if size > MAX_FILE_BYTES { Err(sparekey_transfer::Error::TooLarge.into()) } else { Ok(bytes) }
}
