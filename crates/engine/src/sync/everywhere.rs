//! Bringing every place in step at once, and finding their copies while the vault is locked.

use sparekey_crypto::SecretText;
use sparekey_vault::{Header, Location, SealedVault};

use super::server::{EngineAccess, sync_with_server};
use crate::{Engine, Error};

/// Each takes in a copy under one more key, or carries on what the pass before it brought.
const MOST_PASSES: usize = 4;

/// Merges both ways with the folder and the server, whichever the vault has, and tells the
/// guardian what it has missed. `password` is tried on copies whose key was replaced elsewhere.
/// One place that is out of reach does not hold up the others, and is the error returned.
pub fn sync_everywhere(
    engine: &mut impl EngineAccess,
    password: Option<&SecretText>,
) -> Result<(), Error> {
    let (mut outcome, mut with_server) = (Ok(()), Ok(()));
    let mut tried = Vec::new();
    for _ in 0..MOST_PASSES {
        let (is_linked, with_folder, save) = engine.with(|engine| {
            engine.tell_guardian_what_is_due();
            engine.receive_set_aside();
            let with_folder =
                if engine.folder_status()?.is_some() { engine.sync_folder() } else { Ok(()) };
            Ok::<_, Error>((engine.server_status()?.is_some(), with_folder, engine.current_save()?))
        })?;
        // A server that cannot be reached is not waited for twice.
        if is_linked
            && !with_server.as_ref().is_err_and(|error: &Error| error.code == "server_unreachable")
        {
            with_server = sync_with_server(engine);
        }
        outcome = with_folder.and(with_server.clone());
        let is_at_rest = engine.with(|engine| {
            password.inspect(|password| engine.try_on_held_copies(password, &mut tried));
            engine.tell_guardian_what_is_due();
            let has_folder = engine.folder_status()?.is_some();
            let is_sent = !has_folder && (!is_linked || !engine.has_unsynced_save());
            Ok::<_, Error>(is_sent || engine.current_save()? == save)
        })?;
        if is_at_rest {
            break;
        }
    }
    outcome
}

impl Engine {
    /// The copies of the locked vault with this header that its folder and server hold, or that
    /// were set aside here, and why any of those could not be asked.
    pub(crate) fn other_copies(
        &self,
        location: &Location,
        header: &Header,
    ) -> (Vec<(String, SealedVault)>, Vec<String>) {
        let (mut copies, mut unreached) = (self.set_aside_copies(header.vault), Vec::new());
        match self.folder_copies(location, header) {
            Ok(found) => copies.extend(found),
            Err(error) => unreached.push(error.message),
        }
        match self.server_copy(header) {
            Ok(found) => copies.extend(found),
            Err(error) => unreached.push(error.message),
        }
        (copies, unreached)
    }

    fn current_save(&self) -> Result<sparekey_crypto::Bytes, Error> {
        Ok(self.vault()?.header().save_salt.clone())
    }
}
