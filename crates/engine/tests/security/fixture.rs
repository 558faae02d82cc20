use std::{path::PathBuf, sync::Arc};

use serde_json::json;
use sparekey_engine::{
    Attempt, Change, Committed, Engine, Error, Home,
    crypto::{Id, Key, SecretText},
    recovery::{FactorKind, Policy},
    vault::{Content, SystemClock, kinds},
};
use sparekey_platform::keychain::MemoryKeychain;

pub const PASSWORD: &str = "the first password";

/// A vault with one item, and everything its owner holds.
pub struct Owner {
    pub folder: tempfile::TempDir,
    pub engine: Engine,
    pub key: SecretText,
    pub shares: Vec<SecretText>,
    pub codes: Vec<SecretText>,
    pub passkey: Key,
    pub passkey_id: Option<Id>,
}

pub fn engine_in(folder: &tempfile::TempDir) -> Engine {
    Engine::new(Home::at(folder.path()), Arc::new(SystemClock), Arc::new(MemoryKeychain::default()))
}

pub fn code<T>(outcome: Result<T, impl Into<Error>>) -> &'static str {
    outcome.err().expect("an error").into().code
}

impl Owner {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut engine = engine_in(&folder);
        let mut change =
            engine.begin_vault(&engine.home().default_vault(), &PASSWORD.into()).unwrap();
        engine.commit(&mut change).unwrap();
        engine.update(|t| t.add(&Content::new(kinds::LOGIN, "Mail"))).unwrap();
        let key = change.issued().recovery_key.clone().unwrap();
        Self {
            folder,
            engine,
            key,
            shares: vec![],
            codes: vec![],
            passkey: Key::random(),
            passkey_id: None,
        }
    }

    /// With 2-of-3 trustees, codes and a passkey, and a further factor required.
    pub fn with_every_factor() -> Self {
        let (mut owner, mut id) = (Self::new(), None);
        let passkey = owner.passkey.clone();
        owner.change(|change| {
            change
                .issue_shares(&["Sister".into(), "Lawyer".into(), "Neighbour".into()], 2)
                .unwrap();
            change.issue_codes().unwrap();
            id = change.add_passkey("Blue stick", json!({}), passkey).ok();
            change.set_policy(Policy { further_factor: true, ..Policy::default() });
        });
        Self { passkey_id: id, ..owner }
    }

    pub fn path(&self) -> PathBuf {
        self.engine.home().default_vault()
    }

    pub fn change(&mut self, stage: impl FnOnce(&mut Change)) -> Committed {
        let mut change = self.engine.begin_change(&PASSWORD.into()).unwrap();
        stage(&mut change);
        self.save_papers_and_commit(&mut change)
    }

    pub fn save_papers_and_commit(&mut self, change: &mut Change) -> Committed {
        let issued = change.issue_required().unwrap().clone();
        self.key = issued.recovery_key.unwrap_or(self.key.clone());
        if !issued.shares.is_empty() {
            self.shares = issued.shares.into_iter().map(|share| share.text).collect();
        }
        if !issued.codes.is_empty() {
            self.codes = issued.codes;
        }
        self.engine.commit(change).unwrap()
    }

    pub fn present(&self, attempt: &mut Attempt, kind: FactorKind) -> Result<(), Error> {
        let factors = &mut attempt.factors;
        Ok(match kind {
            FactorKind::RecoveryKey => factors.add_key(&self.key).map(drop),
            FactorKind::Trustees => {
                self.shares[1..].iter().try_for_each(|share| factors.add_share(share).map(drop))
            }
            FactorKind::OneTimeCode => factors.add_code(&self.codes[0]),
            _ => factors.add_secret(kind, self.passkey.clone()).map(drop),
        }?)
    }

    pub fn attempt(&self, kinds: impl IntoIterator<Item = FactorKind>) -> Result<Attempt, Error> {
        let mut attempt = engine_in(&self.folder).begin_recovery(&self.path())?;
        kinds.into_iter().try_for_each(|kind| self.present(&mut attempt, kind))?;
        Ok(attempt)
    }

    /// Unlocks in a fresh engine and checks that the item is there.
    pub fn unlock(&self, password: &str) -> Result<(), Error> {
        let mut engine = engine_in(&self.folder);
        engine.unlock_to_read(&self.path(), &password.into())?;
        assert!(engine.vault()?.items().any(|item| item.title() == "Mail"));
        Ok(())
    }
}
