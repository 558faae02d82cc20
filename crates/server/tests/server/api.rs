use std::{
    io::Write,
    process::{Command, Stdio},
    thread,
};

use axum::http::Method;
use sparekey_crypto::{Id, Key};
use sparekey_sync::{DeviceKey, Error, Fetched, Refusal::*, Server, signature};

use crate::{databases::Place, raw_account::*, rig::*};

on_both_databases!(
    an_invitation_opens_one_account,
    the_three_calls_follow_the_etag_and_the_lock,
    a_request_needs_the_right_signatures_once,
    a_revoked_device_and_a_replaced_owner_key_get_403,
    unknown_users_look_like_known_ones_and_guesses_are_throttled,
    a_waiting_device_hears_of_a_write,
    deleting_an_account_leaves_nothing_of_it,
);

fn an_invitation_opens_one_account(place: Place) {
    let rig = Rig::start(place);
    let named = |name| RawAccount::new(&rig.server, name);
    assert_eq!(refusal(named("first").register(&"made up".into())), BadInvitation);

    let invitation = rig.invite();
    named("abandoned").register(&invitation).unwrap();
    RawAccount::open(
        &rig.server,
        &invitation.expose().to_lowercase().replace('-', " ").into(),
        "first",
    );
    assert_eq!(rig.count("accounts"), 1);
    assert_eq!(refusal(named("second").register(&invitation)), BadInvitation);

    let late = rig.invite();
    assert_eq!(refusal(named("FIRST").register(&late)), UsernameTaken);
    rig.pass(7 * DAY + 1);
    assert_eq!(refusal(named("second").register(&late)), BadInvitation);
}

fn the_three_calls_follow_the_etag_and_the_lock(place: Place) {
    let rig = Rig::start(place);
    let account = RawAccount::new(&rig.server, "owner");
    account.register(&rig.invite()).unwrap();
    let [one, other] = [(); 2].map(|()| account.client(Some(&account.enrol()), true));
    let status = || {
        rig.heard()
            .iter()
            .rfind(|heard| heard.path == "/la0.2/users/owner/recovery")
            .unwrap()
            .status
    };

    assert!(matches!(one.fetch(None), Ok(Fetched::NoVault)) && status() == 404);
    let etag = account.write(&one, b"first").unwrap().etag;
    assert_eq!((&*stored(&other).recovery_data, &stored(&other).etag), (&b"first"[..], &etag));
    assert!(matches!(other.fetch(Some(&etag)), Ok(Fetched::Unchanged)) && status() == 304);

    let lock = one.lock(None).unwrap();
    assert_eq!(&*lock.stored.unwrap().recovery_data, b"first");
    rig.pass(15);
    assert_eq!((refusal(other.lock(None)), status()), (LockHeld, 409));
    assert_eq!(
        (refusal(one.write(&account.upload(Id::random(), b"lost"))), status()),
        (LockLost, 409)
    );
    assert_eq!(refusal(other.write(&account.upload(lock.lock_identifier, b"lost"))), LockLost);
    rig.pass(15);
    assert_eq!(refusal(one.write(&account.upload(lock.lock_identifier, b"lost"))), LockLost);

    let lock = other.lock(Some(&etag)).unwrap();
    assert!(lock.stored.is_none());
    other.write(&account.upload(lock.lock_identifier, b"second")).unwrap();
    assert_eq!(refusal(other.write(&account.upload(lock.lock_identifier, b"lost"))), LockLost);
    assert!(
        matches!(one.fetch(Some(&etag)), Ok(Fetched::Changed(new)) if *new.recovery_data == *b"second")
    );
}

fn a_request_needs_the_right_signatures_once(place: Place) {
    let rig = Rig::start(place);
    let (account, client) = RawAccount::open(&rig.server, &rig.invite(), "owner");
    let write = rig.last();
    let (neighbour, _) = RawAccount::open(&rig.server, &rig.invite(), "neighbour");
    let (device, their_device) = (account.enrol(), neighbour.enrol());

    assert_eq!(rig.plain(Method::GET, &write.path).0, 403);
    let copied = DeviceKey { certificate: device.certificate.clone(), ..DeviceKey::random() };
    assert_eq!(refusal(account.client(Some(&copied), true).fetch(None)), DeviceRefused);
    assert_eq!(refusal(account.client(Some(&their_device), true).fetch(None)), DeviceRefused);

    // A stolen laptop is locked, so it can only guess at the owner key.
    let thief = RawAccount { owner: Key::random().into(), ..account.clone() };
    let laptop = thief.client(Some(&device), true);
    assert_eq!(&*stored(&laptop).recovery_data, b"first");
    let read = rig.last();
    assert_eq!(refusal(laptop.lock(None)), NotOwner);
    assert_eq!(refusal(laptop.account()), NotOwner);
    assert_eq!(refusal(laptop.delete_account()), NotOwner);
    assert_eq!(refusal(thief.client(Some(&DeviceKey::random()), true).enrol("Mine")), NotOwner);

    client.lock(None).unwrap();
    let lock = rig.last();
    let changed = |request: &Exchange, change: fn(&mut Exchange)| {
        let mut request = request.clone();
        change(&mut request);
        rig.send(&request)
    };
    let refused = |code: &str| (403, format!(r#"{{"code":"{code}"}}"#));
    for replayed in [&read, &lock, &write] {
        assert_eq!(rig.send(replayed), refused("replayed"));
    }
    assert_eq!(
        changed(&lock, |request| drop(request.headers.remove(signature::OWNER_SIGNATURE))),
        refused("not_owner")
    );
    assert_eq!(changed(&lock, |request| request.method = Method::GET), refused("device_refused"));
    assert_eq!(changed(&write, |request| request.body.push(b' ')), refused("device_refused"));
    assert_eq!(
        changed(&read, |request| request.path = "/api/users/owner/news".into()),
        refused("device_refused")
    );
    let renew = |request: &mut Exchange| {
        drop(request.headers.insert(signature::NONCE, Id::random().to_string().parse().unwrap()))
    };
    assert_eq!(changed(&read, renew), refused("device_refused"));

    rig.pass(2 * HOUR);
    crate::databases::RUNTIME.block_on(rig.app.do_chores()).unwrap();
    assert_eq!(rig.count("nonces"), 0);
    assert!(rig.send(&read).1.contains("clock_skew"));
    assert_eq!(&*stored(&client).recovery_data, b"first", "a client with a wrong clock adjusts");
}

fn a_revoked_device_and_a_replaced_owner_key_get_403(place: Place) {
    let rig = Rig::start(place);
    let (old, client) = RawAccount::open(&rig.server, &rig.invite(), "owner");
    let (lost, new) = (old.enrol(), RawAccount { owner: Key::random().into(), ..old.clone() });
    let mut upload = new.upload(client.lock(None).unwrap().lock_identifier, b"rotated");
    upload.access.revoked_devices.push(lost.id());
    let etag = client.write(&upload).unwrap().etag;

    for known in [None, Some(etag.as_str())] {
        assert_eq!(
            (refusal(old.client(Some(&lost), true).fetch(known)), rig.last().status),
            (DeviceRefused, 403)
        );
    }
    assert_eq!(refusal(client.lock(None)), NotOwner);
    assert_eq!(refusal(new.client(Some(&lost), true).enrol("Again")), DeviceRefused);
    let account = new.client(None, true).account().unwrap();
    assert_eq!(account.devices.len(), 1);
    assert!(
        account
            .log
            .iter()
            .any(|entry| entry.text == "The device “Laptop” was removed."
                && entry.from == "127.0.0.1")
    );
}

fn unknown_users_look_like_known_ones_and_guesses_are_throttled(place: Place) {
    let rig = Rig::start(place);
    let (account, _) = RawAccount::open(&rig.server, &rig.invite(), "owner");
    let [known, unknown, another] = ["owner", "nobody", "no-one"]
        .map(|name| RawAccount::new(&rig.server, name).client(None, true));
    let [real, decoy] = [&known, &unknown].map(|client| client.password_parameters().unwrap());
    assert_eq!((decoy.kdf, decoy.salt.len()), (real.kdf, real.salt.len()));
    assert_eq!(unknown.password_parameters().unwrap(), decoy);
    assert_ne!(another.password_parameters().unwrap(), decoy);

    for client in [&known, &unknown] {
        assert_eq!(refusal(client.account()), NotOwner);
        for _ in 0..10 {
            assert_eq!(refusal(client.sign_in(Key::random())), WrongSignIn);
        }
        assert!(matches!(
            refusal(client.sign_in(account.sign_in_token.clone())),
            TooManyTries { .. }
        ));
    }
    rig.pass(HOUR / 4);
    assert_eq!(&*known.sign_in(account.sign_in_token.clone()).unwrap().recovery_data, b"first");
}

fn a_waiting_device_hears_of_a_write(place: Place) {
    let rig = Rig::start(place);
    let (account, client) = RawAccount::open(&rig.server, &rig.invite(), "owner");
    let locked = account.client(Some(&account.enrol()), false);
    let before = locked.news(None).unwrap();
    let waiting = thread::spawn(move || locked.news(before).unwrap());
    thread::sleep(std::time::Duration::from_millis(1500));
    assert!(!waiting.is_finished());
    account.write(&client, b"second").unwrap();
    assert!(waiting.join().unwrap() > before);
}

fn deleting_an_account_leaves_nothing_of_it(place: Place) {
    let rig = Rig::start(place);
    let (_, client) = RawAccount::open(&rig.server, &rig.invite(), "leaving");
    client.send_attachment(b"sealed".to_vec()).unwrap();
    assert!(rig.stored().contains(&b"leaving".to_vec()));
    client.delete_account().unwrap();
    assert!(!rig.stored().contains(&b"leaving".to_vec()));
    assert_eq!(refusal(client.fetch(None)), DeviceRefused);
}

#[test]
fn only_the_server_with_the_fingerprint_is_believed() {
    let (rig, impostor) = (Rig::start(Place::sqlite()), Rig::start(Place::sqlite()));
    let (address, fingerprint) = (&impostor.server.address, rig.server.fingerprint());
    assert_eq!(Server::find(address, &fingerprint), Err(Error::WrongFingerprint));
    assert_eq!(Server::find_verified(address, " "), Err(Error::FingerprintNeeded));
    assert_eq!(Server::find(address, "12-34"), Err(Error::BadFingerprint));
    assert_eq!(Server::find(&address.replace("https", "http"), ""), Err(Error::BadServerAddress));

    let identity = rig.plain(Method::GET, "/api/identity").1;
    impostor.lie(move |exchange| exchange.answer = identity.clone().into_bytes());
    assert_eq!(Server::find(address, &fingerprint), Err(Error::ServerNotVerified(address.clone())));
    let typed = fingerprint.to_lowercase().replace('-', " ");
    assert_eq!(Server::find(&rig.server.address["https://".len()..], &typed).unwrap(), rig.server);
}

#[test]
fn openssl_accepts_a_device_certificate_for_a_client_and_not_for_a_server() {
    let rig = Rig::start(Place::sqlite());
    let (account, _) = RawAccount::open(&rig.server, &rig.invite(), "owner");
    let pem = |der: &[u8]| {
        format!(
            "-----BEGIN CERTIFICATE-----\n{}\n-----END CERTIFICATE-----\n",
            signature::encode(der)
        )
    };
    let mut authority = tempfile::NamedTempFile::new().unwrap();
    authority.write_all(pem(&rig.server.authority).as_bytes()).unwrap();
    let certificate = pem(&account.enrol().certificate.unwrap());
    let verifies_for = |purpose| {
        let mut openssl = Command::new("openssl");
        openssl.args(["verify", "-purpose", purpose, "-CAfile"]).arg(authority.path());
        let mut openssl = openssl
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        openssl.stdin.take().unwrap().write_all(certificate.as_bytes()).unwrap();
        openssl.wait().unwrap().success()
    };
    assert_eq!((verifies_for("sslclient"), verifies_for("sslserver")), (true, false));
}
