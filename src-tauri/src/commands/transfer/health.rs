use sparekey_engine::{
    health::{BreachService, Breaches, HealthReport, Inspector},
    vault::Id,
};

use super::report_progress;
use crate::shell::{Result, Shell};

#[derive(Default)]
struct Known {
    inspector: Inspector,
    breaches: Option<Breaches>,
}

/// Names the breach check that may go on. Stopping clears it, and so does locking.
#[derive(Default)]
struct Running(Option<Id>);

pub fn health(shell: &Shell) -> Result<HealthReport> {
    let checkup = shell.engine().checkup()?;
    Ok(shell.with_state(|known: &mut Known| {
        checkup.report(&mut known.inspector, known.breaches.as_ref())
    }))
}

pub fn use_https(shell: &Shell, id: Id) -> Result<()> {
    shell.engine().use_https(id)
}

pub fn breach_server(shell: &Shell) -> Result<String> {
    Ok(shell.engine().breach_server())
}

/// Gives the number of passwords that were found.
pub fn check_breaches(shell: &Shell, server: String) -> Result<usize> {
    let service = BreachService::at(&server)?;
    let this = Some(Id::random());
    shell.with_state(|running: &mut Running| running.0 = this);
    let checkup = shell.engine().checkup()?;
    let breaches = checkup.find_breaches(&service, |done, total| {
        report_progress(shell, "breach-progress", done, total);
        shell.with_state(|running: &mut Running| running.0 == this)
    })?;
    let found = breaches.count();
    shell.with_state(|known: &mut Known| {
        let mut engine = shell.engine();
        engine.vault()?;
        known.breaches = Some(breaches);
        engine.set_breach_server(&server).map(|()| found)
    })
}

pub fn stop_breach_check(shell: &Shell) -> Result<()> {
    shell.with_state(|running: &mut Running| running.0 = None);
    Ok(())
}
