//! Looking at the folder and the server before a change, so that it does not make a fork.

use sparekey_crypto::SecretText;

use super::Change;
use crate::{
    Engine, Error,
    guardian::GuardianRefusal,
    sync::{SyncQuestion, server::EngineAccess, sync_everywhere},
};

/// Starts a change to the unlocked vault, on top of the newest copy in reach. `password` may be one
/// that was set on another computer. A place that is out of reach stops nothing: it is named once
/// the change is done.
pub fn begin_change_on_newest(
    engine: &mut impl EngineAccess,
    password: &SecretText,
) -> Result<Change, Error> {
    look(engine, password)?;
    engine.with(|engine| {
        let begun = engine.begin_change(password);
        // A wrong password is the simpler thing to say, unless it is that of the other side.
        if begun.is_ok() || matches!(engine.sync_question()?, Some(SyncQuestion::Fork { .. })) {
            engine.check_free_to_change()?;
        }
        begun
    })
}

/// Syncs, and first connects a computer that got its vault as a file.
pub(super) fn look(engine: &mut impl EngineAccess, password: &SecretText) -> Result<(), Error> {
    let unconnected = engine.with(|engine| engine.server().ok().filter(|it| !it.is_connected()));
    if let Some(server) = unconnected
        && server.connect(password).is_err()
        && engine.with(|engine| engine.check_password(password)).is_ok()
    {
        server.connect_when_reached()?;
    }
    // A failure is in the record of places.
    let _ = sync_everywhere(engine, Some(password));
    Ok(())
}

impl Engine {
    pub(super) fn check_free_to_change(&self) -> Result<(), Error> {
        if let Some(question) = self.held_question()? {
            return Err(question.as_error());
        }
        match self.server_status()?.and_then(|status| status.wait) {
            Some(_) => Err(GuardianRefusal::FrozenByWait.into()),
            None => Ok(()),
        }
    }
}
