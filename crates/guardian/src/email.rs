//! The email gate, and confirming its address at set-up.

use serde::{Deserialize, Serialize};
use sparekey_crypto::Key;

use crate::{
    Claim, CodeSent, Error, Gate, Guardian, HOUR,
    code::{CodeCheck, SaltedHash, Throttle, new_code},
    mail::{Address, Mailer, messages},
};

const CODES_AN_HOUR: usize = 6;

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct EmailGate {
    address: Option<SaltedHash>,
    address_guesses: Throttle,
    code: CodeCheck,
    sent_at: Vec<i64>,
}

impl EmailGate {
    /// A different mailbox starts afresh: a code sent to the old one must not work.
    pub fn set_address(&mut self, address: &Address) {
        if !self.has_address(address) {
            *self = Self { address: Some(SaltedHash::of(&address.folded())), ..Self::default() };
        }
    }

    pub fn has_address(&self, address: &Address) -> bool {
        self.address.as_ref().is_some_and(|hash| hash.matches(&address.folded()))
    }

    fn reserve_send(&mut self, address: &Address, now: i64) -> Result<(), Error> {
        self.code.throttle.check_open(now)?;
        self.address_guesses.check_open(now)?;
        if !self.has_address(address) {
            self.address_guesses.count_miss(now)?;
            return Err(Error::WrongAddress);
        }
        self.address_guesses = Throttle::default();
        self.sent_at.retain(|at| (*at..at + HOUR).contains(&now));
        if self.sent_at.len() >= CODES_AN_HOUR {
            return Err(Error::TooManyCodes { seconds: self.sent_at[0] + HOUR - now });
        }
        self.sent_at.push(now);
        Ok(())
    }
}

impl Guardian {
    /// Mails a code, if `address` is the confirmed one. A failed send costs nothing, and leaves an
    /// earlier code working.
    pub fn send_code(&self, claim: &Claim, address: &Address) -> Result<CodeSent, Error> {
        let vault_name = self.transact(|state, now| {
            state.find_secret(Gate::Email, claim, now)?;
            state.announce_recovery(claim, now);
            state.email.reserve_send(address, now)?;
            Ok(state.vault_name.clone())
        })?;
        // No transaction stays open while a mail server takes its time.
        let code = new_code();
        let sent = self.mailer.send(&messages::code(address, &vault_name, &code, &claim.standing));
        self.transact(|state, now| {
            if let Err(error) = sent {
                state.email.sent_at.pop();
                return Err(error.into());
            }
            if !state.email.has_address(address) {
                return Err(Error::WrongAddress);
            }
            state.email.code.throttle.check_open(now)?;
            Ok(state.email.code.expect(&code, now))
        })
    }

    pub fn redeem_code(&self, claim: &Claim, code: &str) -> Result<Key, Error> {
        self.transact(|state, now| {
            let secret = state.find_secret(Gate::Email, claim, now)?;
            state.email.code.verify(code, now)?;
            Ok(state.release(secret, claim))
        })
    }

    /// Fails unless `address` is the confirmed one. For the owner only: guesses are not counted.
    pub fn check_address(&self, address: &Address) -> Result<(), Error> {
        self.transact(|state, _| {
            state.email.has_address(address).then_some(()).ok_or(Error::WrongAddress)
        })
    }
}

/// Shows that mail gets through and that the owner reads it, before anything depends on it.
#[derive(Serialize, Deserialize)]
pub struct AddressCheck {
    address: Address,
    code: CodeCheck,
}

impl AddressCheck {
    pub fn send(
        mailer: &dyn Mailer,
        address: Address,
        vault_name: &str,
        now: i64,
    ) -> Result<Self, Error> {
        let code = new_code();
        mailer.send(&messages::confirmation(&address, vault_name, &code))?;
        let mut check = Self { address, code: CodeCheck::default() };
        check.code.expect(&code, now);
        Ok(check)
    }

    pub fn confirm(&mut self, code: &str, now: i64) -> Result<Address, Error> {
        match self.code.verify(code, now) {
            Ok(()) => Ok(self.address.clone()),
            // Nothing is guarded yet, so the owner may send a new code at once.
            Err(Error::CoolingDown { .. }) => Err(Error::CodeExpired),
            Err(error) => Err(error),
        }
    }
}
