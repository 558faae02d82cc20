//! Trouble that only the operator or the user can mend says what it is, and its advice works.

use std::{
    fs,
    path::Path,
    time::{Duration, Instant},
};

use sparekey_engine::vault::{Clock, Content, SystemClock, kinds};
use sparekey_server::Tls;
use sparekey_sync::{Error, Server};

use crate::{
    computer::*,
    databases::{Place, RUNTIME},
    restoring::operate,
    rig::*,
};

#[test]
fn a_database_that_is_cut_short_is_named_at_once_and_left_alone() {
    let whole = include_bytes!("../samples/version-1/sparekey.db");
    for length in [0, 50, 4096, whole.len() / 2, whole.len() - 1024] {
        let place = Place::sqlite();
        let file = Path::new(place.arguments()[1]).join("sparekey.db");
        fs::write(&file, &whole[..length]).unwrap();
        fs::write(file.with_extension("count"), "1").unwrap();
        let started = Instant::now();
        let said = String::from_utf8(operate(&place, &["accounts"]).stderr).unwrap();
        assert!(
            said.contains("damaged or cut short") && said.contains("backup"),
            "{length}: {said}"
        );
        assert!(started.elapsed() < Duration::from_secs(10));
        assert!(fs::read(&file).unwrap() == whole[..length], "{length}");
    }
}

#[test]
fn a_server_whose_clock_was_never_set_says_so() {
    let rig = Rig::start(Place::sqlite());
    rig.app.check_clock().unwrap();
    rig.pass(HOUR - SystemClock.now());
    assert!(rig.app.check_clock().unwrap_err().to_string().contains("says 1 January 1970"));
}

#[test]
fn a_certificate_from_the_future_points_at_this_computers_clock() {
    let (rig, folder) = (Rig::start(Place::sqlite()), tempfile::tempdir().unwrap());
    let mut params = rcgen::CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
    params.not_before = rcgen::date_time_ymd(3000, 1, 1);
    let key = rcgen::KeyPair::generate().unwrap();
    let pem = folder.path().join("server.pem");
    fs::write(&pem, params.self_signed(&key).unwrap().pem() + &key.serialize_pem()).unwrap();
    let listener = RUNTIME.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let address = format!("https://{}", listener.local_addr().unwrap());
    let (tls, routes) = (Tls::supplied(&pem, &pem).unwrap(), sparekey_server::routes(&rig.app));
    RUNTIME.spawn(sparekey_server::serve(rig.app.clone(), listener, Some(tls), routes));

    let error = Server::find(&address, "").unwrap_err();
    assert!(
        matches!(error, Error::CertificateOutOfDate(_, at) if at.abs_diff(SystemClock.now()) < 60)
    );
    assert!(error.to_string().starts_with("This computer's clock says"));
}

#[test]
fn the_owner_of_a_removed_account_is_led_to_a_new_one() {
    let rig = Rig::start(Place::sqlite());
    let mut owner = Computer::linked(&rig);
    RUNTIME.block_on(rig.app.remove(&"owner".parse().unwrap())).unwrap();
    assert!(owner.sync().unwrap_err().message.contains("unlink, and link again"));
    let refused = owner.engine.server().unwrap().connect(&PASSWORD.into()).unwrap_err();
    assert!(refused.message.contains("whether the account was removed"), "{refused}");

    drop(owner.engine.unlink_server(&PASSWORD.into()).unwrap());
    owner.link(&rig, "owner");
    assert_eq!(Computer::signed_in(&rig).titles(), ["Mail"]);
}

#[test]
fn the_advice_on_a_full_quota_makes_room() {
    let rig = Rig::start(Place::sqlite());
    let mut owner = Computer::linked(&rig);
    let added = owner.engine.update(|transaction| {
        let attachments = vec![transaction.attach("film", &vec![1; QUOTA])?];
        transaction.add(&Content { attachments, ..Content::new(kinds::NOTE, "Film") })
    });
    let id = added.unwrap();
    owner.engine.update(|t| t.modify(id, |item| item.attachments.clear())).unwrap();
    assert!(owner.sync().unwrap_err().message.contains("erase the history"));
    owner.engine.update(|t| t.forget_history(id)).unwrap();
    owner.sync().unwrap();
}
