use std::{
    thread,
    time::{Duration, Instant},
};

use webauthn_authenticator_rs::{
    ctap2::CtapAuthenticator, transport::Transport, usb::USBTransport,
};

use super::{Authenticator, Dialogue, SecurityKeyError, SecurityKeyPrompt};

const TIME_TO_INSERT: Duration = Duration::from_secs(60);
const LOOK_EVERY: Duration = Duration::from_millis(300);

pub(super) fn connect(dialogue: &Dialogue) -> Result<Authenticator<'_>, SecurityKeyError> {
    let runtime = tokio::runtime::Handle::current();
    let transport = runtime.block_on(USBTransport::new())?;
    let started = Instant::now();
    while started.elapsed() < TIME_TO_INSERT && !dialogue.is_cancelled() {
        let mut tokens = runtime.block_on(transport.tokens())?;
        match tokens.pop() {
            // A PIN meant for one key would use up the tries of another.
            Some(_) if !tokens.is_empty() => return Err(SecurityKeyError::SeveralSecurityKeys),
            Some(token) => {
                let key = runtime.block_on(CtapAuthenticator::new(token, dialogue));
                return Ok(Box::new(key.ok_or(SecurityKeyError::SecurityKeyUnsupported)?));
            }
            None => dialogue.show(SecurityKeyPrompt::Insert),
        }
        thread::sleep(LOOK_EVERY);
    }
    Err(SecurityKeyError::NoSecurityKey)
}
