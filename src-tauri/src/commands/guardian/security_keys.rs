//! Ceremonies with passkeys that have no PRF. They wait for a person, with nothing held.

use sparekey_platform::{
    passkey_browser::{Cancel, Ceremony},
    passkey_native::{Dialogue, NativeCeremony},
};

use super::{
    settings::of_vault,
    steps::{accept, gates},
};
use crate::shell::{Result, Secret, Shell};

/// Dropping it cancels the ceremony, so locking does too.
enum UnderWay {
    Native(Dialogue),
    Browser(Cancel),
}

impl Drop for UnderWay {
    fn drop(&mut self) {
        match self {
            Self::Native(dialogue) => dialogue.cancel(),
            Self::Browser(canceller) => canceller.cancel(),
        }
    }
}

fn native_ceremony(shell: &Shell) -> NativeCeremony {
    let windows = shell.clone();
    let dialogue = Dialogue::new(move |prompt| windows.emit("security-key-prompt", prompt));
    shell.with_state(|under_way| *under_way = Some(UnderWay::Native(dialogue.clone())));
    NativeCeremony::new(dialogue)
}

pub fn add_security_key(shell: &Shell, name: String) -> Result<()> {
    let credential = of_vault(shell)?.register_security_key(native_ceremony(shell))?;
    shell.with_change(|change| {
        shell.engine().enrol_security_key(change, &name, credential).map(drop)
    })
}

pub fn use_security_key(shell: &Shell, in_browser: bool) -> Result<()> {
    let gates = gates(shell)?;
    let released = if in_browser {
        let ceremony = Ceremony::default();
        shell.with_state(|under_way| *under_way = Some(UnderWay::Browser(ceremony.canceller())));
        gates.security_key_in_browser(ceremony)?
    } else {
        gates.security_key(native_ceremony(shell))?
    };
    accept(shell, released)
}

pub fn enter_pin(shell: &Shell, pin: Secret) -> Result<()> {
    shell.with_state(|under_way: &mut Option<UnderWay>| {
        if let Some(UnderWay::Native(dialogue)) = under_way {
            dialogue.enter_pin(pin);
        }
    });
    Ok(())
}

pub fn cancel_security_key(shell: &Shell) -> Result<()> {
    shell.with_state(|under_way: &mut Option<UnderWay>| *under_way = None);
    Ok(())
}
