//! What the user has: passwords in their head, and papers in a drawer.

use std::collections::BTreeSet;

use sparekey_crypto::{Id, Key, SecretText};
use sparekey_engine::{
    Change,
    recovery::{FactorKind, Gathered},
    vault::Header,
};

#[derive(Clone)]
pub struct Paper {
    pub kind: FactorKind,
    /// Only to tell which paper a screen is speaking of.
    pub ids: BTreeSet<Id>,
    pub texts: Vec<SecretText>,
    pub passkey: Option<Key>,
}

impl Paper {
    pub fn all_of(change: &Change) -> Vec<Self> {
        let issued = change.issued();
        let paper = |kind| Self {
            kind,
            ids: change.setup().of_kind(kind).map(|factor| factor.id()).collect(),
            texts: match kind {
                FactorKind::Trustees => {
                    issued.shares.iter().skip(1).map(|share| share.text.clone()).collect()
                }
                FactorKind::OneTimeCode => issued.codes.clone(),
                _ => issued.recovery_key.iter().cloned().collect(),
            },
            passkey: None,
        };
        issued.kinds().into_iter().map(paper).collect()
    }

    /// Whether a file takes it for one of its own, by trying it.
    pub fn fits(&self, header: &Header) -> bool {
        self.add_to(&mut Gathered::new(header).unwrap())
    }

    fn add_to(&self, factors: &mut Gathered) -> bool {
        let mut texts = self.texts.iter();
        match (&self.passkey, self.kind) {
            (Some(secret), kind) => factors.add_secret(kind, secret.clone()).is_ok(),
            (_, FactorKind::Trustees) => texts.all(|text| factors.add_share(text).is_ok()),
            (_, FactorKind::OneTimeCode) => texts.any(|text| factors.add_code(text).is_ok()),
            _ => texts.any(|text| factors.add_key(text).is_ok()),
        }
    }
}

#[derive(Clone, Default)]
pub struct User {
    /// Every one ever chosen, newest first.
    pub all_passwords: Vec<SecretText>,
    /// How many of those the user still knows.
    pub remembered: usize,
    /// Newest first.
    pub papers: Vec<Paper>,
}

impl User {
    pub fn invent_password() -> SecretText {
        format!("walnut {}", &Id::random().to_string()[..16]).into()
    }

    pub fn passwords(&self) -> Vec<SecretText> {
        self.all_passwords[..self.remembered].to_vec()
    }

    pub fn learn(&mut self, password: &SecretText, forgets_the_rest: bool) {
        if !self.all_passwords.contains(password) {
            self.all_passwords.insert(0, password.clone());
            self.remembered = if forgets_the_rest { 1 } else { self.remembered + 1 };
        }
    }

    pub fn keep(&mut self, papers: &[Paper]) {
        self.papers.splice(..0, papers.iter().cloned());
    }

    pub fn opens_without_guardian(&self, header: &Header) -> bool {
        let mut factors = Gathered::new(header).unwrap();
        self.papers.iter().any(|paper| paper.add_to(&mut factors) && factors.is_complete())
    }

    pub fn holds(&self, id: Id) -> bool {
        self.papers.iter().any(|paper| paper.ids.contains(&id))
    }
}
