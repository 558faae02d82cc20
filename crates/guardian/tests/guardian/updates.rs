use sparekey_crypto::Key;
use sparekey_guardian::{AlertSettings, Error, Event, Gate, Update};

use crate::rig::*;

#[test]
fn an_older_backup_opens_with_its_own_key_which_gets_nothing_newer() {
    let rig = Rig::new();
    let (new_key, new_secret) = (Key::random(), Key::random());
    rig.apply(Update {
        starters: vec![proof_hash(&new_key)],
        secrets: vec![(Gate::Email, new_secret.clone())],
        ..rig.update()
    });
    assert_eq!(rig.redeem(&rig.code()).unwrap(), rig.email_secret);

    let current = claim_for(&new_key, &[&new_secret]);
    let code = rig.code_for(&current);
    let with_old_key = rig.guardian().redeem_code(&claim_for(&rig.key, &[&new_secret]), &code);
    assert_eq!(with_old_key, Err(Error::GuardianMissing));
    assert_eq!(rig.guardian().redeem_code(&current, &code).unwrap(), new_secret);
}

#[test]
fn one_gate_never_releases_the_secret_of_another() {
    let rig = Rig::new();
    let code = rig.code();
    let for_wait = claim_for(&rig.key, &[&rig.wait_secret]);
    assert_eq!(rig.guardian().redeem_code(&for_wait, &code), Err(Error::GuardianMissing));
}

#[test]
fn repeating_an_update_changes_nothing_even_after_later_ones() {
    let rig = Rig::new();
    let earlier = Update { events: vec![Event::PasswordChanged], ..rig.update() };
    rig.apply(earlier.clone());
    rig.apply(Update { starters: vec![proof_hash(&Key::random())], ..rig.update() });
    let stored = rig.stored_text();
    rig.apply(earlier);
    assert_eq!(rig.stored_text(), stored);
}

#[test]
fn the_address_is_readable_only_while_alerts_or_the_wait_need_it() {
    let rig = Rig::new();
    let alerts = AlertSettings { email: false, ..AlertSettings::default() };
    rig.apply(Update { alerts: alerts.clone(), ..rig.update() });
    assert_eq!(rig.guardian().status().unwrap().address, Some(address()));
    rig.apply(Update { alerts, wait_seconds: None, ..rig.update() });
    assert!(!rig.stored_text().contains("example.com"));
    assert!(rig.redeem(&rig.code()).is_ok());
}

#[test]
fn a_new_address_voids_the_code_and_the_old_mailbox_is_told() {
    let rig = Rig::new();
    let code = rig.code();
    rig.delivered_alerts();
    rig.apply(Update {
        address: Some("new@example.com".parse().unwrap()),
        events: vec![Event::GuardianChanged],
        ..rig.update()
    });
    assert_eq!(rig.redeem(&code), Err(Error::NoCode));
    assert_eq!(rig.delivered_alerts()[0].to, address());
}

#[test]
fn missing_or_unreadable_state_is_named_and_left_alone() {
    let rig = Rig::new();
    let newer = rig.stored_text().replace("\"version\":1", "\"version\":2");
    for text in [newer.as_str(), "", "{}", "[1"] {
        *rig.world.state.lock().unwrap() = Some(text.into());
        assert_eq!(rig.guardian().apply(&rig.update()), Err(Error::GuardianDamaged));
        assert_eq!(rig.stored_text(), text);
    }
    *rig.world.state.lock().unwrap() = None;
    assert_eq!(rig.guardian().send_code(&rig.claim(), &address()), Err(Error::GuardianMissing));
    assert!(rig.world.state.lock().unwrap().is_none());
}

#[test]
fn events_stay_until_the_audit_trail_has_them() {
    let rig = Rig::new();
    rig.code();
    rig.guardian().note_failed_unlocks(&[1, 2]).unwrap();
    let taken = rig.guardian().note_unlock().unwrap().events;
    let summary: Vec<_> = taken.iter().map(|entry| (entry.event.clone(), entry.count)).collect();
    assert_eq!(summary, [(Event::RecoveryStarted, 1), (Event::FailedUnlock, 2)]);

    rig.guardian().note_failed_unlocks(&[3]).unwrap();
    rig.guardian().forget_events(&taken).unwrap();
    let left = rig.guardian().status().unwrap().events;
    assert_eq!((left.len(), left[0].at, left[0].count), (1, 3, 1));
}
