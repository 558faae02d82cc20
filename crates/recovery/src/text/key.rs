//! The recovery key: seven groups of six and a check group, or 32 bytes in hex.

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Key, SecretText};
use zeroize::Zeroizing;

use super::{Half, Share, alphabet};
use crate::Error;

const GROUP: usize = 6;
const GROUPS: usize = 7;
const LENGTH: usize = GROUP * GROUPS;
const HEX_LENGTH: usize = 2 * Key::LENGTH;
const HEX_GROUP: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum KeyForm {
    #[default]
    Groups,
    Hex,
}

/// Either form as 32 bytes, which is what the halves split. Each group of six is a 32-bit number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecoveryKey {
    pub(super) form: KeyForm,
    pub(super) packed: Key,
}

impl RecoveryKey {
    pub(crate) fn generate(form: KeyForm) -> Self {
        match form {
            KeyForm::Groups => Self::from_digits(&alphabet::random_digits(LENGTH)),
            KeyForm::Hex => Self { form, packed: Key::random() },
        }
    }

    /// Quick, so it can run as the user types: [`Error::Unfinished`] means "so far so good".
    pub fn parse(typed: &SecretText) -> Result<Self, Error> {
        let found = Share::parse(typed).map(|_| "a trustee's share");
        if let Ok(found) = found.or_else(|_| Half::parse(typed).map(|_| "half of a key")) {
            return Err(Error::WrongPaper { found, wanted: "the recovery key" });
        }
        let normalised = alphabet::normalise(typed);
        // Only its length or a 0 or 1 tells hex from groups that happen to be all hex digits.
        let is_hex = normalised.chars().all(|character| character.is_ascii_hexdigit());
        if is_hex && (normalised.len() > LENGTH + GROUPS || normalised.contains(['0', '1'])) {
            return Self::parse_hex(&normalised);
        }
        if normalised.len() == HEX_LENGTH
            && let Some(place) = normalised.find(|character: char| !character.is_ascii_hexdigit())
        {
            return Err(Error::Typo(place / HEX_GROUP + 1));
        }
        Self::parse_groups(&normalised).map_err(|error| match (&error, misshapen_group(typed)) {
            (Error::Unfinished { .. } | Error::TooLong { .. }, Some(group)) => Error::Typo(group),
            _ => error,
        })
    }

    fn parse_hex(normalised: &str) -> Result<Self, Error> {
        alphabet::expect_length(normalised.len(), HEX_LENGTH)?;
        let bytes = Zeroizing::new(hex::decode(normalised).map_err(|_| Error::Garbled)?);
        Ok(Self { form: KeyForm::Hex, packed: Key::from_slice(&bytes).ok_or(Error::Garbled)? })
    }

    fn parse_groups(normalised: &str) -> Result<Self, Error> {
        let digits = alphabet::digits(normalised, |place| place.min(LENGTH) / GROUP + 1)?;
        let needed = if digits.len() > LENGTH { LENGTH + GROUPS } else { LENGTH };
        alphabet::expect_length(digits.len(), needed)?;
        let (key, checks) = digits.split_at(LENGTH);
        match checks.iter().zip(check_group(key)).position(|(typed, right)| *typed != right) {
            Some(place) => Err(Error::KeyTypo(place + 1)),
            None => Ok(Self::from_digits(key)),
        }
    }

    fn from_digits(digits: &[u8]) -> Self {
        let mut bytes = Zeroizing::new(vec![0; Key::LENGTH]);
        for (number, group) in bytes.chunks_mut(4).zip(digits.chunks(GROUP)) {
            number.copy_from_slice(&alphabet::to_number(group).to_be_bytes());
        }
        Self { form: KeyForm::Groups, packed: Key::from_slice(&bytes).expect("32 bytes") }
    }

    fn digits(&self) -> alphabet::Digits {
        let (numbers, _) = self.packed.expose().as_chunks::<4>();
        let groups = numbers[..GROUPS].iter().map(|number| u32::from_be_bytes(*number));
        Zeroizing::new(
            groups.flat_map(|number| alphabet::from_number(number, GROUP as u32)).collect(),
        )
    }

    pub fn form(&self) -> KeyForm {
        self.form
    }

    /// As it is shown and printed.
    pub fn text(&self) -> SecretText {
        let normalised = self.normalised();
        if self.form == KeyForm::Hex {
            return alphabet::dashed(normalised.as_bytes().chunks(HEX_GROUP));
        }
        let checks = alphabet::characters(&check_group(&self.digits()).collect::<Vec<_>>());
        alphabet::dashed(normalised.as_bytes().chunks(GROUP).chain([checks.as_bytes()]))
    }

    /// What is stretched: upper case, with no dashes and no check group.
    pub(crate) fn normalised(&self) -> Zeroizing<String> {
        match self.form {
            KeyForm::Groups => alphabet::characters(&self.digits()),
            KeyForm::Hex => Zeroizing::new(hex::encode_upper(self.packed.expose())),
        }
    }
}

fn check_group(key: &[u8]) -> impl Iterator<Item = u8> {
    key.chunks(GROUP).enumerate().map(|(place, group)| alphabet::check_digit(place, group))
}

/// Where a key typed in groups has lost or gained a character.
fn misshapen_group(typed: &SecretText) -> Option<usize> {
    let groups = typed.expose().split(|character: char| !character.is_alphanumeric());
    let lengths: Vec<usize> = groups.map(str::len).filter(|length| *length > 0).collect();
    let (_, finished) = lengths.split_last()?;
    let mut odd = finished.iter().take(GROUPS).zip(1..).filter(|(length, _)| **length != GROUP);
    let (_, group) = odd.next()?;
    // With several odd groups the user is just spacing it their own way.
    (finished.len() > 1 && odd.next().is_none()).then_some(group)
}
