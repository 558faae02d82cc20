//! Attached files. Each is sealed once, under its own key, and then only copied.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    sync::Arc,
};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sparekey_crypto::{Bytes, Cipher, Id, Key, TAG_LENGTH, frame, labels, sha256};
use zeroize::Zeroizing;

use crate::{Error, limits, payload::Payload};

/// Fixed, so that changing the vault's cipher does not have to decrypt attachments.
const CIPHER: Cipher = Cipher::Aes256Gcm;
/// So many zeros in a row are not found in sealed bytes by chance.
pub(crate) const BLANK: [u8; 12] = [0; 12];
/// Sync programs and disks leave holes at least this large.
const SAMPLE_EVERY: usize = 64 << 10;

/// What an item knows of a file attached to it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
pub struct Attachment {
    pub id: Id,
    pub name: String,
    #[ts(type = "number")]
    pub size: u64,
}

/// A sealed file's entry in the payload.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Blob {
    pub id: Id,
    key: Bytes,
    pub digest: Bytes,
    pub length: u64,
    #[serde(flatten)]
    unknown: Map<String, Value>,
    #[serde(skip)]
    pub source: Source,
    #[serde(skip)]
    pub condition: Condition,
}

/// What is known of the bytes at a blob's source.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Condition {
    #[default]
    Unchecked,
    Whole,
    Damaged,
}

/// Gets a sealed attachment by its SHA-256. What it returns is checked against that.
pub type FetchAttachment = Arc<dyn Fn(&[u8]) -> io::Result<Vec<u8>> + Send + Sync>;

/// Where a blob's sealed bytes are now.
#[derive(Clone, Default)]
pub(crate) enum Source {
    /// The handle stays valid when a later save replaces the file.
    File(Arc<File>, u64),
    Memory(Arc<Vec<u8>>),
    Remote(FetchAttachment),
    #[default]
    Lost,
}

impl Blob {
    pub fn seal(id: Id, contents: &[u8]) -> Result<Self, Error> {
        if contents.len() as u64 > limits::ATTACHMENT_BYTES {
            return Err(Error::AttachmentTooLarge);
        }
        let key = Key::random();
        let sealed = CIPHER.seal(&key, &context(id), contents);
        Ok(Self {
            id,
            // Plain bytes: a locked page for each of thousands of attachments is more than systems give.
            key: Bytes(key.expose().to_vec()),
            digest: sha256(&sealed).into(),
            length: sealed.len() as u64,
            unknown: Map::new(),
            source: Source::Memory(Arc::new(sealed)),
            condition: Condition::Whole,
        })
    }

    /// The sealed bytes, if they are there and whole.
    pub fn verified_bytes(&self) -> Option<Vec<u8>> {
        let most = limits::ATTACHMENT_BYTES + (CIPHER.nonce_length() + TAG_LENGTH) as u64;
        let mut sealed = Vec::with_capacity(self.length.min(most) as usize);
        self.copy_to(&mut sealed).ok()?;
        (sha256(&sealed) == *self.digest).then_some(sealed)
    }

    pub fn open(&self) -> Option<Zeroizing<Vec<u8>>> {
        CIPHER.open(&Key::from_slice(&self.key)?, &context(self.id), &self.verified_bytes()?).ok()
    }

    /// Brings the sealed bytes of another copy's attachment into memory, checked.
    pub fn load(&mut self) -> Result<(), Error> {
        let sealed = match &self.source {
            Source::Remote(fetch) => self.fetch(fetch).map_err(Error::AttachmentNotFetched)?,
            _ => self
                .verified_bytes()
                .ok_or(Error::Damaged("an attachment in that copy is not whole"))?,
        };
        (self.source, self.condition) = (Source::Memory(Arc::new(sealed)), Condition::Whole);
        Ok(())
    }

    /// Hashes the bytes, and notes and returns whether they are whole.
    pub fn check(&mut self) -> bool {
        // Those in memory were checked on their way in, and a server's will be.
        let is_whole = matches!(self.source, Source::Memory(_) | Source::Remote(_))
            || self.verified_bytes().is_some();
        self.condition = if is_whole { Condition::Whole } else { Condition::Damaged };
        is_whole
    }

    /// Reads a few bytes here and there, so it is quick but can miss damage.
    pub fn looks_blank(&self) -> bool {
        let last = self.length.saturating_sub(BLANK.len() as u64);
        self.ends_blank() || (0..last).step_by(SAMPLE_EVERY).any(|at| self.is_blank_at(at))
    }

    pub fn ends_blank(&self) -> bool {
        self.is_blank_at(self.length.saturating_sub(BLANK.len() as u64))
    }

    fn is_blank_at(&self, at: u64) -> bool {
        let Source::File(file, offset) = &self.source else {
            return matches!(self.source, Source::Lost);
        };
        let (mut file, mut sample) = (&**file, BLANK);
        let read =
            file.seek(SeekFrom::Start(offset + at)).and_then(|_| file.read_exact(&mut sample));
        read.is_ok() && sample == BLANK
    }

    /// Takes the bytes from `copy`, if it has them whole.
    pub fn mend_from(&mut self, copy: &Payload) -> bool {
        let Some(theirs) = copy.blob(self.id) else { return false };
        let mut mended = Self { source: theirs.source.clone(), ..self.clone() };
        mended.load().map(|()| *self = mended).is_ok()
    }

    fn fetch(&self, fetch: &FetchAttachment) -> io::Result<Vec<u8>> {
        let sealed = fetch(&self.digest)?;
        let is_right = sha256(&sealed) == *self.digest && sealed.len() as u64 == self.length;
        is_right.then_some(sealed).ok_or_else(|| io::Error::other("a different file was sent"))
    }

    pub fn copy_to(&self, target: &mut impl Write) -> io::Result<()> {
        let copied = match &self.source {
            Source::Memory(sealed) => return target.write_all(sealed),
            Source::Remote(fetch) => return target.write_all(&self.fetch(fetch)?),
            Source::File(file, offset) => {
                let mut file = &**file;
                file.seek(SeekFrom::Start(*offset))?;
                io::copy(&mut file.take(self.length), target)?
            }
            // One lost file must not make the whole vault unsaveable. It reads as damaged.
            Source::Lost => io::copy(&mut io::repeat(0).take(self.length), target)?,
        };
        if copied == self.length { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    }
}

fn context(id: Id) -> Vec<u8> {
    frame(&[labels::ATTACHMENT.as_bytes(), id.as_bytes()])
}
