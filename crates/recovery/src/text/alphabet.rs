//! The 31 characters that are hard to misread, and check characters over them.

use sparekey_crypto::{SecretText, random};
use unicode_normalization::UnicodeNormalization;
use zeroize::Zeroizing;

use crate::Error;

const ALPHABET: &[u8; 31] = b"ABCDEFGHJKMNPQRSTUVWXYZ23456789";
const BASE: u32 = ALPHABET.len() as u32;

/// Characters as their places in the alphabet.
pub type Digits = Zeroizing<Vec<u8>>;

/// Upper-case letters and digits only, however the text was spaced, dashed or pasted.
pub fn normalise(typed: &SecretText) -> Zeroizing<String> {
    let kept = typed.expose().nfkc().filter(|character| character.is_alphanumeric());
    Zeroizing::new(kept.map(|character| character.to_ascii_uppercase()).collect())
}

/// `group_of` gives the group, from 1, that holds the character at a place.
pub fn digits(normalised: &str, group_of: impl Fn(usize) -> usize) -> Result<Digits, Error> {
    let digit = |(place, character): (usize, char)| {
        let found = ALPHABET.iter().position(|known| char::from(*known) == character);
        found.map(|digit| digit as u8).ok_or_else(|| Error::UnusedCharacter(group_of(place)))
    };
    normalised.chars().enumerate().map(digit).collect::<Result<_, _>>().map(Zeroizing::new)
}

pub fn expect_length(typed: usize, needed: usize) -> Result<(), Error> {
    match typed.cmp(&needed) {
        std::cmp::Ordering::Less => Err(Error::Unfinished { typed, needed }),
        std::cmp::Ordering::Greater => Err(Error::TooLong { typed, needed }),
        std::cmp::Ordering::Equal => Ok(()),
    }
}

pub fn random_digits(count: usize) -> Digits {
    Zeroizing::new((0..count).map(|_| random::below(ALPHABET.len()) as u8).collect())
}

pub fn characters(digits: &[u8]) -> Zeroizing<String> {
    Zeroizing::new(digits.iter().map(|digit| char::from(ALPHABET[usize::from(*digit)])).collect())
}

pub fn dashed<'a>(groups: impl Iterator<Item = &'a [u8]>) -> SecretText {
    let groups: Vec<&str> = groups.filter_map(|group| str::from_utf8(group).ok()).collect();
    groups.join("-").into()
}

/// The base is prime, so this catches any one wrong character and any two swapped ones. The
/// group's place, from 0, catches a group typed out of turn.
pub fn check_digit(place: usize, group: &[u8]) -> u8 {
    let weighted: u32 =
        group.iter().zip(1..).map(|(digit, weight)| u32::from(*digit) * weight).sum();
    ((place as u32 + weighted) % BASE) as u8
}

pub fn to_number(digits: &[u8]) -> u32 {
    digits.iter().fold(0, |number, digit| number * BASE + u32::from(*digit))
}

/// The last `count` digits of `number`, most significant first.
pub fn from_number(number: u32, count: u32) -> impl Iterator<Item = u8> {
    (0..count).rev().map(move |power| (number / BASE.pow(power) % BASE) as u8)
}
