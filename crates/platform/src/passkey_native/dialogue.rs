use std::{
    fmt, mem,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use serde::Serialize;
use sparekey_crypto::SecretText;
use webauthn_authenticator_rs::{
    types::{CableRequestType, CableState, EnrollSampleStatus},
    ui::UiCallback,
};

const TIME_FOR_PIN: Duration = Duration::from_secs(240);

/// What the person should do now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum SecurityKeyPrompt {
    Insert,
    Pin,
    WrongPin,
    Touch,
    /// Follow the operating system's own dialog.
    System,
}

#[derive(Default)]
struct Exchange {
    shown: Option<SecurityKeyPrompt>,
    pin: Option<SecretText>,
    pin_was_given: bool,
    pin_was_wrong: bool,
    cancelled: bool,
}

/// Carries prompts to the person and their answers back. Clones share one conversation.
#[derive(Clone)]
pub struct Dialogue {
    on_prompt: Arc<dyn Fn(SecurityKeyPrompt) + Send + Sync>,
    exchange: Arc<(Mutex<Exchange>, Condvar)>,
}

impl Dialogue {
    pub fn new(on_prompt: impl Fn(SecurityKeyPrompt) + Send + Sync + 'static) -> Self {
        Self { on_prompt: Arc::new(on_prompt), exchange: Arc::default() }
    }

    /// Answers [`SecurityKeyPrompt::Pin`] or [`SecurityKeyPrompt::WrongPin`].
    pub fn enter_pin(&self, pin: SecretText) {
        let mut exchange = self.exchange();
        // A PIN sent twice must not answer the next prompt too, and cost a second try.
        if matches!(exchange.shown, Some(SecurityKeyPrompt::Pin | SecurityKeyPrompt::WrongPin)) {
            exchange.pin = Some(pin);
            self.exchange.1.notify_all();
        }
    }

    pub fn cancel(&self) {
        self.exchange().cancelled = true;
        self.exchange.1.notify_all();
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.exchange().cancelled
    }

    /// Whether there was a PIN to reject.
    pub(super) fn reject_pin(&self) -> bool {
        let mut exchange = self.exchange();
        exchange.pin_was_wrong = true;
        mem::take(&mut exchange.pin_was_given)
    }

    /// A key asks for its touch ten times a second; the person is told once.
    pub(super) fn show(&self, prompt: SecurityKeyPrompt) {
        let is_new = self.exchange().shown.replace(prompt) != Some(prompt);
        if is_new && !self.is_cancelled() {
            (self.on_prompt)(prompt);
        }
    }

    fn exchange(&self) -> MutexGuard<'_, Exchange> {
        self.exchange.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl UiCallback for Dialogue {
    fn request_pin(&self) -> Option<String> {
        let was_wrong = self.exchange().pin_was_wrong;
        self.show(if was_wrong { SecurityKeyPrompt::WrongPin } else { SecurityKeyPrompt::Pin });
        let is_unanswered = |exchange: &mut Exchange| exchange.pin.is_none() && !exchange.cancelled;
        let waited =
            self.exchange.1.wait_timeout_while(self.exchange(), TIME_FOR_PIN, is_unanswered);
        let (mut exchange, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let pin = exchange.pin.take()?;
        exchange.shown = None;
        exchange.pin_was_given = true;
        Some(pin.expose().to_owned())
    }

    fn request_touch(&self) {
        self.show(SecurityKeyPrompt::Touch);
    }

    // The rest belong to transports and features that are not built in.
    fn processing(&self) {}
    fn fingerprint_enrollment_feedback(&self, _: u32, _: Option<EnrollSampleStatus>) {}
    fn cable_qr_code(&self, _: CableRequestType, _: String) {}
    fn dismiss_qr_code(&self) {}
    fn cable_status_update(&self, _: CableState) {}
}

impl fmt::Debug for Dialogue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Dialogue")
    }
}
