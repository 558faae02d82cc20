//! Finds a file's format from its content, opens its layers, and hands it to that format's reader.

use serde_json::Value;
use sparekey_crypto::sealed;

use super::{
    Batch, Format, Options, aegis, apm, bitwarden, csv, cxf, dashlane, enpass, keepass, keeper,
    onepassword, otpauth, proton, sparekey,
};
use crate::error::{Error, Result};
use crate::input::archive::{Archive, file_name, folder_of};
use crate::input::json;
use crate::input::text;
use crate::unlock::{self, kdbx, openpgp};

/// An archive, inside a PGP message, inside an archive, is as deep as any real export goes.
const MAX_LAYERS: usize = 4;

pub(super) struct Reader<'a> {
    pub options: &'a Options,
    pub batch: Batch,
    pub was_encrypted: bool,
    pub guessed_encoding: Option<&'static str>,
}

impl<'a> Reader<'a> {
    pub fn read(&mut self, bytes: &[u8], layer: usize) -> Result<Format> {
        if layer >= MAX_LAYERS {
            return Err(Error::TooDeep);
        }
        if bytes.starts_with(kdbx::MAGIC) {
            let password = self.password().ok();
            let key_file = self.options.key_file.as_deref().map(|key| &key[..]);
            let database = kdbx::open(bytes, password, key_file, &self.batch.unpacking)?;
            keepass::read_database(database, &mut self.batch).map(|()| Format::Kdbx)
        } else if bytes.starts_with(unlock::apm::MAGIC) {
            self.apm_vault(bytes)
        } else if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
            self.archive(&mut Archive::open(bytes, self.batch.unpacking.clone())?, layer)
        } else if openpgp::is_message(bytes) {
            let plain = openpgp::open(bytes, self.password()?, &self.batch.unpacking)?;
            self.read(&plain, layer + 1)
        } else if bytes.starts_with(b"SPAREKEY") {
            Err(Error::Unsupported(
                "This is a Sparekey vault, not an export. Open it, or merge it into this one.",
            ))
        } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            Err(SPREADSHEET)
        } else if let Some(format) = self.sealed(bytes)? {
            Ok(format)
        } else {
            self.text(bytes)
        }
    }

    fn password(&mut self) -> Result<&'a str> {
        self.was_encrypted = true;
        self.options.password.as_ref().map(|password| password.expose()).ok_or(Error::NeedsPassword)
    }

    fn apm_vault(&mut self, bytes: &[u8]) -> Result<Format> {
        let vault = unlock::apm::Vault::parse(bytes)?;
        let plain = vault.open(self.password()?)?;
        if vault.exposes_recovery_key() {
            self.batch.warn(
                "This APM file carries its own recovery key in readable form, so anyone with a copy \
                 can open it. Delete every copy, and change the passwords that matter most.",
            );
        }
        apm::read(&json::parse(&plain)?, &mut self.batch).map(|()| Format::ApmVault)
    }

    /// Our sealed export and APM's have no signature: they are known only by opening.
    fn sealed(&mut self, bytes: &[u8]) -> Result<Option<Format>> {
        let Some(password) =
            self.options.password.as_ref().filter(|_| str::from_utf8(bytes).is_err())
        else {
            return if text::is_binary(bytes) {
                Err(Error::UnrecognisedOrSealed)
            } else {
                Ok(None)
            };
        };
        let opened = match sealed::open(password, bytes) {
            Ok(plain) => Some(plain),
            Err(error @ sparekey_crypto::Error::OutOfMemory(_)) => return Err(error.into()),
            Err(_) => unlock::apm::open_export(bytes, password.expose())?,
        };
        let Some(plain) = opened else {
            return if text::is_binary(bytes) {
                Err(Error::WrongPasswordOrUnrecognised)
            } else {
                Ok(None)
            };
        };
        self.was_encrypted = true;
        Ok(Some(match self.json(&json::parse(&plain)?)? {
            Format::Sparekey => Format::Sealed,
            Format::ApmJson => Format::ApmEncrypted,
            other => other,
        }))
    }

    fn text(&mut self, bytes: &[u8]) -> Result<Format> {
        let decoded = self.decode(bytes)?;
        let text = decoded.as_str();
        match text.trim_start().as_bytes() {
            [] => Err(Error::Empty),
            _ if otpauth::matches(text) => {
                otpauth::read(text, &mut self.batch).map(|()| Format::Otpauth)
            }
            _ if json::looks_like(text) => self.json(&json::parse(text.as_bytes())?),
            [b'<', b'?' | b'!' | b'K' | b'd' | b'p', ..] => {
                keepass::read_xml(text, &mut self.batch).map(|()| Format::KeepassXml)
            }
            _ => csv::read(text, self.options, &mut self.batch),
        }
    }

    fn decode(&mut self, bytes: &[u8]) -> Result<text::Text> {
        let decoded = text::decode(bytes, self.options.encoding.as_deref())?;
        if let Some(text::Guess { encoding, line }) = decoded.guess {
            self.guessed_encoding = Some(encoding);
            self.batch.warn(format!(
                "The file is not UTF-8, and was read as {encoding}. If letters look wrong (the first \
                 is on line {line}), choose another text encoding: passwords depend on it too."
            ));
        }
        Ok(decoded)
    }

    fn json(&mut self, file: &Value) -> Result<Format> {
        if bitwarden::is_encrypted(file) {
            bitwarden::check_portable(file)?;
            let plain = unlock::bitwarden::open(file, self.password()?)?;
            return bitwarden::read(&json::parse(&plain)?, None, &mut self.batch)
                .map(|()| Format::BitwardenEncrypted);
        }
        if aegis::matches(file) && file["db"].is_string() {
            let plain = unlock::aegis::open(file, self.password()?)?;
            return aegis::read(&json::parse(&plain)?, &mut self.batch).map(|()| Format::Aegis);
        }
        type Read = fn(&Value, &mut Batch) -> Result<()>;
        type Matches = fn(&Value) -> bool;
        let readers: [(Format, Matches, Read); 10] = [
            (Format::Sparekey, sparekey::matches, sparekey::read),
            (Format::Aegis, aegis::matches, |file, batch| aegis::read(&file["db"], batch)),
            (Format::OnePasswordPux, onepassword::matches, |file, batch| {
                onepassword::read(file, None, batch)
            }),
            (Format::ProtonJson, proton::matches, |file, batch| proton::read(file, None, batch)),
            (Format::Cxf, cxf::matches, cxf::read),
            (Format::EnpassJson, enpass::matches, enpass::read),
            (Format::BitwardenJson, bitwarden::matches, |file, batch| {
                bitwarden::read(file, None, batch)
            }),
            (Format::KeeperJson, keeper::matches, keeper::read),
            (Format::DashlaneJson, dashlane::matches, dashlane::read),
            (Format::ApmJson, apm::matches, apm::read),
        ];
        let (format, _, read) =
            readers.iter().find(|(_, matches, _)| matches(file)).ok_or(Error::Unrecognised)?;
        read(file, &mut self.batch).map(|()| *format)
    }

    fn archive(&mut self, archive: &mut Archive, layer: usize) -> Result<Format> {
        if archive.find("[Content_Types].xml").or_else(|| archive.find("content.xml")).is_some() {
            return Err(SPREADSHEET);
        }
        let names = ["export.data", "data.json", "data.pgp"];
        let main = names
            .iter()
            .filter_map(|name| archive.find(name))
            .min_by_key(|path| folder_of(path).len());
        let format = match main {
            Some(path) => self.with_attachments(archive, &path)?,
            None => self.loose_files(archive, layer)?,
        };
        for path in archive.unused() {
            self.batch.warn(format!(
                "The file “{path}” in the archive belongs to no item, and was left out."
            ));
        }
        Ok(format)
    }

    fn with_attachments(&mut self, archive: &mut Archive, path: &str) -> Result<Format> {
        let mut data = archive.read(path)?;
        if openpgp::is_message(&data) {
            data = openpgp::open(&data, self.password()?, &self.batch.unpacking)?;
        }
        let file = json::parse(self.decode(&data)?.as_str().as_bytes())?;
        let folder = folder_of(path);
        let files = format!("{folder}files/");
        if onepassword::matches(&file) {
            archive.ignore(&format!("{folder}export.attributes"));
            onepassword::read(&file, Some((archive, &files)), &mut self.batch)?;
            Ok(Format::OnePasswordPux)
        } else if proton::matches(&file) {
            let passphrase = self.options.password.as_ref().map(|password| password.expose());
            proton::read(&file, Some((archive, &files, passphrase)), &mut self.batch)
                .map(|()| Format::ProtonZip)
        } else if bitwarden::matches(&file) && !bitwarden::is_encrypted(&file) {
            let attachments = Some((archive, &*format!("{folder}attachments/")));
            bitwarden::read(&file, attachments, &mut self.batch).map(|()| Format::BitwardenZip)
        } else {
            self.json(&file)
        }
    }

    /// Dashlane's several tables, or any export that somebody zipped.
    fn loose_files(&mut self, archive: &mut Archive, layer: usize) -> Result<Format> {
        let endings = [".csv", ".json", ".xml", ".kdbx", ".1pux", ".zip", ".pgp"];
        let mut format = None;
        for path in archive.unused() {
            let name = file_name(&path).to_lowercase();
            if !endings.iter().any(|ending| name.ends_with(ending)) {
                continue;
            }
            match self.read(&archive.read(&path)?, layer + 1) {
                Ok(found) => format = format.or(Some(found)),
                Err(Error::Empty) => {}
                Err(Error::Unrecognised) => self.batch.warn(format!(
                    "The file “{path}” in the archive is no export that Sparekey knows, and was left out."
                )),
                Err(error) => return Err(error),
            }
            if self.batch.table.take().is_some_and(|table| !table.is_clear) {
                return Err(Error::Unsupported(
                    "A table in this archive has columns that Sparekey does not know. Unpack the \
                     archive and import its files one by one.",
                ));
            }
        }
        format.ok_or(Error::Unrecognised)
    }
}

const SPREADSHEET: Error = Error::Unsupported(
    "This is a spreadsheet or office document. Save it as CSV (UTF-8), and import that.",
);
