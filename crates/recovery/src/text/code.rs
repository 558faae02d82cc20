use sparekey_crypto::SecretText;

use super::alphabet;
use crate::Error;

const LENGTH: usize = 10;
const GROUP: usize = 5;

/// `ABCDE-23456`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OneTimeCode(SecretText);

impl OneTimeCode {
    pub(crate) fn generate() -> Self {
        Self(alphabet::characters(&alphabet::random_digits(LENGTH)).as_str().into())
    }

    pub fn parse(typed: &SecretText) -> Result<Self, Error> {
        let normalised = alphabet::normalise(typed);
        let digits = alphabet::digits(&normalised, |place| place / GROUP + 1)?;
        alphabet::expect_length(digits.len(), LENGTH)?;
        Ok(Self(normalised.as_str().into()))
    }

    pub fn text(&self) -> SecretText {
        alphabet::dashed(self.normalised().chunks(GROUP))
    }

    pub(crate) fn normalised(&self) -> &[u8] {
        self.0.expose().as_bytes()
    }
}
