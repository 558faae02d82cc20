use std::sync::atomic::Ordering::SeqCst;

use sparekey_crypto::Key;
use sparekey_guardian::{AlertSettings, Clock, Event, Topic, Update};

use crate::rig::*;

fn fail_unlock(rig: &Rig) {
    rig.guardian().note_failed_unlocks(&[rig.world.now()]).unwrap();
}

fn report(rig: &Rig, events: &[Event]) {
    rig.apply(Update { events: events.to_vec(), ..rig.update() });
}

#[test]
fn one_change_makes_one_message_and_one_set_of_notices() {
    let rig = Rig::new();
    report(
        &rig,
        &[Event::PasswordChanged, Event::FactorsChanged { what: "A key was added.".into() }],
    );
    let [mail] = &rig.delivered_alerts()[..] else { panic!("expected one message") };
    assert_eq!(mail.subject, "Your master password was changed");
    assert!(mail.body.expose().contains(": A key was added.\n"));
    assert_eq!(rig.guardian().take_notices().unwrap().len(), 2);
    assert!(rig.delivered_alerts().is_empty() && rig.guardian().take_notices().unwrap().is_empty());
}

#[test]
fn typing_mistakes_alert_nobody() {
    let rig = Rig::new();
    for _ in 0..5 {
        fail_unlock(&rig);
        fail_unlock(&rig);
        assert!(rig.delivered_alerts().is_empty());
        rig.guardian().note_unlock().unwrap();
    }
}

#[test]
fn guessing_sends_one_message_an_hour_and_every_guess_is_counted() {
    let rig = Rig::new();
    let mut mail = Vec::new();
    for _ in 0..100 {
        fail_unlock(&rig);
        mail.extend(rig.delivered_alerts());
        rig.pass(30);
    }
    rig.guardian().note_unlock().unwrap();
    rig.pass(HOUR);
    mail.extend(rig.delivered_alerts());
    let [first, second] = &mail[..] else { panic!("{} messages", mail.len()) };
    assert!(first.body.expose().contains("(3 times)"));
    assert!(second.body.expose().contains("(97 times)"));
}

#[test]
fn starting_and_withdrawing_cannot_flood_the_mailbox_or_the_store() {
    let rig = Rig::new();
    let (claim, token) = (rig.claim(), Key::random());
    let mut delivered = 0;
    for _ in 0..60 {
        rig.guardian().start_wait(&claim, &token).unwrap();
        rig.guardian().withdraw_wait(&claim.standing, &token).unwrap();
        delivered += rig.delivered_alerts().len();
        rig.pass(1);
    }
    assert_eq!(delivered, 5);
    assert!(rig.stored_text().len() < 10_000);
    rig.pass(30 * MINUTE);
    assert_eq!(rig.delivered_alerts().len(), 1);
}

#[test]
fn alerts_queue_while_offline_and_go_together() {
    let rig = Rig::new();
    rig.world.offline.store(true, SeqCst);
    for event in [Event::ProfileChanged, Event::Reencrypted] {
        report(&rig, &[event]);
        assert!(rig.delivered_alerts().is_empty());
        rig.pass(DAY);
    }
    let status = rig.guardian().status().unwrap();
    assert_eq!(status.queued_alerts, 2);
    assert!(status.delivery_failure.unwrap().contains("could not be reached"));

    rig.world.offline.store(false, SeqCst);
    let [mail] = &rig.delivered_alerts()[..] else { panic!("expected one message") };
    assert!(mail.body.expose().contains("profile") && mail.body.expose().contains("new key"));
    let status = rig.guardian().status().unwrap();
    assert_eq!((status.queued_alerts, status.delivery_failure), (0, None));
}

#[test]
fn switches_silence_their_topic_but_never_the_wait_or_their_own_change() {
    let rig = Rig::new();
    let muted = AlertSettings { muted: vec![Topic::Profile], ..AlertSettings::default() };
    rig.apply(Update { alerts: muted, ..rig.update() });
    let off = AlertSettings { email: false, desktop: false, muted: Vec::new() };
    let events = vec![Event::ProfileChanged, Event::GuardianChanged];
    rig.apply(Update { alerts: off.clone(), events, ..rig.update() });
    let mail = rig.delivered_alerts();
    assert!(
        mail[0].subject.contains("alert settings") && !mail[0].body.expose().contains("profile")
    );
    rig.guardian().take_notices().unwrap();

    rig.apply(Update { alerts: off, events: vec![Event::PasswordChanged], ..rig.update() });
    assert!(rig.delivered_alerts().is_empty() && rig.guardian().take_notices().unwrap().is_empty());
    rig.guardian().start_wait(&rig.claim(), &Key::random()).unwrap();
    assert_eq!(
        (rig.delivered_alerts().len(), rig.guardian().take_notices().unwrap().len()),
        (1, 1)
    );
}
