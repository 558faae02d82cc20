use sparekey_crypto::Key;
use sparekey_guardian::{Error, Event, Gate, Standing, Update};

use crate::rig::*;

fn start(rig: &Rig) -> Result<Key, Error> {
    let token = Key::random();
    rig.guardian().start_wait(&rig.claim(), &token).map(|_| token)
}

fn finish(rig: &Rig, token: &Key) -> Result<Key, Error> {
    rig.guardian().finish_wait(&rig.claim(), token)
}

#[test]
fn it_ends_with_the_owner_absent_and_not_a_second_early() {
    let rig = Rig::new();
    let token = start(&rig).unwrap();
    assert_eq!(rig.delivered_alerts()[0].subject, "A recovery of your vault is waiting");
    rig.pass(DAY - 1);
    assert_eq!(finish(&rig, &token), Err(Error::WaitNotOver { seconds: 1 }));
    assert_eq!(start(&rig), Err(Error::WaitRunning));
    assert_eq!(rig.spent_gates(), []);
    rig.pass(1);
    assert_eq!(finish(&rig, &token).unwrap(), rig.wait_secret);
    assert_eq!(rig.spent_gates(), [Gate::Wait]);
}

#[test]
fn finishing_takes_the_token_and_the_same_proof_within_seven_days() {
    let rig = Rig::new();
    let token = start(&rig).unwrap();
    rig.pass(8 * DAY);
    assert_eq!(finish(&rig, &Key::random()), Err(Error::NotTheStarter));
    let by_trustees = rig.guardian().finish_wait(&rig.claim_by(&rig.trustees), &token);
    assert_eq!(by_trustees, Err(Error::NotTheStarter));
    assert!(finish(&rig, &token).is_ok());
    rig.pass(1);
    assert_eq!(finish(&rig, &token), Err(Error::NoWait));
}

#[test]
fn an_interrupted_recovery_need_not_wait_again_but_a_completed_one_is_over() {
    let rig = Rig::new();
    let token = start(&rig).unwrap();
    rig.pass(DAY);
    assert_eq!(finish(&rig, &token).unwrap(), finish(&rig, &token).unwrap());
    rig.apply(Update { events: vec![Event::RecoveryCompleted], ..rig.update() });
    assert_eq!(finish(&rig, &token), Err(Error::NoWait));
}

#[test]
fn cancelling_grants_nothing_and_disables_only_what_started_it() {
    let rig = Rig::new();
    let token = start(&rig).unwrap();
    let code = rig.code();
    rig.guardian().cancel_wait().unwrap();

    let disabled = Err(Error::StarterDisabled { seconds: 30 * DAY });
    assert_eq!(start(&rig), disabled);
    assert_eq!(rig.redeem(&code), disabled);
    rig.pass(DAY);
    assert_eq!(finish(&rig, &token), Err(Error::NoWait));
    assert_eq!(rig.spent_gates(), []);
    assert_eq!(rig.guardian().status().unwrap().cancelled, [proof_hash(&rig.key)]);

    rig.apply(rig.update());
    assert!(matches!(start(&rig), Err(Error::StarterDisabled { .. })), "no update re-enables it");
    assert!(rig.guardian().start_wait(&rig.claim_by(&rig.trustees), &token).is_ok());
}

#[test]
fn after_thirty_days_with_no_unlock_only_the_owner_can_cancel() {
    let rig = Rig::new();
    start(&rig).unwrap();
    rig.guardian().cancel_wait().unwrap();
    rig.pass(30 * DAY - 1);
    assert_eq!(start(&rig), Err(Error::StarterDisabled { seconds: 1 }));
    rig.pass(1);
    start(&rig).unwrap();
    assert_eq!(rig.guardian().cancel_wait(), Err(Error::UnlockToCancel));
    rig.guardian().cancel_wait_as_owner().unwrap();
    assert_eq!(start(&rig), Err(Error::StarterDisabled { seconds: 30 * DAY }));

    rig.pass(30 * DAY);
    let token = start(&rig).unwrap();
    rig.guardian().note_unlock().unwrap();
    rig.pass(DAY);
    assert_eq!(finish(&rig, &token).unwrap(), rig.wait_secret);
    assert_eq!(rig.redeem(&rig.code()).unwrap(), rig.email_secret);
}

#[test]
fn each_unlock_restarts_the_thirty_days() {
    let rig = Rig::new();
    start(&rig).unwrap();
    rig.guardian().cancel_wait().unwrap();
    rig.pass(20 * DAY);
    rig.guardian().note_unlock().unwrap();
    rig.pass(10 * DAY);
    assert_eq!(start(&rig), Err(Error::StarterDisabled { seconds: 20 * DAY }));
}

#[test]
fn a_cancelled_key_that_was_replaced_never_works_again() {
    let rig = Rig::new();
    start(&rig).unwrap();
    rig.guardian().cancel_wait().unwrap();
    rig.apply(Update { starters: vec![proof_hash(&Key::random())], ..rig.update() });
    rig.pass(365 * DAY);
    assert_eq!(start(&rig), Err(Error::StarterRevoked));
}

#[test]
fn its_starter_may_withdraw_it_and_start_again() {
    let rig = Rig::new();
    let token = start(&rig).unwrap();
    let stranger = Standing::Proofs(vec![Key::random()]);
    assert_eq!(rig.guardian().withdraw_wait(&stranger, &token), Err(Error::NotTheStarter));
    rig.pass(DAY - 1);
    rig.guardian().withdraw_wait(&rig.claim().standing, &token).unwrap();
    let token = start(&rig).unwrap();
    assert_eq!(finish(&rig, &token), Err(Error::WaitNotOver { seconds: DAY }));
}

#[test]
fn it_lasts_from_an_hour_to_thirty_days() {
    let rig = Rig::new();
    let set =
        |seconds| rig.guardian().apply(&Update { wait_seconds: Some(seconds), ..rig.update() });
    for seconds in [i64::MIN, 0, HOUR - 1, 30 * DAY + 1, i64::MAX] {
        assert_eq!(set(seconds), Err(Error::WaitOutOfRange));
    }
    set(30 * DAY).unwrap();
    let token = start(&rig).unwrap();
    set(HOUR).unwrap();
    assert_eq!(finish(&rig, &token), Err(Error::WaitNotOver { seconds: 30 * DAY }));
}
