//! A guardian whose store, mail and clock the test controls.

use std::sync::{
    Arc, Mutex, MutexGuard,
    atomic::{AtomicBool, AtomicI64, Ordering::SeqCst},
};

use sparekey_crypto::{Bytes, FactorSecret, Id, Key, sha256};
use sparekey_guardian::{
    AlertSettings, Claim, Clock, Error, Gate, Guardian, Standing, Store, Transaction, Update,
    mail::{Address, Mail, MailError, Mailer},
};
use zeroize::Zeroizing;

use crate::smtp_server::code_in;

pub const MINUTE: i64 = 60;
pub const HOUR: i64 = 3_600;
pub const DAY: i64 = 86_400;

#[derive(Default)]
pub struct World {
    pub state: Mutex<Option<Vec<u8>>>,
    pub read_only: AtomicBool,
    pub offline: AtomicBool,
    pub mailbox: Mutex<Vec<Mail>>,
    elapsed: AtomicI64,
}

struct Open<'a> {
    state: MutexGuard<'a, Option<Vec<u8>>>,
    read_only: bool,
}

impl Store for World {
    fn begin(&self) -> Result<Box<dyn Transaction + '_>, Error> {
        let read_only = self.read_only.load(SeqCst);
        Ok(Box::new(Open { state: self.state.lock().unwrap(), read_only }))
    }
}

impl Transaction for Open<'_> {
    fn read(&mut self) -> Result<Option<Zeroizing<Vec<u8>>>, Error> {
        Ok(self.state.clone().map(Zeroizing::new))
    }

    fn commit(mut self: Box<Self>, state: &[u8]) -> Result<(), Error> {
        if self.read_only {
            return Err(Error::GuardianUnavailable("read-only".into()));
        }
        *self.state = Some(state.to_vec());
        Ok(())
    }
}

impl Mailer for World {
    fn send(&self, mail: &Mail) -> Result<(), MailError> {
        if self.offline.load(SeqCst) {
            return Err(MailError::MailServerUnreachable);
        }
        self.mailbox.lock().unwrap().push(mail.clone());
        Ok(())
    }
}

impl Clock for World {
    fn now(&self) -> i64 {
        1_800_000_000 + self.elapsed.load(SeqCst)
    }
}

pub struct Rig {
    pub world: Arc<World>,
    pub key: Key,
    pub trustees: Key,
    pub email_secret: Key,
    pub wait_secret: Key,
}

pub fn address() -> Address {
    "owner@example.com".parse().unwrap()
}

pub fn proof_hash(proof: &Key) -> Bytes {
    sha256(proof.expose()).into()
}

pub fn claim_for(proof: &Key, secrets: &[&Key]) -> Claim {
    let verifier = |secret: &&Key| FactorSecret::from((*secret).clone()).verifier().into();
    Claim {
        standing: Standing::Proofs(vec![proof.clone()]),
        verifiers: secrets.iter().map(verifier).collect(),
    }
}

/// A code that is certainly not `code`.
pub fn other_than(code: &str) -> &'static str {
    if code == "000000" { "000001" } else { "000000" }
}

impl Rig {
    pub fn new() -> Self {
        let [key, trustees, email_secret, wait_secret] = [(); 4].map(|()| Key::random());
        let rig = Self { world: Arc::default(), key, trustees, email_secret, wait_secret };
        let secrets =
            vec![(Gate::Email, rig.email_secret.clone()), (Gate::Wait, rig.wait_secret.clone())];
        rig.apply(Update { secrets, address: Some(address()), ..rig.update() });
        rig
    }

    /// A new one every time, so every step of every test follows a restart.
    pub fn guardian(&self) -> Guardian {
        Guardian::new(self.world.clone(), self.world.clone(), self.world.clone())
    }

    /// An update that changes nothing.
    pub fn update(&self) -> Update {
        Update {
            id: Id::random(),
            vault_name: "Personal".into(),
            starters: vec![proof_hash(&self.key), proof_hash(&self.trustees)],
            secrets: Vec::new(),
            passkeys: Vec::new(),
            address: None,
            wait_seconds: Some(DAY),
            alerts: AlertSettings::default(),
            events: Vec::new(),
        }
    }

    pub fn apply(&self, update: Update) {
        self.guardian().apply(&update).unwrap();
    }

    pub fn claim_by(&self, proof: &Key) -> Claim {
        claim_for(proof, &[&self.email_secret, &self.wait_secret])
    }

    pub fn claim(&self) -> Claim {
        self.claim_by(&self.key)
    }

    pub fn pass(&self, seconds: i64) {
        self.world.elapsed.fetch_add(seconds, SeqCst);
    }

    pub fn take_mail(&self) -> Vec<Mail> {
        std::mem::take(&mut self.world.mailbox.lock().unwrap())
    }

    pub fn delivered_alerts(&self) -> Vec<Mail> {
        self.guardian().deliver_alerts().unwrap();
        self.take_mail()
    }

    pub fn code_for(&self, claim: &Claim) -> String {
        self.guardian().send_code(claim, &address()).unwrap();
        code_in(self.take_mail().last().unwrap().body.expose()).unwrap()
    }

    pub fn code(&self) -> String {
        self.code_for(&self.claim())
    }

    pub fn redeem(&self, code: &str) -> Result<Key, Error> {
        self.guardian().redeem_code(&self.claim(), code)
    }

    pub fn spent_gates(&self) -> Vec<Gate> {
        let secrets = self.guardian().status().unwrap().secrets;
        secrets.iter().filter(|secret| secret.spent).map(|secret| secret.gate).collect()
    }

    pub fn stored_text(&self) -> String {
        String::from_utf8(self.world.state.lock().unwrap().clone().unwrap()).unwrap()
    }
}
