use sparekey_engine::{
    Attempt,
    guardian::{LevelChoice, Security, WaitOutcome},
    recovery::{FactorKind, Level},
};

use crate::{computer::*, smtp_server::SmtpServer};

fn waiting(level: Level) -> LevelChoice {
    LevelChoice { wait: true, ..choice(level) }
}

fn start(computer: &Computer) -> &'static str {
    code_of(computer.engine.gates(&computer.attempt_with_key()).unwrap().start_wait())
}

fn is_over(computer: &Computer, attempt: &mut Attempt) -> bool {
    match computer.engine.gates(attempt).unwrap().check_wait().unwrap() {
        WaitOutcome::Over(released) => attempt.accept(released).is_ok(),
        _ => false,
    }
}

#[test]
fn it_survives_restarts_freezes_changes_and_ends_on_time() {
    let (mut computer, server) = Computer::with_level(waiting(Level::Two));
    let mut begun_before = computer.begin();
    assert_eq!(start(&computer), "no error");
    assert_eq!(start(&computer), "wait_running");
    assert_eq!(code_of(computer.engine.commit(&mut begun_before)), "frozen_by_wait");
    assert_eq!(code_of(computer.engine.begin_change(&password())), "frozen_by_wait");

    computer.pass(DAY - 1);
    computer.restart();
    assert!(server.received().iter().any(|mail| mail.subject.contains("is waiting")));
    assert!(!is_over(&computer, &mut computer.attempt_with_key()));

    computer.pass(1);
    computer.restart();
    let mut attempt = computer.engine.begin_recovery(&computer.path).unwrap();
    assert_eq!(code_of(computer.engine.gates(&attempt).unwrap().check_wait()), "not_the_starter");
    attempt = computer.attempt_with_key();
    assert!(is_over(&computer, &mut attempt) && !attempt.factors.is_complete());
    computer.pass_email(&mut attempt, &server);
    computer.finish(&attempt);
    assert_eq!(computer.overview().wait, None);
    assert!(!is_over(&computer, &mut computer.attempt_with_key()));
}

#[test]
fn cancelling_while_locked_grants_nothing_and_leads_to_a_new_key() {
    let (mut computer, _server) = Computer::with_level(waiting(Level::Offline));
    computer.restart();
    let mut watch = computer.engine.guardian_watch();
    watch.poll();
    start(&computer);
    let vault = watch.poll().unwrap()[0].cancels.unwrap();
    watch.cancel_wait(vault).unwrap();
    computer.pass(2 * DAY);
    assert!(!computer.engine.is_unlocked() && watch.waiting().is_empty());
    assert!(!is_over(&computer, &mut computer.attempt_with_key()));
    assert_eq!(start(&computer), "starter_disabled");

    computer.unlock();
    assert!(
        computer.audit_codes().ends_with(&["wait_started".into(), "recovery_cancelled".into()])
    );
    assert_eq!(computer.overview().cancelled, [FactorKind::RecoveryKey]);
    let mut change = computer.begin();
    computer.engine.replace_cancelled(&mut change, &computer.overview()).unwrap();
    computer.commit(change);
    assert_eq!(computer.overview().cancelled, []);
    assert_eq!(start(&computer), "no error");
}

#[test]
fn thirty_days_run_from_the_last_unlock() {
    let (mut computer, _server) = Computer::with_level(waiting(Level::Offline));
    start(&computer);
    computer.engine.guardian().unwrap().cancel_wait().unwrap();
    for _ in 0..2 {
        computer.pass(20 * DAY);
        computer.restart();
        computer.unlock();
    }
    computer.pass(30 * DAY - 1);
    assert_eq!(start(&computer), "starter_disabled");
    computer.pass(1);
    assert_eq!(start(&computer), "no error");
    let watch = computer.engine.guardian_watch();
    assert_eq!(code_of(watch.cancel_wait(watch.waiting()[0].vault)), "unlock_to_cancel");
    computer.engine.guardian().unwrap().cancel_wait().unwrap();
}

#[test]
fn a_finished_but_abandoned_wait_does_not_hand_out_the_next_secret() {
    let (mut computer, _server) = Computer::with_level(waiting(Level::Offline));
    start(&computer);
    computer.pass(DAY);
    assert!(is_over(&computer, &mut computer.attempt_with_key()));
    computer.restart();
    computer.unlock();
    assert!(!computer.overview().has_spent_secrets);
    assert!(!is_over(&computer, &mut computer.attempt_with_key()));
}

#[test]
fn heirs_need_their_shares_and_the_wait_but_no_email() {
    let mut computer = Computer::new();
    let server = SmtpServer::start(Security::Tls);
    let mut change = computer.begin();
    change.issue_shares(&[String::new(), String::new()], 2).unwrap();
    computer.commit(change);
    let change = computer.stage_level(&server, LevelChoice { heirs: true, ..choice(Level::Two) });
    computer.commit(change);
    drop(server);

    computer.restart();
    let mut attempt = computer.engine.begin_recovery(&computer.path).unwrap();
    for share in &computer.papers.shares {
        attempt.factors.add_share(&share.text).unwrap();
    }
    computer.engine.gates(&attempt).unwrap().start_wait().unwrap();
    assert!(!is_over(&computer, &mut attempt) && !attempt.factors.is_complete());
    computer.pass(DAY);
    assert!(is_over(&computer, &mut attempt));
    computer.finish(&attempt);
}
