//! Pairing, consent, and what a browser gets.
#![allow(clippy::unwrap_used)]

use std::{
    fs,
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering::Relaxed},
    },
};

use serde_json::{Value, json};
use sparekey_engine::{
    Engine, Home,
    browser::{
        Answer, Outcome, Question,
        protocol::{Call, Login, Refusal, Reply},
    },
    crypto::{Bytes, Id},
    vault::{Clock, Content, Website, kinds},
};
use sparekey_platform::keychain::MemoryKeychain;
use tempfile::TempDir;

const PASSWORD: &str = "walnut harbour tinsel gravy 58";
const SITE: &str = "https://mill.example";
const PAIRED: u8 = 1;
const OTHER: u8 = 2;

struct Time(AtomicI64);

impl Clock for Time {
    fn now(&self) -> i64 {
        self.0.load(Relaxed)
    }
}

/// A vault with one login, and the browser whose key is `PAIRED`.
struct Desk {
    engine: Engine,
    time: Arc<Time>,
    login: Id,
    _home: TempDir,
}

impl Desk {
    fn new() -> Self {
        // The time and the secret are the first row of RFC 6238's table.
        let (home, time) = (TempDir::new().unwrap(), Arc::new(Time(59.into())));
        let mut engine =
            Engine::new(Home::at(home.path()), time.clone(), Arc::new(MemoryKeychain::default()));
        let mut change =
            engine.begin_vault(&engine.home().default_vault(), &PASSWORD.into()).unwrap();
        engine.commit(&mut change).unwrap();
        let mut content = Content::new(kinds::LOGIN, "Mill");
        content.set_field(kinds::USERNAME, "miller");
        content.set_field(kinds::PASSWORD, "flour");
        content.urls.push(Website::new(SITE));
        content.otp = "otpauth://totp/a?secret=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ&digits=8".into();
        let login = engine.update(|vault| vault.add(&content)).unwrap();
        let mut desk = Self { engine, time, login, _home: home };
        desk.answer(PAIRED, associate(), true, true);
        desk
    }

    fn call(&mut self, key: u8, request: Value) -> Result<Reply, Outcome> {
        let request = serde_json::from_value(request).unwrap();
        self.engine.answer_browser(&Call { request, keys: vec![Bytes(vec![key; 32])] })
    }

    #[track_caller]
    fn question(&mut self, key: u8, request: Value) -> Question {
        match self.call(key, request).err() {
            Some(Outcome::Ask(question)) => question,
            other => panic!("no question, but {other:?}"),
        }
    }

    #[track_caller]
    fn answer(&mut self, key: u8, request: Value, allow: bool, remember: bool) {
        let (question, name) = (self.question(key, request), format!("Browser {key}"));
        self.engine.settle_browser_question(&question, &Answer { allow, remember, name }).unwrap();
    }

    #[track_caller]
    fn refuses(&mut self, key: u8, request: Value, refusal: Refusal) {
        assert_eq!(self.call(key, request).err(), Some(Outcome::Refused(refusal)));
    }

    #[track_caller]
    fn fill(&mut self, url: &str) -> Vec<Login> {
        let Ok(Reply::Logins(logins)) = self.call(PAIRED, logins(url)) else { panic!("no logins") };
        logins
    }

    fn relock(&mut self) {
        self.engine.lock();
        self.engine.unlock(&self.engine.home().default_vault(), &PASSWORD.into()).unwrap();
    }

    fn pairing(&self) -> Id {
        self.engine.paired_browsers().unwrap()[0].id
    }

    fn code(&self) -> Value {
        json!({ "action": "get-totp", "uuid": self.login })
    }

    fn update(&self) -> Value {
        json!({ "action": "set-login", "uuid": self.login, "url": SITE, "login": "", "password": "bran" })
    }

    fn every_request(&self) -> [Value; 9] {
        [
            json!({ "action": "test-associate", "key": "" }),
            logins(SITE),
            save(SITE),
            self.update(),
            self.code(),
            json!({ "action": "generate-password" }),
            json!({ "action": "get-database-groups" }),
            json!({ "action": "create-new-group", "groupName": "a" }),
            json!({ "action": "lock-database" }),
        ]
    }
}

fn associate() -> Value {
    json!({ "action": "associate", "idKey": "" })
}

fn logins(url: &str) -> Value {
    json!({ "action": "get-logins", "url": url })
}

fn save(url: &str) -> Value {
    json!({ "action": "set-login", "url": url, "login": "baker", "password": "yeast" })
}

#[test]
fn a_declined_or_unpaired_browser_and_a_locked_vault_get_nothing() {
    let mut desk = Desk::new();
    desk.answer(PAIRED, logins(SITE), true, true);
    desk.fill(SITE);
    desk.answer(OTHER, associate(), false, true);
    for request in desk.every_request() {
        desk.refuses(OTHER, request, Refusal::NotPaired);
    }
    assert!(desk.call(PAIRED, json!({ "action": "lock-database" })).is_ok());
    let opening = [associate(), json!({ "action": "get-databasehash" })];
    for request in desk.every_request().into_iter().chain(opening) {
        desk.refuses(PAIRED, request, Refusal::Locked);
    }
    desk.relock();
    desk.engine.unpair_browser(desk.pairing()).unwrap();
    for request in desk.every_request() {
        desk.refuses(PAIRED, request, Refusal::NotPaired);
    }
}

#[test]
fn a_remembered_answer_holds_for_one_browser_and_one_origin_until_it_is_forgotten() {
    let mut desk = Desk::new();
    desk.refuses(PAIRED, logins("https://mill.example.evil.test"), Refusal::NoLogins);
    desk.answer(PAIRED, logins(SITE), true, true);
    desk.answer(PAIRED, logins("https://ads.mill.example"), false, true);
    desk.answer(OTHER, associate(), true, true);
    desk.relock();

    let found = desk.fill("https://mill.example/sign-in");
    let shown = (&*found[0].login, found[0].password.expose(), found[0].totp.as_deref());
    assert_eq!(shown, ("miller", "flour", Some("94287082")));
    desk.refuses(PAIRED, logins("https://ads.mill.example"), Refusal::Blocked);
    desk.refuses(PAIRED, save("https://ads.mill.example"), Refusal::Blocked);
    desk.question(PAIRED, logins("https://www.mill.example"));
    desk.question(OTHER, logins(SITE));

    desk.engine.forget_site(desk.pairing(), SITE).unwrap();
    for request in [logins(SITE), desk.code(), desk.update()] {
        desk.question(PAIRED, request);
    }
}

#[test]
fn an_answer_that_is_not_remembered_ends_after_five_minutes_or_a_lock() {
    let mut desk = Desk::new();
    desk.answer(PAIRED, logins(SITE), false, false);
    desk.answer(PAIRED, logins(SITE), true, false);
    desk.time.0.fetch_add(299, Relaxed);
    desk.fill(SITE);
    desk.time.0.fetch_add(1, Relaxed);
    desk.answer(PAIRED, logins(SITE), true, false);
    desk.relock();
    desk.question(PAIRED, logins(SITE));
}

#[test]
fn codes_and_updates_are_only_for_items_that_the_browser_was_given() {
    let mut desk = Desk::new();
    let id = desk.login;
    desk.refuses(PAIRED, desk.code(), Refusal::NoLogins);
    desk.refuses(PAIRED, desk.update(), Refusal::NoLogins);
    desk.answer(PAIRED, logins(SITE), true, true);
    desk.fill(SITE);
    desk.time.0.store(1_111_111_109, Relaxed);
    assert!(matches!(desk.call(PAIRED, desk.code()), Ok(Reply::Code(code)) if code == "07081804"));
    desk.call(PAIRED, desk.update()).unwrap();
    let item = desk.engine.vault().unwrap().item(id).unwrap();
    assert_eq!((item.username(), item.password()), ("miller", "bran"));
    assert!(item.history().iter().any(|earlier| earlier.content.password() == "flour"));

    desk.engine.update(|vault| vault.trash(id)).unwrap();
    desk.refuses(PAIRED, desk.code(), Refusal::NoLogins);
}

#[test]
fn a_new_login_is_saved_after_consent_in_a_new_folder() {
    let mut desk = Desk::new();
    let mut request = save("https://bakery.example");
    request["groupUuid"] = json!(hex::encode("/Work/Web"));
    desk.answer(PAIRED, request.clone(), true, false);
    assert_eq!(desk.engine.vault().unwrap().items().len(), 1);
    desk.call(PAIRED, request).unwrap();
    let saved = &desk.fill("https://bakery.example")[0];
    let shown = [&*saved.name, &saved.login, saved.password.expose(), &saved.group];
    assert_eq!(shown, ["bakery.example", "baker", "yeast", "Work/Web"]);
    desk.refuses(PAIRED, save("file:///page.html"), Refusal::NotAWebPage);
}

#[test]
fn pairings_stay_out_of_the_vault_and_end_with_its_key() {
    let mut desk = Desk::new();
    let path = desk.engine.home().default_vault();
    let before = fs::read(&path).unwrap();
    desk.answer(OTHER, associate(), true, true);
    assert!(fs::read(&path).unwrap() == before);

    let mut change = desk.engine.begin_change(&PASSWORD.into()).unwrap();
    change.set_password(&"a different long password".into()).unwrap();
    desk.engine.commit(&mut change).unwrap();
    desk.refuses(PAIRED, logins(SITE), Refusal::NotPaired);
}

#[test]
fn a_pairings_file_that_this_vault_did_not_seal_pairs_nobody() {
    let file = |desk: &Desk| {
        fs::read_dir(desk.engine.home().browser_folder()).unwrap().next().unwrap().unwrap().path()
    };
    let (mut desk, stranger) = (Desk::new(), Desk::new());
    let key = Bytes(vec![PAIRED; 32]);
    let plain = json!([{ "key": key, "id": Id::random(), "name": "", "pairedAt": 0, "sites": {} }]);
    for foreign in [fs::read(file(&stranger)).unwrap(), plain.to_string().into_bytes()] {
        fs::write(file(&desk), foreign).unwrap();
        desk.refuses(PAIRED, logins(SITE), Refusal::NotPaired);
    }
}
