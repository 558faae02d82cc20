//! Every use goes through a new engine, so each result also holds across a restart.
#![cfg(test)]

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use serde_json::Value;
use sparekey_engine::crypto::{Cipher, Key, frame, labels};
use sparekey_engine::quick_unlock::{Method, Proof, Status};
use sparekey_engine::recovery::KeyForm;
use sparekey_engine::vault::Clock;
use sparekey_engine::{Engine, Error, Home};
use sparekey_platform::keychain::{Keychain, MemoryKeychain};
use tempfile::TempDir;

const PASSWORD: &str = "marble otter lantern 71";
const PIN: &str = "4827";
const START: i64 = 1_800_000_000;
const DAY: i64 = 86_400;

struct Time(AtomicI64);

impl Clock for Time {
    fn now(&self) -> i64 {
        self.0.load(Ordering::Relaxed)
    }
}

struct Computer {
    folder: TempDir,
    time: Arc<Time>,
    keychain: Arc<MemoryKeychain>,
}

fn pin(text: &str) -> Proof {
    Proof::Pin(text.into())
}

impl Computer {
    fn with(proof: &Proof) -> Self {
        let time = Arc::new(Time(START.into()));
        let computer = Self { folder: TempDir::new().unwrap(), time, keychain: Arc::default() };
        let mut engine = computer.start();
        let mut change = engine.begin_vault(&computer.vault(), &PASSWORD.into()).unwrap();
        change.issue_key(KeyForm::default()).unwrap();
        engine.commit(&mut change).unwrap();
        engine.enable_quick_unlock(&PASSWORD.into(), proof, 14).unwrap();
        computer
    }

    fn start(&self) -> Engine {
        Engine::new(Home::at(self.folder.path()), self.time.clone(), self.keychain.clone())
    }

    fn unlocked(&self) -> Engine {
        let mut engine = self.start();
        engine.unlock(&self.vault(), &PASSWORD.into()).unwrap();
        engine
    }

    fn vault(&self) -> PathBuf {
        self.folder.path().join("Test.sparekey")
    }

    fn attempt(&self, proof: &Proof) -> Result<(), Error> {
        let mut engine = self.start();
        let outcome = engine.quick_unlock(&self.vault(), proof);
        assert_eq!(engine.is_unlocked(), outcome.is_ok());
        outcome
    }

    fn refusal(&self, proof: &Proof) -> &'static str {
        self.attempt(proof).unwrap_err().code
    }

    fn status(&self) -> Status {
        self.start().quick_unlock_status(&self.vault())
    }

    fn record_path(&self) -> PathBuf {
        let mut paths = fs::read_dir(self.folder.path()).unwrap().map(|file| file.unwrap().path());
        paths.find(|path| path.to_string_lossy().contains("quick-unlock-")).unwrap()
    }

    fn record(&self) -> Value {
        serde_json::from_slice(&fs::read(self.record_path()).unwrap()).unwrap()
    }

    fn put_record(&self, record: &Value) {
        fs::write(self.record_path(), record.to_string()).unwrap();
    }

    fn set_time(&self, now: i64) {
        self.time.0.store(now, Ordering::Relaxed);
    }

    fn assert_ended(&self, reason: &str) {
        let status = self.status();
        assert!(
            matches!(&status, Status::Ended { because, .. } if because.contains(reason)),
            "{status:?}"
        );
        assert_eq!(self.refusal(&pin(PIN)), "quick_unlock_ended");
        assert_eq!(self.record()["sealedKey"], "");
        assert!(self.keychain.names().is_empty());
    }
}

#[test]
fn the_right_pin_opens_the_vault_and_forgives_earlier_mistakes() {
    let computer = Computer::with(&pin("caf\u{e9}"));
    assert_eq!(computer.status(), Status::On { method: Method::Pin, expires_at: START + 14 * DAY });
    for _ in 0..2 {
        for _ in 0..4 {
            assert_eq!(computer.refusal(&pin("cafe")), "wrong_pin");
        }
        computer.attempt(&pin("cafe\u{301}")).unwrap();
    }
}

#[test]
fn five_wrong_pins_end_it_even_if_the_file_is_put_back() {
    let computer = Computer::with(&pin(PIN));
    let original = computer.record();
    for warning in ["4 tries", "3 tries", "2 tries", "one more", "five times"] {
        computer.put_record(&original);
        let message = computer.attempt(&pin("0000")).unwrap_err().message;
        assert!(message.contains(warning), "{message}");
    }
    computer.assert_ended("five times");
    computer.put_record(&original);
    assert_eq!(computer.refusal(&pin(PIN)), "quick_unlock_ended");
    computer.unlocked();
}

#[test]
fn it_expires_and_an_earlier_date_does_not_bring_it_back() {
    let computer = Computer::with(&pin(PIN));
    computer.set_time(START + 14 * DAY - 1);
    computer.attempt(&pin(PIN)).unwrap();
    computer.set_time(START + 14 * DAY);
    assert_eq!(computer.refusal(&pin(PIN)), "quick_unlock_ended");
    computer.set_time(START);
    computer.assert_ended("time ran out");
}

#[test]
fn a_clock_set_far_back_ends_it() {
    let computer = Computer::with(&pin(PIN));
    computer.set_time(START - 2 * DAY);
    computer.assert_ended("time ran out");
}

#[test]
fn editing_the_expiry_does_not_extend_it() {
    let computer = Computer::with(&pin(PIN));
    let mut record = computer.record();
    record["expiresAt"] = (START + 99 * DAY).into();
    computer.put_record(&record);
    computer.set_time(START + 20 * DAY);
    assert_eq!(computer.refusal(&pin(PIN)), "wrong_pin");
}

#[test]
fn a_password_change_ends_it_here_or_on_another_computer() {
    for here in [true, false] {
        let (computer, elsewhere) = (Computer::with(&pin(PIN)), TempDir::new().unwrap());
        let mut engine = if here {
            computer.start()
        } else {
            let keychain = Arc::new(MemoryKeychain::default());
            Engine::new(Home::at(elsewhere.path()), computer.time.clone(), keychain)
        };
        engine.unlock(&computer.vault(), &PASSWORD.into()).unwrap();
        let mut change = engine.begin_change(&PASSWORD.into()).unwrap();
        change.set_password(&"a different long password".into()).unwrap();
        engine.commit(&mut change).unwrap();
        assert_eq!(computer.keychain.names().is_empty(), here);
        computer.assert_ended("password or keys changed");
    }
}

#[test]
fn the_pin_without_the_keychain_entry_opens_nothing() {
    let computer = Computer::with(&pin(PIN));
    let name = &computer.keychain.names()[0];
    let invented = serde_json::json!({ "secret": Key::random(), "tries": 0 });
    computer.keychain.set(name, invented.to_string().as_bytes()).unwrap();
    assert_eq!(computer.refusal(&pin(PIN)), "wrong_pin");
    computer.keychain.delete(name).unwrap();
    assert_eq!(computer.refusal(&pin(PIN)), "quick_unlock_ended");
    computer.assert_ended("keychain");
}

/// Unseals the file with the keychain's secret alone, as a client that skips the PIN would.
fn opens_with_entry_alone(computer: &Computer) -> bool {
    use sparekey_engine::crypto::{Bytes, Id};
    let entry = computer.keychain.get(&computer.keychain.names()[0]).unwrap().unwrap();
    let entry: Value = serde_json::from_slice(&entry).unwrap();
    let secret: Key = serde_json::from_value(entry["secret"].clone()).unwrap();
    let record = computer.record();
    let id = |name: &str| record[name].as_str().unwrap().parse::<Id>().unwrap();
    let binding = frame(&[
        labels::QUICK_UNLOCK.as_bytes(),
        id("vault").as_bytes(),
        id("generation").as_bytes(),
        &START.to_be_bytes(),
        &(START + 14 * DAY).to_be_bytes(),
    ]);
    let sealed: Bytes = serde_json::from_value(record["sealedKey"].clone()).unwrap();
    Cipher::Aes256Gcm.open_key(&secret.derive(&[], labels::QUICK_UNLOCK), &binding, &sealed).is_ok()
}

#[test]
fn the_keychain_entry_without_the_pin_opens_nothing() {
    assert!(opens_with_entry_alone(&Computer::with(&Proof::NoPrompt)));
    let computer = Computer::with(&pin(PIN));
    assert!(!opens_with_entry_alone(&computer));
    assert_eq!(computer.refusal(&Proof::NoPrompt), "quick_unlock_off");
    let mut record = computer.record();
    record["method"] = "noPrompt".into();
    computer.put_record(&record);
    assert_eq!(computer.refusal(&Proof::NoPrompt), "quick_unlock_ended");
}

#[test]
fn a_refused_set_up_leaves_the_earlier_one_working() {
    let computer = Computer::with(&Proof::NoPrompt);
    let mut engine = computer.unlocked();
    for (password, text, days, code) in [
        ("not it", PIN, 14, "wrong_password"),
        (PASSWORD, "123", 14, "pin_too_short"),
        (PASSWORD, PIN, 0, "bad_quick_unlock_time"),
        (PASSWORD, PIN, 91, "bad_quick_unlock_time"),
    ] {
        let refused = engine.enable_quick_unlock(&password.into(), &pin(text), days);
        assert_eq!(refused.unwrap_err().code, code);
    }
    computer.attempt(&Proof::NoPrompt).unwrap();
}

#[test]
fn replacing_it_and_turning_it_off_leave_nothing_behind_but_the_audit_trail() {
    let computer = Computer::with(&Proof::NoPrompt);
    let mut engine = computer.unlocked();
    engine.enable_quick_unlock(&PASSWORD.into(), &pin(PIN), 1).unwrap();
    assert_eq!(computer.keychain.names().len(), 1);
    engine.disable_quick_unlock().unwrap();
    assert_eq!(computer.status(), Status::Off);
    assert!(computer.keychain.names().is_empty());
    let trail = engine.vault().unwrap().audit_trail();
    assert_eq!(trail.iter().filter(|event| event.text.starts_with("Quick unlock")).count(), 3);
}

#[test]
fn a_damaged_file_counts_as_off() {
    let computer = Computer::with(&pin(PIN));
    fs::write(computer.record_path(), "{\"id\":").unwrap();
    assert_eq!(computer.status(), Status::Off);
    assert_eq!(computer.refusal(&pin(PIN)), "quick_unlock_off");
}
