//! Bringing every place in step at once, and finding their copies while the vault is locked.

use sparekey_crypto::SecretText;
use sparekey_vault::{Header, Location, SealedVault};

use super::server::{EngineAccess, ServerSection, sync_with_server};
use crate::{Engine, Error};

/// Each takes in a copy under one more key, or carries on what the pass before it brought.
const MOST_PASSES: usize = 5;

/// Merges both ways with the folder and the server, whichever the vault has, and tells the
/// guardian what it has missed. `password` is tried on copies whose key was replaced elsewhere.
/// One place that is out of reach does not hold up the others, and is the error returned.
pub fn sync_everywhere(
    engine: &mut impl EngineAccess,
    password: Option<&SecretText>,
) -> Result<(), Error> {
    let (mut with_folder, mut with_server, mut tried) = (Ok(()), Ok(()), Vec::new());
    let mut folder_has = None;
    for pass in 0..MOST_PASSES {
        let (is_server_due, told_at) = engine.with(|engine| {
            engine.tell_guardian_what_is_due();
            let told_at = engine.vault()?.security_revision();
            engine.receive_set_aside();
            if engine.folder_status()?.is_some() && folder_has != Some(engine.current_save()?) {
                with_folder = engine.sync_folder();
                folder_has = Some(engine.current_save()?);
            }
            let is_server_due = engine.is_linked() && (pass == 0 || engine.has_unsynced_save());
            Ok::<_, Error>((is_server_due, told_at))
        })?;
        // A server that cannot be reached is not waited for twice.
        let is_unreachable =
            with_server.as_ref().is_err_and(|it: &Error| it.code == "server_unreachable");
        if is_server_due && !is_unreachable {
            with_server = sync_with_server(engine);
        }
        let is_at_rest = engine.with(|engine| {
            password.inspect(|password| engine.try_on_held_copies(password, &mut tried));
            if is_server_due || engine.vault()?.security_revision() != told_at {
                engine.tell_guardian_what_is_due();
            }
            let save = engine.current_save()?;
            let has_folder_all = folder_has.as_ref().is_none_or(|has| *has == save);
            Ok::<_, Error>(has_folder_all && !(engine.is_linked() && engine.has_unsynced_save()))
        })?;
        if is_at_rest {
            break;
        }
    }
    with_folder.and(with_server)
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

    fn is_linked(&self) -> bool {
        matches!(self.vault().and_then(ServerSection::of), Ok(Some(_)))
    }

    fn current_save(&self) -> Result<sparekey_crypto::Bytes, Error> {
        Ok(self.vault()?.header().save_salt.clone())
    }
}
