use std::fs;

use sparekey_engine::{
    crypto::Profile,
    guardian::AlertSettings,
    recovery::{KeyForm, Level},
};

use crate::computer::*;

#[test]
fn changes_and_failed_unlocks_reach_the_mailbox_and_the_desktop() {
    let (mut computer, server) = Computer::with_level(choice(Level::Two));
    let mut change = computer.begin();
    change.set_password(&password()).unwrap();
    change.set_profile(Profile::Custom { memory_mib: 19, passes: 2, lanes: 1 }).unwrap();
    change.issue_key(KeyForm::default()).unwrap();
    computer.commit(change);
    let mail = server.received().pop().unwrap();
    assert_eq!(mail.recipients, [ADDRESS]);
    for told in
        ["master password was changed", "profile was changed", "key was replaced", "new key"]
    {
        assert!(mail.body.contains(told), "{told}: {}", mail.body);
    }

    let before = server.received().len();
    for _ in 0..8 {
        computer.restart();
        assert!(computer.engine.unlock(&computer.path, &"guess".into()).is_err());
    }
    computer.settle_down();
    let [mail] = &server.received()[before..] else { panic!("expected one message") };
    assert_eq!(mail.subject, "Someone failed to unlock your vault");
    assert!(computer.engine.guardian_watch().poll().unwrap()[0].text.contains("failed to unlock"));
    computer.settle_down();
}

#[test]
fn an_alert_waits_out_a_busy_server_and_a_restart() {
    let (mut computer, server) = Computer::with_level(choice(Level::Two));
    fs::write(server.file("busy"), "").unwrap();
    let mut change = computer.begin();
    change.issue_key(KeyForm::default()).unwrap();
    computer.commit(change);
    assert!(computer.overview().delivery_failure.unwrap().contains("451 Come back later"));

    fs::remove_file(server.file("busy")).unwrap();
    computer.restart();
    computer.pass(60);
    computer.engine.guardian_watch().poll();
    computer.settle_down();
    assert!(server.received().pop().unwrap().body.contains("key was replaced"));
}

#[test]
fn turning_email_alerts_off_forgets_the_address_until_it_is_typed_again() {
    let (mut computer, server) = Computer::with_level(choice(Level::Two));
    let mut change = computer.begin();
    change
        .set_alerts(AlertSettings { email: false, ..Default::default() }, &computer.overview())
        .unwrap();
    computer.commit(change);
    assert!(server.received().pop().unwrap().subject.contains("alert settings"));
    assert!(!computer.keychain_text().contains(ADDRESS));
    assert_eq!(computer.audit_codes().last().unwrap(), "guardian_changed");

    let (mut change, guardian) = (computer.begin(), computer.engine.guardian().unwrap());
    assert_eq!(
        code_of(change.set_alerts(Default::default(), &computer.overview())),
        "address_needed"
    );
    assert_eq!(
        code_of(guardian.restate_address(&mut change, "other@example.com")),
        "wrong_address"
    );
    guardian.restate_address(&mut change, ADDRESS).unwrap();
    change.set_alerts(Default::default(), &computer.overview()).unwrap();
    computer.commit(change);
    assert_eq!(computer.overview().address.unwrap(), ADDRESS);
}
