//! Ending a fork: two devices changed the password or the routes without knowing of each other.

use sparekey_crypto::SecretText;
use sparekey_recovery::{KeyForm, Setup};
use sparekey_vault::Snapshot;

use super::{Change, RECOVERY_SECTION};
use crate::{Engine, Error, sync::server::ServerSection};

pub(crate) struct Fork {
    pub theirs: Snapshot,
    /// Whether the other device's password and kit stay, rather than this one's.
    pub theirs_stays: bool,
}

impl Engine {
    /// `password` is that of the side that stays. `their_password` is `None` where the two sides still share a key, and so a password.
    pub(crate) fn begin_join(
        &mut self,
        password: &SecretText,
        fork: Fork,
        their_password: Option<&SecretText>,
    ) -> Result<Change, Error> {
        let mut change = match their_password.filter(|_| fork.theirs_stays) {
            // This device's own password may be the one that was forgotten.
            Some(theirs) if theirs == password => {
                self.reload()?;
                self.guardian_before_change()?;
                let mut change = Change::to_vault(self.vault()?, self.now())?;
                change.set_password(theirs)?;
                change
            }
            Some(_) => return Err(sparekey_crypto::Error::WrongPassword.into()),
            None => self.begin_change(password)?,
        };
        let theirs: Option<Setup> = fork.theirs.section(RECOVERY_SECTION)?;
        let theirs = theirs.ok_or(sparekey_recovery::Error::RoutesUnreadable)?;
        let (our_server, their_server) =
            (change.server.take(), ServerSection::of_copy(&fork.theirs)?);
        if fork.theirs_stays {
            change.server = ServerSection::joined(their_server, our_server);
            change.setup = theirs.joined_with(&change.setup);
            change.set_profile(fork.theirs.header().password.kdf.profile())?;
            change.set_cipher(fork.theirs.header().cipher);
        } else {
            change.server = ServerSection::joined(our_server, their_server);
            change.setup = change.setup.joined_with(&theirs);
        }
        // Each side may have removed what the other relied on.
        if change.setup.routes().is_empty() {
            change.issue_key(KeyForm::default())?;
        }
        if change.setup.routes().is_empty() {
            change.issue_codes()?;
        }
        change.fork = Some(Fork { theirs: self.vault()?.with_attachments(&fork.theirs)?, ..fork });
        change.issue_required()?;
        Ok(change)
    }
}
