use std::sync::atomic::Ordering::SeqCst;

use sparekey_engine::{
    guardian::{GuardianHost, Security, Survey},
    recovery::{KeyForm, Level},
};

use crate::{computer::*, smtp_server::SmtpServer};

#[test]
fn a_vault_with_no_guardian_never_touches_the_keychain() {
    let mut computer = Computer::new();
    let mut change = computer.begin();
    change.issue_key(KeyForm::default()).unwrap();
    computer.commit(change);
    computer.restart();
    assert!(computer.engine.unlock(&computer.path, &"wrong".into()).is_err());
    computer.unlock();
    computer.overview();
    let mut watch = computer.engine.guardian_watch();
    assert!(watch.poll().is_none() && watch.waiting().is_empty());
    computer.settle_down();
    assert_eq!(computer.system.calls.load(SeqCst), 0);
}

#[test]
fn the_password_works_while_the_keychain_hangs() {
    let (mut computer, _server) = Computer::with_level(choice(Level::Two));
    computer.restart();
    let system = computer.system.clone();
    let stalled = system.stall.write().unwrap();
    assert_eq!(code_of(computer.engine.unlock(&computer.path, &"wrong".into())), "wrong_password");
    computer.unlock();
    assert!(computer.engine.is_unlocked());
    drop(stalled);
    computer.settle_down();
}

#[test]
fn a_locked_keychain_is_named_stops_only_what_needs_it_and_catches_up_late() {
    let (mut computer, server) = Computer::with_level(choice(Level::Two));
    computer.system.locked.store(true, SeqCst);
    computer.restart();
    let sent = computer.engine.gates(&computer.attempt_with_key()).unwrap().send_code(ADDRESS);
    assert!(sent.unwrap_err().message.contains("keychain is locked"));

    computer.unlock();
    let mut change = computer.begin();
    change.issue_key(KeyForm::default()).unwrap();
    let refusal = computer.engine.commit(&mut change).unwrap_err();
    assert!(refusal.code == "no_working_route" && refusal.message.contains("keychain is locked"));
    let mut change = computer.begin();
    change.set_password(&password()).unwrap();
    computer.commit(change);
    let overview = computer.overview();
    assert!(overview.is_behind && overview.problem.is_some());

    computer.system.locked.store(false, SeqCst);
    computer.engine.guardian().unwrap().tidings().unwrap();
    computer.recover_by_key_and_email(&server);
}

#[test]
fn a_keychain_that_cannot_be_asked_is_not_taken_to_have_no_wait() {
    let (computer, _server) = Computer::with_level(choice(Level::Two));
    computer.settle_down();
    let watch = computer.engine.guardian_watch();
    assert_eq!(watch.survey(), Survey::default());

    computer.system.locked.store(true, SeqCst);
    let [unasked] = watch.survey().unasked.try_into().unwrap();
    assert_eq!(unasked.vault, computer.engine.vault().unwrap().header().vault);
    assert_eq!(unasked.host, GuardianHost::Keychain);
    assert!(unasked.reason.contains("keychain is locked"));
}

#[test]
fn a_switch_cut_short_at_any_write_is_refused_or_finished_by_the_next_unlock() {
    let server = SmtpServer::start(Security::Tls);
    for fatal_write in 1..20 {
        let (mut computer, level) = (Computer::new(), choice(Level::One));
        let mut change = computer.stage_level(&server, level);
        computer.system.writes_left.store(fatal_write, SeqCst);
        let committed = code_of(computer.engine.commit(&mut change));
        computer.settle_down();
        computer.system.writes_left.store(0, SeqCst);
        let was_cut_short = computer.system.locked.swap(false, SeqCst);
        if committed != "no error" {
            assert_eq!(committed, "no_working_route");
            computer.attempt_with_key().verify().unwrap();
            continue;
        }

        computer.restart();
        computer.unlock();
        assert!(!computer.settings_text().contains(ADDRESS), "write {fatal_write}");
        let mut attempt = computer.engine.begin_recovery(&computer.path).unwrap();
        attempt.accept(computer.engine.gates(&attempt).unwrap().this_device().unwrap()).unwrap();
        computer.pass_email(&mut attempt, &server);
        attempt.verify().unwrap();
        computer.settle_down();
        if !was_cut_short {
            return assert!(fatal_write > 2);
        }
    }
    panic!("the switch never finished");
}
