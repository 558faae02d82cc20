//! Reading a vault file: first what needs no key, then the rest.

use std::{
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    path::Path,
    sync::Arc,
};

use sparekey_crypto::Key;

use super::{
    Header, VaultKey,
    layout::{self, Layout, MAGIC, PREAMBLE_LENGTH, VERSION, VERSION_FIELD},
};
use crate::{
    Error, FetchAttachment,
    attachment::{BLANK, Source},
    limits,
    payload::Payload,
};

/// A vault file that is whole as far as can be told without a key. Its header is not yet
/// authenticated.
#[derive(Clone)]
pub struct SealedVault {
    /// Where the attachments are.
    origin: Origin,
    layout: Layout,
    /// Everything before the attachments.
    bytes: Vec<u8>,
    header: Header,
}

#[derive(Clone)]
enum Origin {
    File(Arc<File>),
    Remote(FetchAttachment),
}

/// A vault file's authenticated contents.
#[derive(Clone)]
pub(crate) struct Opened {
    pub header: Header,
    pub payload: Payload,
    pub key: VaultKey,
}

impl SealedVault {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let unreadable = |cause: io::Error| match cause.kind() {
            io::ErrorKind::NotFound => Error::VaultMissing(path.to_owned()),
            io::ErrorKind::UnexpectedEof => Error::Damaged("it is cut short"),
            _ => Error::disk("read", path)(cause),
        };
        // Opening a pipe would wait for ever.
        if !fs::metadata(path).map_err(unreadable)?.is_file() {
            return Err(Error::NotAVault);
        }
        let file = Arc::new(File::open(path).map_err(unreadable)?);
        let length = file.metadata().map_err(unreadable)?.len();
        Self::parse(&*file, |_| length, Origin::File(Arc::clone(&file)), unreadable)
    }

    /// A file up to its attachments, as a server holds it: see [`SealedVault::start`].
    pub fn from_start(start: &[u8], fetch: FetchAttachment) -> Result<Self, Error> {
        let length = |layout: Layout| start.len() as u64 + layout.attachments;
        Self::parse(start, length, Origin::Remote(fetch), |_| Error::Damaged("it is cut short"))
    }

    fn parse(
        mut file: impl Read,
        length: impl Fn(Layout) -> u64,
        origin: Origin,
        unreadable: impl Fn(io::Error) -> Error + Copy,
    ) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        file.by_ref().take(PREAMBLE_LENGTH as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        if !bytes.starts_with(MAGIC) {
            return Err(Error::NotAVault);
        }
        let preamble = bytes.first_chunk().ok_or(Error::Damaged("it is cut short"))?;
        let layout = Layout::parse(preamble);
        let version =
            u16::from_be_bytes([bytes[VERSION_FIELD.start], bytes[VERSION_FIELD.start + 1]]);

        // A later version may be laid out differently. A file that checks out as this version in
        // all but that number has a damaged number.
        bytes[VERSION_FIELD].copy_from_slice(&VERSION.to_be_bytes());
        let whole = check_lengths(layout, length(layout)).and_then(|()| {
            bytes.resize(layout.checksum().end, 0);
            file.read_exact(&mut bytes[PREAMBLE_LENGTH..]).map_err(unreadable)?;
            let matches = bytes[layout.checksum()] == layout::checksum(&bytes[..layout.mac().end]);
            matches.then_some(()).ok_or(Error::Damaged("its checksum does not match"))
        });
        match whole {
            Err(_) if version > VERSION => return Err(Error::NewerFormat(version)),
            Ok(()) if version != VERSION => return Err(Error::Damaged("its version is garbled")),
            whole => whole?,
        }
        let header = serde_json::from_slice(&bytes[layout.header()])
            .map_err(|_| Error::Damaged("its header is unreadable"))?;
        Ok(Self { origin, layout, bytes, header })
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Everything before the attachments.
    pub fn start(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether a run of zeros stands where attachments should be. It needs no key, and reads them all.
    pub fn has_blank_attachments(&self) -> bool {
        const PIECE: u64 = (BLANK.len() as u64) << 16;
        let Origin::File(file) = &self.origin else { return false };
        let mut piece = Vec::new();
        (self.bytes.len() as u64..self.layout.file_length()).step_by(PIECE as usize).any(|at| {
            let mut file = &**file;
            piece.clear();
            let read = file
                .seek(SeekFrom::Start(at))
                .and_then(|_| file.take(PIECE).read_to_end(&mut piece));
            read.is_ok() && piece.as_chunks().0.contains(&BLANK)
        })
    }

    /// Whether this is the key of this file, and the file is as it was saved.
    pub fn is_authentic(&self, vault_key: &Key) -> bool {
        let signed = &self.bytes[..self.layout.payload().end];
        self.header.file_key(vault_key).verifies(signed, &self.bytes[self.layout.mac()])
    }

    pub(crate) fn open(mut self, vault_key: Key) -> Result<Opened, Error> {
        if !self.is_authentic(&vault_key) {
            return Err(Error::Tampered);
        }
        let (header, sealed) = (self.header, &mut self.bytes[self.layout.payload()]);
        let json = header.cipher.open_in_place(&header.payload_key(&vault_key), &[], sealed);
        let parsed = Payload::from_json(json.map_err(|_| Error::Tampered)?);
        sealed.fill(0);
        zeroize::optimization_barrier(sealed);
        let mut payload = parsed.ok_or(Error::Damaged("its contents are unreadable"))?;

        let mut offset = self.bytes.len() as u64;
        for blob in &mut payload.attachments {
            blob.source = match &self.origin {
                Origin::File(file) => Source::File(Arc::clone(file), offset),
                Origin::Remote(fetch) => Source::Remote(Arc::clone(fetch)),
            };
            offset = offset.saturating_add(blob.length);
        }
        if offset != self.layout.file_length() {
            return Err(Error::Damaged("its attachments do not add up"));
        }
        let key = VaultKey { vault: header.vault, generation: header.generation, key: vault_key };
        Ok(Opened { header, payload, key })
    }
}

fn check_lengths(layout: Layout, actual: u64) -> Result<(), Error> {
    if actual > limits::VAULT_BYTES {
        Err(Error::VaultTooLarge)
    } else if layout.file_length() != actual || layout.has_oversized_header() {
        Err(Error::Damaged("it is not the length it should be"))
    } else {
        Ok(())
    }
}

impl Header {
    /// Reads only the start of the file, so it says nothing of whether the rest is whole.
    pub fn peek(path: &Path) -> Option<Self> {
        // Opening a pipe would wait for ever.
        let mut file = path.is_file().then(|| File::open(path).ok())??;
        read_header(&mut file).map(|(header, _)| header)
    }
}

fn read_header(file: &mut File) -> Option<(Header, Layout)> {
    let mut preamble = [0; PREAMBLE_LENGTH];
    file.read_exact(&mut preamble).ok()?;
    let layout = Some(Layout::parse(&preamble)).filter(|layout| !layout.has_oversized_header())?;
    let mut json = vec![0; layout.header().len()];
    file.read_exact(&mut json).ok()?;
    Some((serde_json::from_slice(&json).ok()?, layout))
}

/// Whether the file at `path` is still the save that wrote `header`. Reads only its start.
pub(crate) fn is_same_save(path: &Path, header: &Header) -> bool {
    let current_header = || {
        let mut file = File::open(path).ok()?;
        let (header, layout) = read_header(&mut file)?;
        check_lengths(layout, file.metadata().ok()?.len()).ok().map(|()| header)
    };
    current_header().is_some_and(|current| current.save_salt == header.save_salt)
}
