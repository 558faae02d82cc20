//! What sync cannot decide without the user.

use serde::Serialize;
use sparekey_crypto::{Bytes, SecretText};
use sparekey_vault::{Header, SealedVault, Snapshot};

use super::{
    Difference,
    error::SyncError,
    receiving::{Held, HeldState},
};
use crate::{Change, Engine, Error, security::Fork};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum SyncQuestion {
    /// The vault's key was replaced on another device. See [`Engine::open_held_copy`] and
    /// [`crate::Gathering::recover_held_copy`].
    Password { source: String },
    /// This device and another changed security settings apart. See [`Engine::begin_joining_fork`].
    Fork { source: String, theirs: SaveSummary },
    /// Edits made under a replaced key. See [`Engine::settle_review`].
    Review { name: String, save: SaveSummary, differences: Vec<Difference> },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct SaveSummary {
    pub saved_at: i64,
    pub saved_by: String,
}

impl SyncQuestion {
    /// For where it cannot be asked.
    pub fn as_error(&self) -> Error {
        match self {
            Self::Password { source } => SyncError::SyncNeedsPassword(source.clone()),
            Self::Fork { .. } => SyncError::SyncForked,
            Self::Review { .. } => SyncError::SyncNeedsReview,
        }
        .into()
    }
}

impl SaveSummary {
    pub fn of(copy: &Snapshot) -> Self {
        Self { saved_at: copy.saved_at(), saved_by: copy.saved_by().to_owned() }
    }
}

impl Held {
    fn header(&self) -> &Header {
        match &self.state {
            HeldState::Sealed(sealed) => sealed.header(),
            HeldState::Forked(theirs, _) => theirs.header(),
        }
    }
}

impl Engine {
    /// The first question that is waiting, if any.
    pub fn sync_question(&self) -> Result<Option<SyncQuestion>, Error> {
        self.held_question()?.map_or_else(|| self.review_question(), |question| Ok(Some(question)))
    }

    /// The first question about a copy that has keys of its own.
    pub(crate) fn held_question(&self) -> Result<Option<SyncQuestion>, Error> {
        let open: Vec<&Held> = self.open_questions()?.collect();
        // The newest first: its password is the likeliest to be known, and it opens the older ones.
        let is_replaced = |held: &&&Held| {
            open.iter().any(|other| other.header().follows(held.header().generation.id))
        };
        let Some(Held { source, state }) = open.iter().min_by_key(is_replaced) else {
            return Ok(None);
        };
        let source = source.clone();
        Ok(Some(match state {
            HeldState::Sealed(_) => SyncQuestion::Password { source },
            HeldState::Forked(theirs, _) => {
                SyncQuestion::Fork { source, theirs: SaveSummary::of(theirs) }
            }
        }))
    }

    /// Opens the copy with its master password. If it descends from this vault, this vault takes
    /// its password and routes; if not, a [`SyncQuestion::Fork`] follows.
    pub fn open_held_copy(&mut self, source: &str, password: &SecretText) -> Result<(), Error> {
        let HeldState::Sealed(sealed) = self.held(source)? else {
            return Err(SyncError::QuestionSettled.into());
        };
        let copy = Snapshot::open(SealedVault::clone(sealed), password)?;
        self.receive_opened(source, copy, Some(password.clone()))?;
        self.tell_guardian_what_is_due();
        Ok(())
    }

    /// `tried` has the saves that this password was tried on before.
    pub(super) fn try_on_held_copies(&mut self, password: &SecretText, tried: &mut Vec<Bytes>) {
        loop {
            let untried =
                self.open_questions().into_iter().flatten().find_map(|held| match &held.state {
                    HeldState::Sealed(sealed) if !tried.contains(&sealed.header().save_salt) => {
                        Some((held.source.clone(), sealed.header().save_salt.clone()))
                    }
                    _ => None,
                });
            let Some((source, save)) = untried else { return };
            tried.push(save);
            // A copy that it does not open stays a question.
            let _ = self.open_held_copy(&source, password);
        }
    }

    /// The other side of the first fork that is waiting.
    pub(crate) fn forked_copy(&self) -> Option<Snapshot> {
        self.open_questions().ok()?.find_map(|held| match &held.state {
            HeldState::Forked(theirs, _) => Some(Snapshot::clone(theirs)),
            HeldState::Sealed(_) => None,
        })
    }

    /// Stages the rotation that joins a fork: all items of both, and every removal of either.
    /// `password` is that of the side that stays. The caller shows [`Change::issued`] and commits.
    pub fn begin_joining_fork(
        &mut self,
        source: &str,
        password: &SecretText,
        theirs_stays: bool,
    ) -> Result<Change, Error> {
        let HeldState::Forked(theirs, their_password) = self.held(source)? else {
            return Err(SyncError::QuestionSettled.into());
        };
        let (fork, their_password) =
            (Fork { theirs: Snapshot::clone(theirs), theirs_stays }, their_password.clone());
        self.begin_join(password, fork, their_password.as_ref())
    }

    fn held(&self, source: &str) -> Result<&HeldState, Error> {
        let held = self.open_questions()?.find(|held| held.source == source);
        Ok(&held.ok_or(SyncError::QuestionSettled)?.state)
    }

    /// Answering one question settles those about other copies under the same key.
    fn open_questions(&self) -> Result<impl Iterator<Item = &Held>, Error> {
        let session = self.session()?;
        // Joining the newest copy of the other side settles its older ones too.
        let is_overtaken = |header: &Header| {
            session.sync.held.iter().any(|other| match &other.state {
                HeldState::Forked(theirs, _) => theirs.earlier_key(header).is_some(),
                HeldState::Sealed(_) => false,
            })
        };
        Ok(session.sync.held.iter().filter(move |held| match &held.state {
            HeldState::Sealed(sealed) => {
                !session.vault.knows_key_of(sealed.header()) && !is_overtaken(sealed.header())
            }
            HeldState::Forked(theirs, _) => {
                !session.vault.has_retired_key_of(theirs.header()) && !is_overtaken(theirs.header())
            }
        }))
    }
}
