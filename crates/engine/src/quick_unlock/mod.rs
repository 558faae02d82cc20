//! Unlocking without the master password, for a limited time and on this computer only.
//!
//! The vault key is sealed in a file under a secret from the keychain, mixed with a PIN or a
//! passkey's output. Neither the password nor a key derived from it is kept.

mod error;
mod record;

use std::path::Path;

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, Id, Key, Profile, SecretText};
use sparekey_platform::passkey_browser::{Ceremony, Credential, PasskeyError};
use sparekey_vault::AuditEvent;
use ts_rs::TS;

use self::error::QuickUnlockError;
use self::record::{Entry, Record};
use crate::{Engine, Error};

const MOST_TRIES: u32 = 5;
const SHORTEST_PIN: usize = 4;
const LONGEST_DAYS: u32 = 90;
const DAY: i64 = 24 * 60 * 60;
const SALT_LENGTH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "QuickUnlockMethod")]
pub enum Method {
    Pin,
    Passkey,
    NoPrompt,
}

/// Why a quick unlock stopped working. It is displayed as the end of a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "camelCase")]
pub enum Ending {
    #[strum(to_string = "its time ran out")]
    Expired,
    #[strum(to_string = "the PIN was wrong five times")]
    WrongPins,
    #[strum(to_string = "the vault's password or keys changed")]
    KeysChanged,
    #[strum(to_string = "its entry in the keychain is gone or no longer fits")]
    EntryLost,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "state", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[ts(rename = "QuickUnlockStatus")]
pub enum Status {
    Off,
    On { method: Method, expires_at: i64 },
    Ended { method: Method, because: String },
}

/// What the user gives in place of the master password.
pub enum Proof {
    Pin(SecretText),
    Passkey(Box<PasskeyProof>),
    NoPrompt,
}

/// The result of a passkey ceremony, which is run without the engine.
pub struct PasskeyProof {
    pub challenge: PasskeyChallenge,
    pub output: Key,
}

/// Which passkey to ask, and for what.
pub struct PasskeyChallenge {
    pub credential: Credential,
    pub salt: Bytes,
}

impl Proof {
    /// Makes a passkey for quick unlock alone, so that its output is no recovery factor.
    pub fn new_passkey(ceremony: Ceremony) -> Result<Self, Error> {
        let salt = Bytes::random(SALT_LENGTH);
        let created = ceremony.create("Sparekey quick unlock", &[], &salt)?;
        let output = created.prf_output.ok_or(PasskeyError::PrfUnsupported)?;
        let challenge = PasskeyChallenge { credential: created.credential, salt };
        Ok(Self::Passkey(Box::new(PasskeyProof { challenge, output })))
    }

    fn method(&self) -> Method {
        match self {
            Self::Pin(_) => Method::Pin,
            Self::Passkey(_) => Method::Passkey,
            Self::NoPrompt => Method::NoPrompt,
        }
    }

    fn key(&self, salt: &[u8]) -> Result<Option<Key>, Error> {
        Ok(match self {
            Self::Pin(pin) => {
                let [stretched, ..] = Profile::Standard.kdf().split_password(pin, salt)?;
                Some(stretched)
            }
            Self::Passkey(proof) => Some(proof.output.clone()),
            Self::NoPrompt => None,
        })
    }
}

impl PasskeyChallenge {
    pub fn answer(self, ceremony: Ceremony) -> Result<Proof, Error> {
        let (_, output) =
            ceremony.evaluate_prf(std::slice::from_ref(&self.credential), &self.salt)?;
        Ok(Proof::Passkey(Box::new(PasskeyProof { challenge: self, output })))
    }
}

impl Engine {
    /// Never prompts for the keychain. It erases a quick unlock that is found to be over.
    pub fn quick_unlock_status(&self, path: &Path) -> Status {
        match self.current_quick_unlock(path).ok().flatten() {
            None => Status::Off,
            Some(Record { method, ended: Some(ending), .. }) => {
                Status::Ended { method, because: ending.to_string() }
            }
            Some(Record { method, expires_at, .. }) => Status::On { method, expires_at },
        }
    }

    /// Replaces any earlier quick unlock of the unlocked vault.
    pub fn enable_quick_unlock(
        &mut self,
        password: &SecretText,
        proof: &Proof,
        days: u32,
    ) -> Result<(), Error> {
        if matches!(proof, Proof::Pin(pin) if pin.expose().chars().count() < SHORTEST_PIN) {
            return Err(QuickUnlockError::PinTooShort.into());
        }
        if !(1..=LONGEST_DAYS).contains(&days) {
            return Err(QuickUnlockError::BadQuickUnlockTime.into());
        }
        self.check_password(password)?;
        let passkey = if let Proof::Passkey(proof) = proof { Some(&proof.challenge) } else { None };
        let key = self.vault()?.key();
        let mut record = Record {
            id: Id::random(),
            vault: key.vault,
            generation: key.generation.id,
            method: proof.method(),
            created_at: self.now(),
            expires_at: self.now() + i64::from(days) * DAY,
            salt: passkey.map_or_else(|| Bytes::random(SALT_LENGTH), |asked| asked.salt.clone()),
            passkey: passkey.map(|asked| asked.credential.clone()),
            sealed_key: Bytes::default(),
            ended: None,
        };
        let entry = Entry { secret: Key::random(), tries: 0 };
        record.seal(&entry, proof.key(&record.salt)?.as_ref(), &key.key);

        let earlier = Record::read(self.home(), record.vault);
        record.write_entry(&*self.keychain, &entry)?;
        self.audit_quick_unlock("quick_unlock_enabled", "Quick unlock was turned on.")
            .and_then(|()| Ok(record.write(self.home()).map_err(QuickUnlockError::from)?))
            .inspect_err(|_| self.forget_entry(&record))?;
        earlier.inspect(|earlier| self.forget_entry(earlier));
        Ok(())
    }

    /// Needs no password, since it only closes a way in.
    pub fn disable_quick_unlock(&mut self) -> Result<(), Error> {
        let Some(record) = Record::read(self.home(), self.vault()?.key().vault) else {
            return Ok(());
        };
        self.forget_entry(&record);
        record.remove(self.home()).map_err(QuickUnlockError::from)?;
        self.audit_quick_unlock("quick_unlock_disabled", "Quick unlock was turned off.")
    }

    pub fn quick_unlock_challenge(&self, path: &Path) -> Result<PasskeyChallenge, Error> {
        let Record { passkey, salt, .. } = self.usable_quick_unlock(path, Method::Passkey)?;
        Ok(PasskeyChallenge { credential: passkey.ok_or(QuickUnlockError::QuickUnlockOff)?, salt })
    }

    pub fn quick_unlock(&mut self, path: &Path, proof: &Proof) -> Result<(), Error> {
        let mut record = self.usable_quick_unlock(path, proof.method())?;
        let Some(mut entry) = record.read_entry(&*self.keychain)? else {
            return Err(self.end(&mut record, Ending::EntryLost).into());
        };
        if entry.tries >= MOST_TRIES {
            return Err(self.end(&mut record, Ending::WrongPins).into());
        }
        if record.method == Method::Pin {
            // Counted before it is judged, so that ending the program buys no extra try.
            entry.tries += 1;
            record.write_entry(&*self.keychain, &entry)?;
        }
        let Some(vault_key) = record.open(&entry, proof.key(&record.salt)?.as_ref()) else {
            return Err(self.refuse(&mut record, MOST_TRIES - entry.tries).into());
        };
        if entry.tries > 0 {
            record.write_entry(&*self.keychain, &Entry { tries: 0, ..entry })?;
        }
        self.unlock_with_key(path, vault_key)
    }

    /// After a rotation. Should it fail, the new generation ends the quick unlock at its next use.
    pub(crate) fn end_quick_unlock(&mut self) {
        if let Ok(vault) = self.vault()
            && let Some(mut record) = Record::read(self.home(), vault.key().vault)
            && record.ended.is_none()
        {
            self.end(&mut record, Ending::KeysChanged);
        }
    }

    fn current_quick_unlock(&self, path: &Path) -> Result<Option<Record>, Error> {
        let (_, sealed) = self.read_sealed(path)?;
        let Some(mut record) = Record::read(self.home(), sealed.header().vault) else {
            return Ok(None);
        };
        // A clock set back must not stretch the time; a day allows for honest corrections.
        let in_time =
            (record.created_at.saturating_sub(DAY)..record.expires_at).contains(&self.now());
        if record.ended.is_none() && record.generation != sealed.header().generation.id {
            self.end(&mut record, Ending::KeysChanged);
        } else if record.ended.is_none() && !in_time {
            self.end(&mut record, Ending::Expired);
        }
        Ok(Some(record))
    }

    fn usable_quick_unlock(&self, path: &Path, method: Method) -> Result<Record, Error> {
        match self.current_quick_unlock(path)? {
            Some(Record { ended: Some(ending), .. }) => {
                Err(QuickUnlockError::QuickUnlockEnded(ending).into())
            }
            Some(record) if record.method == method => Ok(record),
            _ => Err(QuickUnlockError::QuickUnlockOff.into()),
        }
    }

    fn refuse(&self, record: &mut Record, tries_left: u32) -> QuickUnlockError {
        match (record.method, tries_left) {
            (Method::Pin, 0) => self.end(record, Ending::WrongPins),
            (Method::Pin, 1) => QuickUnlockError::WrongPinLastTry,
            (Method::Pin, _) => QuickUnlockError::WrongPin(tries_left),
            (Method::Passkey, _) => QuickUnlockError::WrongQuickPasskey,
            (Method::NoPrompt, _) => self.end(record, Ending::EntryLost),
        }
    }

    /// Erases both halves. Erasing either is enough, so each is tried whatever happens to the other.
    fn end(&self, record: &mut Record, ending: Ending) -> QuickUnlockError {
        self.forget_entry(record);
        (record.sealed_key, record.passkey, record.ended) = (Bytes::default(), None, Some(ending));
        let _ = record.write(self.home()).or_else(|_| record.remove(self.home()));
        QuickUnlockError::QuickUnlockEnded(ending)
    }

    /// An entry without its sealed key is only litter, and not worth a keychain prompt.
    fn forget_entry(&self, record: &Record) {
        if self.keychain.is_ready() {
            let _ = self.keychain.delete(&record.entry_name());
        }
    }

    fn audit_quick_unlock(&mut self, event: &str, text: &str) -> Result<(), Error> {
        let event = AuditEvent::new(self.now(), event, text);
        self.update(|transaction| {
            transaction.record(event);
            Ok(())
        })
    }
}
