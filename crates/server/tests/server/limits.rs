use std::net::Ipv4Addr;

use axum::http::Method;
use sparekey_crypto::{Bytes, Key, sha256};
use sparekey_sync::{Refusal::*, wire::Recover};

use crate::{
    databases::{Place, RUNTIME},
    raw_account::*,
    rig::*,
};

on_both_databases!(
    old_versions_give_way_to_the_quota_and_take_their_attachments_along,
    one_recovery_starts_an_hour_from_each_network,
    a_database_from_a_newer_server_is_refused,
    a_recovery_token_belongs_to_one_account,
);

fn old_versions_give_way_to_the_quota_and_take_their_attachments_along(place: Place) {
    let rig = Rig::start(place);
    let (account, client) = RawAccount::open(&rig.server, &rig.invite(), "owner");
    let attachment = vec![1; QUOTA / 2];
    let digest = Bytes::from(sha256(&attachment));
    let write_with_attachment = |data: &[u8]| {
        let mut upload = account.upload(client.lock(None).unwrap().lock_identifier, data);
        upload.attachments.push(digest.clone());
        client.write(&upload)
    };
    assert_eq!(refusal(write_with_attachment(b"attached")), AttachmentMissing);
    client.send_attachment(attachment.clone()).unwrap();
    write_with_attachment(b"attached").unwrap();
    assert_eq!(refusal(client.send_attachment(vec![2; QUOTA / 2])), OverQuota);
    assert_eq!(refusal(write_with_attachment(&vec![0; QUOTA / 2 + 1])), OverQuota);
    assert_eq!(refusal(account.write(&client, &vec![0; 2 * QUOTA])), OverQuota);

    for number in 1..=4 {
        account.write(&client, &[number]).unwrap();
    }
    let export = |back| RUNTIME.block_on(rig.app.export(&"owner".parse().unwrap(), back)).ok();
    assert_eq!(
        (export(0), export(4), export(5)),
        (Some(vec![4]), Some([b"attached", &attachment[..]].concat()), None)
    );
    account.write(&client, &vec![0; QUOTA / 2 + 1]).unwrap();
    assert_eq!(
        (rig.count("versions"), refusal(client.attachment(&digest))),
        (5, AttachmentMissing)
    );
    account.write(&client, &vec![1; QUOTA / 2 + 1]).unwrap();
    assert_eq!(rig.count("versions"), 1, "two of that size do not fit");
}

fn start_from(rig: &Rig, forwarded_for: &str) -> u16 {
    let mut request = unsigned(Method::POST, "/api/auth/recover");
    request.body = serde_json::to_vec(&Recover { token: Key::random() }).unwrap();
    request.headers.insert("x-forwarded-for", forwarded_for.parse().unwrap());
    rig.send(&request).0
}

fn one_recovery_starts_an_hour_from_each_network(place: Place) {
    let rig = Rig::with(place, None, vec![Ipv4Addr::LOCALHOST.into()]);
    let callers =
        ["192.0.2.1", "192.0.2.1", "192.0.2.9, 192.0.2.1", "::ffff:192.0.2.1", "192.0.2.2"];
    assert_eq!(callers.map(|caller| start_from(&rig, caller)), [404, 429, 429, 429, 404]);
    let callers = ["2001:db8:0:1::1", "2001:db8:0:1:ffff::2", "2001:db8:0:2::1"];
    assert_eq!(callers.map(|caller| start_from(&rig, caller)), [404, 429, 404]);
    rig.pass(HOUR);
    assert_eq!(start_from(&rig, "192.0.2.1"), 404);
}

#[test]
fn many_networks_together_meet_the_back_off() {
    let rig = Rig::with(Place::sqlite(), None, vec![Ipv4Addr::LOCALHOST.into()]);
    let start = |number: u8| start_from(&rig, &format!("192.0.2.{number}"));
    assert!((1..=101).all(|number| start(number) == 404));
    assert_eq!(start(102), 429);
    rig.pass(60);
    assert_eq!((start(102), start(103)), (404, 429));
}

#[test]
fn only_a_configured_proxy_can_name_the_caller() {
    let direct = Rig::start(Place::sqlite());
    assert_eq!(["192.0.2.1", "192.0.2.2"].map(|caller| start_from(&direct, caller)), [404, 429]);
    let (status, metrics) = direct.plain(Method::GET, "/metrics");
    assert!(
        status == 200 && metrics.contains("sparekey_requests_total{status=\"4xx\"} 2\n"),
        "{metrics}"
    );

    let proxied = Rig::with(Place::sqlite(), None, vec![Ipv4Addr::LOCALHOST.into()]);
    let mut request = unsigned(Method::GET, "/metrics");
    request.headers.insert("x-forwarded-for", "127.0.0.1, 192.0.2.1".parse().unwrap());
    assert_eq!(proxied.send(&request).0, 403);
}

#[test]
fn bad_and_oversized_bodies_are_refused_and_health_follows_the_database() {
    let rig = Rig::start(Place::sqlite());
    let sign_in = |body: &[u8]| {
        rig.send(&Exchange { body: body.to_vec(), ..unsigned(Method::POST, "/api/auth/sign-in") }).0
    };
    assert_eq!(
        [&b"{"[..], br#"{"username":"a' OR '1'='1","token":""}"#, &[b' '; 100_000]].map(sign_in),
        [400, 400, 413]
    );
    assert_eq!(rig.plain(Method::GET, "/health").0, 200);
    RUNTIME.block_on(rig.app.database.pool.close());
    assert_eq!(rig.plain(Method::GET, "/health").0, 503);
}

fn a_database_from_a_newer_server_is_refused(place: Place) {
    RUNTIME.block_on(async {
        let database = place.open().await.unwrap();
        place.open().await.unwrap();
        sqlx::query("INSERT INTO migrations VALUES (999)").execute(&database.pool).await.unwrap();
        assert!(place.open().await.err().unwrap().to_string().contains("newer sparekey-server"));
    });
}

fn a_recovery_token_belongs_to_one_account(place: Place) {
    let rig = Rig::start(place);
    let (first, _) = RawAccount::open(&rig.server, &rig.invite(), "first");
    let (second, client) = RawAccount::open(&rig.server, &rig.invite(), "second");
    let copycat = RawAccount { recovery_token: first.recovery_token, ..second };
    assert_eq!(refusal(copycat.write(&client, b"second")), KeyInUse);
}
