//! Email, levels, the wait, security keys and alerts.

mod security_keys;
mod settings;
mod steps;
mod watching;
mod withdrawing;

use security_keys::*;
use settings::*;
use sparekey_engine::{
    crypto::Id,
    guardian::{
        AlertSettings, CodeSent, GuardianOverview, LevelChoice, MailSettings, Preset, Survey,
        WaitStatus, Waiting,
    },
};
use steps::*;
use watching::*;
pub use watching::{announce, show, watch};
use withdrawing::*;

use crate::shell::Secret;

calls! {
    guardian;
    overview() -> GuardianOverview;
    wake_keychain() -> ();
    presets() -> Vec<Preset>;
    pick_certificate() -> Option<String>;
    send_confirmation(settings: MailSettings, password: Secret, address: String) -> ();
    confirm_address(code: Secret) -> ();
    restate_address(address: String) -> ();
    send_test_message(address: String) -> ();
    remove_mail() -> ();
    choose_level(choice: LevelChoice) -> LevelPreview;
    set_alerts(alerts: AlertSettings) -> ();
    replace_cancelled() -> ();
    erase(password: Secret) -> ();

    add_security_key(name: String) -> ();
    use_security_key(in_browser: bool) -> ();
    enter_pin(pin: Secret) -> ();
    cancel_security_key() -> ();

    use_device() -> ();
    send_code(address: String) -> CodeSent;
    redeem_code(code: Secret) -> ();
    check_wait() -> WaitProgress;
    start_wait() -> WaitStatus;
    withdraw_wait() -> ();

    waiting() -> Vec<Waiting>;
    survey() -> Survey;
    take_cancel_request() -> Option<CancelRequest>;
    cancel_wait(vault: Id) -> ();
    withdraw_wait_with(vault: Id, proof: Proof, typed: Vec<Secret>) -> Withdrawal;
    cancel_wait_as_owner() -> ();
    withdraw_wait_as_owner() -> ();
}
