//! Passkey ceremonies in the system browser, because the app's web view has no WebAuthn.
//!
//! Each ceremony serves one page on a loopback port and closes the port when it ends.

mod error;
mod http;
mod peer;
mod session;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use sparekey_crypto::Key;
use webauthn_rs::prelude::{
    Passkey, PublicKeyCredential, RequestChallengeResponse, Url, Uuid, Webauthn, WebauthnBuilder,
};
use webauthn_rs_proto::ResidentKeyRequirement;

pub use error::PasskeyError;
use session::{Session, Step};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(300);

/// The public half of a passkey. It holds no name, so it can be stored in the clear.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Credential(pub Passkey);

/// A verified new passkey.
#[derive(Debug)]
pub struct Created {
    pub credential: Credential,
    pub user_handle: Uuid,
    /// The secret that the passkey derives from the salt, the same every time; `None` if it has
    /// no PRF.
    pub prf_output: Option<Key>,
}

/// Ends a ceremony from another thread.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

type Opener = Box<dyn FnOnce(&str) -> io::Result<()> + Send>;

/// One visit to the browser. Its methods block until the user has answered.
pub struct Ceremony {
    cancel: Cancel,
    time_limit: Duration,
    open: Opener,
}

impl Default for Ceremony {
    fn default() -> Self {
        Self {
            cancel: Cancel::default(),
            time_limit: DEFAULT_TIME_LIMIT,
            open: Box::new(|link| open::that_detached(link)),
        }
    }
}

impl Ceremony {
    pub fn canceller(&self) -> Cancel {
        self.cancel.clone()
    }

    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Hands the page's link to `open` instead of the system browser. `open` must not wait for
    /// the page, which is served only after it returns.
    pub fn opened_by(self, open: impl FnOnce(&str) -> io::Result<()> + Send + 'static) -> Self {
        Self { open: Box::new(open), ..self }
    }

    /// Creates a passkey and, if it supports PRF, evaluates that for `salt` with a second touch.
    ///
    /// `label` is what the user's passkey manager will show. An authenticator that already holds
    /// one of `enrolled` is refused.
    pub fn create(
        self,
        label: &str,
        enrolled: &[Credential],
        salt: &[u8],
    ) -> Result<Created, PasskeyError> {
        let verifier = verifier()?;
        let excluded = enrolled.iter().map(|credential| credential.0.cred_id().clone()).collect();
        // A fresh user handle, because a repeated one makes an authenticator overwrite a passkey.
        let user_handle = Uuid::new_v4();
        let (mut options, state) =
            verifier.start_passkey_registration(user_handle, label, label, Some(excluded))?;
        // Android's passkey providers make only discoverable credentials.
        if let Some(selection) = &mut options.public_key.authenticator_selection {
            selection.resident_key = Some(ResidentKeyRequirement::Required);
            selection.require_resident_key = true;
        }
        self.run(|session| {
            let answer = session.ask(Step::create(&options, salt))?;
            let passkey = verifier.finish_passkey_registration(&answer.credential()?, &state)?;
            let credential = Credential(passkey);
            let mut prf_output = None;
            // Every later use is a signature, so only a signature's output counts. At creation some
            // authenticators give none, and some give another.
            if answer.prf_enabled || answer.prf_output()?.is_some() {
                let created = std::slice::from_ref(&credential);
                prf_output = Some(evaluate(session, &verifier, created, salt)?.1);
            }
            Ok(Created { credential, user_handle, prf_output })
        })
    }

    /// Asks for any of `credentials`; returns the index of the one used and its output for `salt`.
    pub fn evaluate_prf(
        self,
        credentials: &[Credential],
        salt: &[u8],
    ) -> Result<(usize, Key), PasskeyError> {
        if credentials.is_empty() {
            return Err(PasskeyError::NoPasskey);
        }
        let verifier = verifier()?;
        self.run(|session| evaluate(session, &verifier, credentials, salt))
    }

    /// Signs the caller's challenge. The caller verifies the result.
    pub fn authenticate(
        self,
        options: &RequestChallengeResponse,
    ) -> Result<PublicKeyCredential, PasskeyError> {
        self.run(|session| session.ask(Step::get(options, None))?.credential())
    }

    fn run<T>(
        self,
        steps: impl FnOnce(&mut Session) -> Result<T, PasskeyError>,
    ) -> Result<T, PasskeyError> {
        let mut session = Session::listen(self.cancel, self.time_limit)?;
        (self.open)(&session.link()).map_err(|_| PasskeyError::NoBrowser)?;
        let outcome = steps(&mut session);
        session.finish(outcome.as_ref().err());
        outcome
    }
}

fn evaluate(
    session: &mut Session,
    verifier: &Webauthn,
    credentials: &[Credential],
    salt: &[u8],
) -> Result<(usize, Key), PasskeyError> {
    let passkeys: Vec<_> = credentials.iter().map(|credential| credential.0.clone()).collect();
    let (options, state) = verifier.start_passkey_authentication(&passkeys)?;
    let answer = session.ask(Step::get(&options, Some(salt)))?;
    let signed = verifier.finish_passkey_authentication(&answer.credential()?, &state)?;
    let index = passkeys
        .iter()
        .position(|passkey| passkey.cred_id() == signed.cred_id())
        .ok_or(PasskeyError::PasskeyRejected)?;
    Ok((index, answer.prf_output()?.ok_or(PasskeyError::PrfUnsupported)?))
}

/// Passkeys belong to `localhost` on any port, since every ceremony gets a new one.
fn verifier() -> Result<Webauthn, PasskeyError> {
    let origin = Url::parse("http://localhost").map_err(|_| PasskeyError::PasskeyRejected)?;
    Ok(WebauthnBuilder::new("localhost", &origin)?
        .rp_name("Sparekey")
        .allow_any_port(true)
        .build()?)
}
