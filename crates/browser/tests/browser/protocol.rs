use std::{
    io::{self, Write},
    os::unix::net::UnixStream,
    sync::{
        Arc, Barrier,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

use crypto_box::{PublicKey, SalsaBox, SecretKey, aead::Aead};
use serde::Deserialize;
use serde_json::{Deserializer, Value, json};
use sparekey_browser::protocol::{App, Call, Connection, Refusal, Reply, Request};
use sparekey_crypto::Bytes;

/// `get-logins` for "slow" waits at `user`, as it would for an answer.
struct Script {
    calls: AtomicUsize,
    unlock_offers: AtomicUsize,
    user: Barrier,
}

impl App for Script {
    fn answer(&self, call: &Call) -> Result<Reply, Refusal> {
        self.calls.fetch_add(1, SeqCst);
        match &call.request {
            Request::Hash => Err(Refusal::Locked),
            Request::GetLogins { url, .. } if url == "slow" => {
                self.user.wait();
                Ok(Reply::Done)
            }
            Request::GetLogins { .. } => Err(Refusal::NoLogins),
            Request::GeneratePassword => Ok(Reply::Password("x".repeat(800_000).into())),
            Request::GetDatabaseGroups => Ok(Reply::Folders(["a/b".into(), "".into()].into())),
            Request::SetLogin(login) => Ok(Reply::Code(login.folder())),
            _ => Ok(Reply::Done),
        }
    }

    fn offer_unlock(&self) {
        self.unlock_offers.fetch_add(1, SeqCst);
    }
}

struct Client {
    stream: UnixStream,
    cipher: Option<SalsaBox>,
    app: Arc<Script>,
    served: JoinHandle<io::Result<()>>,
}

impl Client {
    fn connect() -> Self {
        let (stream, far_end) = UnixStream::pair().unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let (calls, unlock_offers) = Default::default();
        let app = Arc::new(Script { calls, unlock_offers, user: Barrier::new(2) });
        let shared = Arc::clone(&app);
        let served = thread::spawn(move || Connection::new(&far_end).serve(&far_end, &*shared));
        Self { stream, cipher: None, app, served }.with_new_keys()
    }

    fn with_new_keys(mut self) -> Self {
        let key = SecretKey::from_bytes([7; 32]);
        let public = Bytes::from(key.public_key().to_bytes());
        let hello = json!({ "action": "change-public-keys", "publicKey": public, "nonce": Bytes::random(24) });
        let theirs = PublicKey::from_slice(&bytes(&self.exchange(&hello)["publicKey"])).unwrap();
        self.cipher = Some(SalsaBox::new(&theirs, &key));
        self
    }

    fn seal_with(&self, body: Value, nonce: Bytes) -> Value {
        let sealed =
            self.cipher.as_ref().unwrap().encrypt(nonce[..].into(), body.to_string().as_bytes());
        json!({ "action": body["action"], "nonce": nonce, "message": Bytes(sealed.unwrap()) })
    }

    fn seal(&self, body: Value) -> Value {
        self.seal_with(body, Bytes::random(24))
    }

    fn send(&self, envelope: &Value) {
        (&self.stream).write_all(envelope.to_string().as_bytes()).unwrap();
    }

    fn receive(&self) -> Value {
        Value::deserialize(&mut Deserializer::from_reader(&self.stream)).unwrap()
    }

    fn exchange(&self, envelope: &Value) -> Value {
        self.send(envelope);
        self.receive()
    }

    fn open(&self, reply: &Value) -> Value {
        let (nonce, message) = (bytes(&reply["nonce"]), bytes(&reply["message"]));
        let body = self.cipher.as_ref().unwrap().decrypt(nonce[..].into(), &message[..]);
        serde_json::from_slice(&body.unwrap()).unwrap()
    }

    fn ask(&self, body: Value) -> Value {
        self.open(&self.exchange(&self.seal(body)))
    }
}

fn bytes(base64: &Value) -> Bytes {
    Bytes::deserialize(base64).unwrap()
}

fn action(name: &str) -> Value {
    json!({ "action": name })
}

#[test]
fn the_reply_carries_the_next_nonce_inside_and_out() {
    let client = Client::connect();
    let nonce = |start: [u8; 3]| Bytes([&start[..], &[9; 21]].concat());
    let reply = client.exchange(&client.seal_with(action("lock-database"), nonce([255, 255, 1])));
    let body = client.open(&reply);
    assert_eq!([bytes(&reply["nonce"]), bytes(&body["nonce"])], [[0, 0, 2]; 2].map(nonce));
    assert_eq!(body["success"], "true");
}

#[test]
fn a_replayed_reflected_relabelled_or_altered_message_never_reaches_the_app() {
    let client = Client::connect();
    let first = client.seal(action("lock-database"));
    let reflected = client.exchange(&first);
    let changed = |name: &str, value: Value| {
        let mut envelope = client.seal(action("lock-database"));
        envelope[name] = value;
        envelope
    };
    for bad in [
        first.clone(),
        reflected,
        changed("action", json!("get-databasehash")),
        changed("message", json!(Bytes::random(64))),
        changed("nonce", json!(Bytes::random(23))),
    ] {
        let reply = client.exchange(&bad);
        assert_eq!((&reply["errorCode"], reply.get("message")), (&json!("4"), None));
    }
    let client = client.with_new_keys();
    assert_eq!(client.exchange(&first)["errorCode"], "4");
    assert_eq!(client.app.calls.load(SeqCst), 1);
}

#[test]
fn an_oversized_or_malformed_message_ends_the_connection() {
    let deep = format!(r#"{{"requestID":{}"#, "[".repeat(10_000)).into_bytes();
    for bad in [crate::host::message_of_length(1024 * 1024 + 1), b"hello".to_vec(), deep] {
        let mut client = Client::connect();
        // The app may hang up before it has all been written.
        let _ = client.stream.write_all(&bad);
        assert_eq!(client.served.join().unwrap().unwrap_err().kind(), io::ErrorKind::InvalidData);
    }
}

#[test]
fn a_reply_too_large_for_the_browser_becomes_an_error_with_the_request_id() {
    let client = Client::connect();
    let mut request = client.seal(action("generate-password"));
    request["requestID"] = json!("abc");
    let reply = client.exchange(&request);
    assert_eq!([&reply["error"], &reply["requestID"]], [&Refusal::TooLarge.to_string(), "abc"]);
}

#[test]
fn unlocking_is_offered_only_when_asked_for() {
    let client = Client::connect();
    for (trigger, offers) in [("false", 0), ("true", 1)] {
        let mut request = client.seal(action("get-databasehash"));
        request["triggerUnlock"] = json!(trigger);
        assert_eq!(client.exchange(&request)["errorCode"], "1");
        assert_eq!(client.app.unlock_offers.load(SeqCst), offers);
    }
}

#[test]
fn a_question_to_the_user_neither_delays_other_pages_nor_is_ended_by_them() {
    let client = Client::connect();
    let logins = |url| json!({ "action": "get-logins", "url": url });
    client.send(&client.seal(logins("slow")));
    assert_eq!(client.ask(logins("other"))["count"], 0);
    client.app.user.wait();
    assert_eq!(client.open(&client.receive())["success"], "true");
    assert_eq!(client.exchange(&client.seal(logins("other")))["errorCode"], "15");
}

#[test]
fn a_group_from_the_list_names_the_folder_to_save_in() {
    let client = Client::connect();
    let folder_of = |group: &Value| {
        let mut login = json!({ "action": "set-login", "url": "", "login": "", "password": "" });
        login["groupUuid"] = group["uuid"].clone();
        client.ask(login)["totp"].clone()
    };
    let root = &client.ask(action("get-database-groups"))["groups"]["groups"][0];
    let inner = &root["children"][0]["children"][0];
    assert_eq!([&inner["name"], &folder_of(inner), &folder_of(root)], ["b", "a/b", ""]);
    assert_eq!(folder_of(&json!({ "uuid": "41424344" })), "");
}
