//! The native ceremony, with the authenticator crate's software token in place of a physical key.
#![allow(clippy::unwrap_used, reason = "a panic is how a test's helper fails")]

use std::{sync::mpsc, thread};

use sparekey_platform::passkey_native::{
    Dialogue, NativeCeremony, SecurityKeyError,
    SecurityKeyPrompt::{self, *},
};
use webauthn_authenticator_rs::{
    AuthenticatorBackend,
    error::{CtapError, WebauthnCError},
    softtoken::SoftToken,
    ui::UiCallback,
};
use webauthn_rs::prelude::*;
use webauthn_rs_proto::{PublicKeyCredentialCreationOptions, PublicKeyCredentialRequestOptions};

const PIN: &str = "4821";

/// The software token has no PIN and no button, so this asks for both as a USB key does.
struct KeyWithPin<'a> {
    token: SoftToken,
    dialogue: &'a Dialogue,
    wrong_pins: u32,
    saved: mpsc::Sender<Vec<u8>>,
}

impl KeyWithPin<'_> {
    fn verify_user(&mut self) -> Result<(), WebauthnCError> {
        if self.dialogue.request_pin().ok_or(WebauthnCError::Cancelled)? != PIN {
            self.wrong_pins += 1;
            let blocked = self.wrong_pins == 3;
            let error =
                if blocked { CtapError::Ctap2PinAuthBlocked } else { CtapError::Ctap2PinInvalid };
            return Err(WebauthnCError::Ctap(error));
        }
        (0..3).for_each(|_| self.dialogue.request_touch());
        Ok(())
    }
}

impl AuthenticatorBackend for KeyWithPin<'_> {
    fn perform_register(
        &mut self,
        origin: Url,
        options: PublicKeyCredentialCreationOptions,
        timeout: u32,
    ) -> Result<RegisterPublicKeyCredential, WebauthnCError> {
        self.verify_user()?;
        let answer = self.token.perform_register(origin, options, timeout);
        self.saved.send(self.token.to_cbor()?).unwrap();
        answer
    }

    fn perform_auth(
        &mut self,
        origin: Url,
        options: PublicKeyCredentialRequestOptions,
        timeout: u32,
    ) -> Result<PublicKeyCredential, WebauthnCError> {
        self.verify_user()?;
        self.token.perform_auth(origin, options, timeout)
    }
}

struct Person {
    token: Vec<u8>,
    seen: Vec<SecurityKeyPrompt>,
}

impl Person {
    fn new() -> Self {
        Self { token: SoftToken::new(true).unwrap().0.to_cbor().unwrap(), seen: Vec::new() }
    }

    /// Types `pins` in turn, and cancels when asked for one more.
    fn attend<T: Send>(
        &mut self,
        pins: &[&str],
        run: impl FnOnce(NativeCeremony) -> T + Send,
    ) -> T {
        let (prompt, prompts) = mpsc::channel();
        let (saved, tokens) = mpsc::channel();
        let finished = prompt.clone();
        let dialogue = Dialogue::new(move |shown| prompt.send(Some(shown)).unwrap());
        let token = SoftToken::from_cbor(&self.token).unwrap();
        let ceremony = NativeCeremony::with_authenticator(dialogue.clone(), move |dialogue| {
            Ok(Box::new(KeyWithPin { token, dialogue, wrong_pins: 0, saved }))
        });
        self.seen.clear();
        let outcome = thread::scope(|scope| {
            let outcome = scope.spawn(move || (run(ceremony), finished.send(None)).0);
            let mut pins = pins.iter();
            while let Some(shown) = prompts.recv().unwrap() {
                self.seen.push(shown);
                if shown != Touch {
                    pins.next()
                        .map_or_else(|| dialogue.cancel(), |pin| dialogue.enter_pin((*pin).into()));
                }
            }
            outcome.join().unwrap()
        });
        if let Ok(token) = tokens.try_recv() {
            self.token = token;
        }
        outcome
    }
}

fn relying_party() -> Webauthn {
    WebauthnBuilder::new("localhost", &"http://localhost".parse().unwrap())
        .unwrap()
        .build()
        .unwrap()
}

fn registration() -> (CreationChallengeResponse, PasskeyRegistration) {
    relying_party().start_passkey_registration(Uuid::from_u128(1), "Vault", "Vault", None).unwrap()
}

#[test]
fn a_key_enrols_and_asserts_after_its_pin_and_a_replay_fails() {
    let (party, mut person) = (relying_party(), Person::new());
    let (request, state) = registration();
    let answer = person.attend(&[PIN], |ceremony| ceremony.register(request)).unwrap();
    let passkeys = [party.finish_passkey_registration(&answer, &state).unwrap()];
    assert_eq!(person.seen, [Pin, Touch]);

    let (request, state) = party.start_passkey_authentication(&passkeys).unwrap();
    let answer = person.attend(&["0000", PIN], |ceremony| ceremony.authenticate(request)).unwrap();
    assert!(party.finish_passkey_authentication(&answer, &state).unwrap().user_verified());
    assert_eq!(person.seen, [Pin, WrongPin, Touch]);

    let (_, later) = party.start_passkey_authentication(&passkeys).unwrap();
    assert!(party.finish_passkey_authentication(&answer, &later).is_err());
}

#[test]
fn the_person_can_give_up_and_the_key_can_refuse() {
    let mut person = Person::new();
    let mut register = |pins| person.attend(pins, |ceremony| ceremony.register(registration().0));
    assert_eq!(register(&["0000"]).unwrap_err(), SecurityKeyError::SecurityKeyCancelled);
    assert_eq!(register(&["0000"; 3]).unwrap_err(), SecurityKeyError::SecurityKeyPaused);
}
