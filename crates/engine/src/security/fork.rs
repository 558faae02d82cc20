//! Ending a fork: two devices changed the password or the routes without knowing of each other.

use sparekey_crypto::SecretText;
use sparekey_recovery::{Factor, KeyForm};
use sparekey_vault::{Snapshot, Vault};

use super::{Change, setup_of_copy};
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
                let status = self.guardian_before_change()?;
                let mut change = Change::to_vault(self.vault()?, self.now())?;
                change.note_guardian_status(status);
                change.set_password(theirs)?;
                change
            }
            Some(_) => return Err(sparekey_crypto::Error::WrongPassword.into()),
            None => self.begin_change(password)?,
        };
        change.join(self.vault()?, fork)?;
        Ok(change)
    }
}

impl Change {
    pub(crate) fn is_join(&self) -> bool {
        self.fork.is_some()
    }

    /// Stages the join of `vault`, which this change began from, with the other side of a fork.
    pub(super) fn join(&mut self, vault: &Vault, fork: Fork) -> Result<(), Error> {
        let (ours, theirs) = (self.setup.clone(), setup_of_copy(&fork.theirs)?);
        let (our_server, their_server) =
            (self.server.take(), ServerSection::of_copy(&fork.theirs)?);
        let (stays, other) = if fork.theirs_stays { (&theirs, &ours) } else { (&ours, &theirs) };
        self.setup = stays.joined_with(other);
        if fork.theirs_stays {
            self.server = ServerSection::joined(their_server, our_server);
            self.set_profile(fork.theirs.header().password.kdf.profile())?;
            self.set_cipher(fork.theirs.header().cipher);
        } else {
            self.server = ServerSection::joined(our_server, their_server);
        }
        self.join_guardians(vault, &fork, &theirs, self.now)?;

        // A paper that the other side replaced never comes back, and its successor is not the one
        // that the user chose to keep. So there is a new one.
        let chosen = stays.confirmed();
        for paper in chosen.factors().filter(|factor| factor.kind().is_paper()) {
            let kind = paper.kind();
            let survives = |factor: &Factor| self.setup.factor(factor.id()).is_some();
            let is_new = self.issued.kinds().contains(&kind);
            if self.setup.has(kind) && !is_new && !chosen.of_kind(kind).any(survives) {
                self.issue_like(paper)?;
            }
        }
        // Each side may have removed what the other relied on.
        if self.setup.confirmed().routes().is_empty() {
            self.issue_key(KeyForm::default())?;
        }
        if self.setup.confirmed().routes().is_empty() {
            self.issue_codes()?;
        }
        self.fork = Some(Fork { theirs: vault.with_attachments(&fork.theirs)?, ..fork });
        self.issue_required().map(drop)
    }
}
