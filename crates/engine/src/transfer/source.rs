//! Reads the file to be imported.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use sparekey_recovery::qr::{self, QrError};
use sparekey_transfer::{
    Error::{OutOfMemory, TooLarge},
    Format, Import, MAX_FILE_BYTES, Options,
};
use zeroize::Zeroizing;

use super::error::TransferError;
use crate::Error;

const PICTURE_SIGNATURES: [&[u8]; 2] = [b"\x89PNG\r\n", b"\xff\xd8\xff"];
const SIGNATURE_LENGTH: u64 = 8;

/// A file that has been read and understood.
pub struct Source {
    pub(super) path: PathBuf,
    pub(super) import: Import,
}

/// `now` dates the items that come without a date.
pub fn read_file(path: &Path, options: &Options, now: i64) -> Result<Source, Error> {
    let bytes = read_bounded(path, |start| {
        if is_picture(start) {
            (qr::MAX_FILE_BYTES, QrError::PictureTooLarge.into())
        } else {
            usual_limit(start)
        }
    })?;
    let import = if is_picture(&bytes) {
        read_picture(&bytes, now)?
    } else {
        Import::read(&bytes, options, now)?
    };
    Ok(Source { path: std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), import })
}

/// For [`Options::key_file`].
pub fn read_key_file(path: &Path) -> Result<Zeroizing<Vec<u8>>, Error> {
    read_bounded(path, usual_limit)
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

fn is_picture(start: &[u8]) -> bool {
    PICTURE_SIGNATURES.iter().any(|signature| start.starts_with(signature))
}

fn usual_limit(_: &[u8]) -> (u64, Error) {
    (MAX_FILE_BYTES, TooLarge.into())
}

/// `limit` gives the most that a file with this start may hold, and the refusal beyond that.
fn read_bounded(
    path: &Path,
    limit: fn(&[u8]) -> (u64, Error),
) -> Result<Zeroizing<Vec<u8>>, Error> {
    let unreadable = |cause| TransferError::Unreadable(path.to_owned(), cause);
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    let mut bytes = Zeroizing::new(Vec::new());
    let start = (&file).take(SIGNATURE_LENGTH).read_to_end(&mut bytes).map_err(unreadable)?;
    let (most, too_large) = limit(&bytes);
    if size > most {
        return Err(too_large);
    }
    // Sized up front, so that growing leaves no unwiped copy behind.
    bytes.try_reserve_exact(size as usize + 1).map_err(|_| OutOfMemory)?;
    file.take(most + 1 - start as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > most { Err(too_large) } else { Ok(bytes) }
}
