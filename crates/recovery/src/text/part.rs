//! Trustees' shares and halves of a key. Both are a word and thirteen self-checking groups.

use sparekey_crypto::{Key, SecretText, frame, labels, random, sha256, shamir::Point};
use zeroize::Zeroizing;

use super::{KeyForm, RecoveryKey, alphabet};
use crate::Error;

const SHARE: &str = "SHARE";
const HALF: &str = "HALF";
/// Three bytes make five characters, and a check character follows.
const GROUP_BYTES: usize = 3;
const GROUP: usize = 6;
const LENGTH: usize = 13 * GROUP;

pub(crate) type SetId = [u8; 3];

/// `set (3) | detail (1) | value (32) | checksum (3)`.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Part {
    set: SetId,
    detail: u8,
    value: Key,
}

impl Part {
    fn bytes(&self, word: &str) -> Zeroizing<Vec<u8>> {
        let body = Zeroizing::new([&self.set, &[self.detail][..], self.value.expose()].concat());
        let checksum = sha256(&Zeroizing::new([word.as_bytes(), &body].concat()));
        Zeroizing::new([&body, &checksum[..GROUP_BYTES]].concat())
    }

    fn text(&self, word: &str) -> SecretText {
        let mut digits = Zeroizing::new(Vec::with_capacity(LENGTH));
        for (place, bytes) in self.bytes(word).chunks(GROUP_BYTES).enumerate() {
            let number = u32::from_be_bytes([0, bytes[0], bytes[1], bytes[2]]);
            digits.extend(alphabet::from_number(number, GROUP as u32 - 1));
            let check = alphabet::check_digit(place, &digits[place * GROUP..]);
            digits.push(check);
        }
        let characters = alphabet::characters(&digits);
        alphabet::dashed([word.as_bytes()].into_iter().chain(characters.as_bytes().chunks(GROUP)))
    }

    fn parse(word: &str, typed: &SecretText) -> Result<Self, Error> {
        let normalised = alphabet::normalise(typed);
        if word.starts_with(normalised.as_str()) {
            return Err(Error::Unfinished { typed: 0, needed: LENGTH });
        }
        // The word is optional, and a first group may happen to spell it.
        let without_word = normalised.strip_prefix(word).map(|body| Self::parse_groups(word, body));
        match without_word {
            Some(Err(error)) => Self::parse_groups(word, &normalised).map_err(|_| error),
            Some(part) => part,
            None => Self::parse_groups(word, &normalised),
        }
    }

    fn parse_groups(word: &str, body: &str) -> Result<Self, Error> {
        let digits = alphabet::digits(body, |place| place / GROUP + 1)?;
        let mut bytes = Zeroizing::new(Vec::with_capacity(LENGTH));
        for (place, group) in digits.chunks_exact(GROUP).take(LENGTH / GROUP).enumerate() {
            let (number, check) = group.split_at(GROUP - 1);
            let [overflow, three @ ..] = alphabet::to_number(number).to_be_bytes();
            if overflow != 0 || check != [alphabet::check_digit(place, number)] {
                return Err(Error::Typo(place + 1));
            }
            bytes.extend(three);
        }
        alphabet::expect_length(digits.len(), LENGTH)?;
        let value = Key::from_slice(&bytes[4..][..Key::LENGTH]).ok_or(Error::Garbled)?;
        let part = Self { set: [bytes[0], bytes[1], bytes[2]], detail: bytes[3], value };
        if part.bytes(word) == bytes { Ok(part) } else { Err(Error::Garbled) }
    }
}

/// One trustee's share. Its detail byte is the number and the threshold, each less one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share(Part);

impl Share {
    pub(crate) fn new(set: SetId, threshold: u8, point: Point) -> Self {
        Self(Part { set, detail: (point.number - 1) << 4 | (threshold - 1), value: point.value })
    }

    /// Quick, so it can run as the user types: [`Error::Unfinished`] means "so far so good".
    pub fn parse(typed: &SecretText) -> Result<Self, Error> {
        if Half::is_meant(typed) {
            return Err(Error::WrongPaper { found: "half of a key", wanted: "a trustee's share" });
        }
        Part::parse(SHARE, typed).map(Self)
    }

    pub fn text(&self) -> SecretText {
        self.0.text(SHARE)
    }

    pub fn number(&self) -> u8 {
        (self.0.detail >> 4) + 1
    }

    pub fn threshold(&self) -> u8 {
        (self.0.detail & 0xf) + 1
    }

    pub(crate) fn set(&self) -> &[u8] {
        &self.0.set
    }

    pub(crate) fn point(&self) -> Point {
        Point { number: self.number(), value: self.0.value.clone() }
    }

    /// Kept in the header, to name a wrong share before it spoils the rest.
    pub(crate) fn hash(&self) -> [u8; 32] {
        sha256(&Zeroizing::new(frame(&[labels::TRUSTEE_SHARE.as_bytes(), &self.0.bytes(SHARE)])))
    }
}

/// A random mask, or the key XOR that mask. Either alone says nothing about the key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Half(Part);

const SECOND_HALF: u8 = 1;
const HEX_FORM: u8 = 2;

impl Half {
    /// Whether the text starts like a half, for a field that takes a key or a half.
    pub fn is_meant(typed: &SecretText) -> bool {
        alphabet::normalise(typed).starts_with(HALF)
    }

    pub fn parse(typed: &SecretText) -> Result<Self, Error> {
        Part::parse(HALF, typed).map(Self)
    }

    pub fn text(&self) -> SecretText {
        self.0.text(HALF)
    }

    /// 1 or 2.
    pub fn number(&self) -> u8 {
        (self.0.detail & SECOND_HALF) + 1
    }

    pub fn join(&self, other: &Self) -> Result<RecoveryKey, Error> {
        if self.0.set != other.0.set {
            return Err(Error::MismatchedHalves);
        }
        if self.number() == other.number() {
            return Err(Error::RepeatedHalf(self.number()));
        }
        let form = if self.0.detail & HEX_FORM == 0 { KeyForm::Groups } else { KeyForm::Hex };
        Ok(RecoveryKey { form, packed: self.0.value.xor(&other.0.value) })
    }
}

impl RecoveryKey {
    /// A fresh pair each time. Halves of different pairs do not fit together.
    pub fn halves(&self) -> [Half; 2] {
        let (set, mask) = (random::bytes(), Key::random());
        let form = if self.form == KeyForm::Hex { HEX_FORM } else { 0 };
        let masked = Part { set, detail: form | SECOND_HALF, value: self.packed.xor(&mask) };
        [Half(Part { set, detail: form, value: mask }), Half(masked)]
    }
}
