//! Passkey ceremonies without a browser: USB security keys, and Windows Hello.
//!
//! No backend returns a PRF output, so these passkeys serve as guardian gates. This module only
//! carries a challenge to the authenticator and its answer back; the guardian verifies it.

mod dialogue;
mod error;
#[cfg(not(windows))]
mod usb;

use std::{sync::mpsc, thread, time::Duration};

pub use dialogue::{Dialogue, SecurityKeyPrompt};
pub use error::SecurityKeyError;
use webauthn_authenticator_rs::{AuthenticatorBackend, error::CtapError, prelude::*};

const ORIGIN: &str = "http://localhost";
const CANCEL_CHECK: Duration = Duration::from_millis(100);

pub type Authenticator<'a> = Box<dyn AuthenticatorBackend + 'a>;
type Connect = dyn FnOnce(&Dialogue) -> Result<Authenticator<'_>, SecurityKeyError> + Send;

/// One registration or assertion. Its calls block until the person has acted.
pub struct NativeCeremony {
    dialogue: Dialogue,
    connect: Box<Connect>,
}

impl NativeCeremony {
    /// With the system's authenticator. Keep a clone of `dialogue` to give the PIN or to cancel.
    pub fn new(dialogue: Dialogue) -> Self {
        Self::with_authenticator(dialogue, connect_to_system)
    }

    pub fn with_authenticator(
        dialogue: Dialogue,
        connect: impl FnOnce(&Dialogue) -> Result<Authenticator<'_>, SecurityKeyError> + Send + 'static,
    ) -> Self {
        Self { dialogue, connect: Box::new(connect) }
    }

    pub fn register(
        self,
        request: CreationChallengeResponse,
    ) -> Result<RegisterPublicKeyCredential, SecurityKeyError> {
        self.run(move |authenticator, origin| {
            authenticator.do_registration(origin, request.clone())
        })
    }

    pub fn authenticate(
        self,
        request: RequestChallengeResponse,
    ) -> Result<PublicKeyCredential, SecurityKeyError> {
        self.run(move |authenticator, origin| {
            authenticator.do_authentication(origin, request.clone())
        })
    }

    /// A key that waits for a touch cannot be interrupted, so it waits on a thread of its own,
    /// which a cancelled ceremony leaves to the key's time-out.
    fn run<T: Send + 'static>(
        self,
        ask: impl Fn(&mut dyn AuthenticatorBackend, Url) -> Result<T, WebauthnCError> + Send + 'static,
    ) -> Result<T, SecurityKeyError> {
        let dialogue = self.dialogue.clone();
        let (sender, outcome) = mpsc::channel();
        thread::spawn(move || sender.send(self.converse(ask)));
        loop {
            match outcome.recv_timeout(CANCEL_CHECK) {
                _ if dialogue.is_cancelled() => return Err(SecurityKeyError::SecurityKeyCancelled),
                Ok(outcome) => return outcome,
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return Err(SecurityKeyError::SecurityKeyFailed);
                }
            }
        }
    }

    fn converse<T>(
        self,
        ask: impl Fn(&mut dyn AuthenticatorBackend, Url) -> Result<T, WebauthnCError>,
    ) -> Result<T, SecurityKeyError> {
        let origin = Url::parse(ORIGIN).map_err(|_| SecurityKeyError::SecurityKeyFailed)?;
        // The USB transport blocks on futures that need Tokio's timers to be driven meanwhile.
        let runtime = (tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_time())
            .build()
            .map_err(|_| SecurityKeyError::SecurityKeyFailed)?;
        let _entered = runtime.enter();
        let mut authenticator = (self.connect)(&self.dialogue)?;
        loop {
            match ask(&mut *authenticator, origin.clone()) {
                // Every round needs a newly typed PIN, and the key itself limits the tries.
                Err(
                    WebauthnCError::Ctap(CtapError::Ctap2PinInvalid) | WebauthnCError::PinTooShort,
                ) if self.dialogue.reject_pin() => {}
                outcome => return Ok(outcome?),
            }
        }
    }
}

#[cfg(not(windows))]
use usb::connect as connect_to_system;

/// Windows keeps USB keys to itself, and shows its own prompts for them and for Hello.
#[cfg(windows)]
fn connect_to_system(dialogue: &Dialogue) -> Result<Authenticator<'_>, SecurityKeyError> {
    dialogue.show(SecurityKeyPrompt::System);
    Ok(Box::new(webauthn_authenticator_rs::win10::Win10::default()))
}
