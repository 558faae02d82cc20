//! The factors that the guardian holds, on a terminal.

use sparekey_engine::{
    Gathering,
    guardian::{Gates, Released, WaitOutcome},
    recovery::FactorKind,
};

use crate::{
    error::Result,
    input::{Terminal, browser_ceremony},
    output::{date, note},
};

/// Adds nothing if the user goes back, or if the wait is not over.
pub fn pass(terminal: Terminal, gathering: &mut Gathering, kind: FactorKind) -> Result {
    let gates = gathering.gates();
    let released = match kind {
        FactorKind::Email => email_code(&gates, terminal)?,
        FactorKind::Wait => wait(&gates, terminal)?,
        FactorKind::SecurityKey => Some(gates.security_key_in_browser(browser_ceremony())?),
        _ => Some(gates.this_device()?),
    };
    released.map_or(Ok(()), |released| gathering.accept(released))
}

fn email_code(gates: &Gates, terminal: Terminal) -> Result<Option<Released>> {
    let address = terminal.ask("The recovery email address:")?;
    if address.is_empty() {
        return Ok(None);
    }
    let sent = gates.send_code(&address)?;
    note(format!("A code is on its way. It works until {}.", date(sent.expires_at)));
    loop {
        let code = terminal.ask_secret("code from the email (Enter to go back)")?;
        if code.expose().is_empty() {
            return Ok(None);
        }
        match gates.redeem_code(code.expose()) {
            Err(refusal) if matches!(refusal.code, "wrong_code" | "malformed_code") => {
                note(refusal)
            }
            outcome => return outcome.map(Some),
        }
    }
}

fn wait(gates: &Gates, terminal: Terminal) -> Result<Option<Released>> {
    let (status, was_running) = match gates.check_wait()? {
        WaitOutcome::Over(released) => return Ok(Some(released)),
        WaitOutcome::Running(status) => (status, true),
        WaitOutcome::NotStarted
            if terminal.agrees("Start the wait? The vault's owner is told.")? =>
        {
            (gates.start_wait()?, false)
        }
        WaitOutcome::NotStarted => return Ok(None),
    };
    let (ends, last) = (date(status.ends_at), date(status.finish_by));
    note(format!("The wait ends at {ends}. Run this command again between then and {last}."));
    if was_running && terminal.agrees("Withdraw the request instead?")? {
        gates.withdraw_wait()?;
        note("It was withdrawn.");
    }
    Ok(None)
}
