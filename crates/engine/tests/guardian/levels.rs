use std::fs;

use sparekey_engine::{
    Attempt,
    crypto::Key,
    guardian::{LevelChoice, Security},
    recovery::{FactorKind, KeyForm, Level},
};
use sparekey_platform::passkey_native::{Dialogue, NativeCeremony};
use webauthn_authenticator_rs::softtoken::{SoftToken, SoftTokenFile};

use crate::{computer::*, smtp_server::SmtpServer};

/// Every 32-byte Base64 string in `text`.
fn keys_in(text: &str) -> Vec<(String, Key)> {
    let parse = |word: &str| Some((word.to_owned(), serde_json::from_value(word.into()).ok()?));
    text.split('"').filter_map(parse).collect()
}

/// The secrets of this computer and of the gates that can be read out of `text`.
fn factor_secrets_in(text: &str, attempt: &Attempt) -> Vec<String> {
    let kinds = [FactorKind::Email, FactorKind::Wait, FactorKind::Device];
    let fits = |key: &Key| {
        kinds.iter().any(|kind| attempt.factors.clone().add_secret(*kind, key.clone()).is_ok())
    };
    keys_in(text).into_iter().filter(|(_, key)| fits(key)).map(|(text, _)| text).collect()
}

#[test]
fn at_level_two_the_file_and_key_yield_nothing_elsewhere_but_the_spare_route_works() {
    let (home, server) =
        Computer::with_level(LevelChoice { spare_route: true, ..choice(Level::Two) });
    let mut other = home.elsewhere();
    let mut attempt = other.attempt_with_key();
    assert!(attempt.factors.vault_key().is_err());
    assert_eq!(code_of(other.engine.finish_recovery(&attempt)), "incomplete_route");
    let gates = other.engine.gates(&attempt).unwrap();
    let sent_before = server.received().len();
    assert_eq!(code_of(gates.send_code(ADDRESS)), "guardian_missing");
    assert_eq!(code_of(gates.redeem_code("123456")), "guardian_missing");
    assert_eq!(server.received().len(), sent_before);

    attempt.factors.add_code(&other.papers.codes[0]).unwrap();
    other.finish(&attempt);
    assert_eq!(other.overview().elsewhere, [FactorKind::Email]);
    assert!(other.system.entries.names().is_empty());

    let mut change = other.begin();
    other.stage_mail(&mut change, &server);
    other.commit(change);
    other.recover_by_key_and_email(&server);
}

#[test]
fn no_file_holds_the_address_a_code_or_a_guardian_secret_even_decrypted() {
    let (mut computer, server) =
        Computer::with_level(LevelChoice { wait: true, ..choice(Level::One) });
    let attempt = computer.attempt_with_key();
    computer.engine.gates(&attempt).unwrap().send_code(ADDRESS).unwrap();
    computer.settle_down();
    let mut secrets = factor_secrets_in(&computer.keychain_text(), &attempt);
    assert_eq!(secrets.len(), 3, "the search finds them where they belong");
    secrets.extend(["example.com", "app password"].map(String::from));
    secrets.push(format!("\"{}\"", newest_code(&server)));

    let backups = computer.engine.vault().unwrap().location().backups().list();
    let copies: Vec<Vec<u8>> = (backups.iter().map(|backup| &backup.path).chain([&computer.path]))
        .map(|path| fs::read(path).unwrap())
        .collect();
    assert!(copies.len() >= 3);
    for copy in copies {
        fs::write(&computer.path, &copy).unwrap();
        computer.engine.unlock_to_read(&computer.path, &password()).unwrap();
        let text = computer.settings_text() + &String::from_utf8_lossy(&copy);
        assert_eq!(secrets.iter().find(|secret| text.contains(*secret)), None);
    }
}

#[test]
fn level_one_needs_no_paper_and_raising_it_closes_that_route() {
    let (mut computer, server) = Computer::with_level(choice(Level::One));
    computer.restart();
    let mut attempt = computer.engine.begin_recovery(&computer.path).unwrap();
    let gates = computer.engine.gates(&attempt).unwrap();
    assert_eq!(code_of(gates.send_code(ADDRESS)), "proof_needed");
    attempt.accept(gates.this_device().unwrap()).unwrap();
    computer.pass_email(&mut attempt, &server);
    computer.finish(&attempt);

    let change = computer.stage_level(&server, choice(Level::Two));
    computer.commit(change);
    assert_eq!(code_of(gates.this_device()), "device_not_enrolled");
    assert!(!computer.overview().enrolled.contains(&FactorKind::Device));
}

#[test]
fn a_recovery_replaces_the_released_secret_and_an_older_backup_still_recovers() {
    let (mut computer, server) = Computer::with_level(choice(Level::Two));
    let (backup, old_papers) = (fs::read(&computer.path).unwrap(), computer.papers.clone());
    let released = factor_secrets_in(&computer.keychain_text(), &computer.attempt_with_key());
    computer.recover_by_key_and_email(&server);
    let released = format!("\"{}\"", released[0]);
    assert!(factor_secrets_in(&released, &computer.attempt_with_key()).is_empty());
    assert!(computer.audit_codes().contains(&"recovery_started".into()));

    fs::write(&computer.path, backup).unwrap();
    computer.papers = old_papers;
    computer.recover_by_key_and_email(&server);
}

#[test]
fn an_abandoned_recovery_s_secret_is_replaced_at_the_next_unlock() {
    let (mut computer, server) = Computer::with_level(choice(Level::Two));
    computer.restart();
    let mut attempt = computer.attempt_with_key();
    computer.pass_email(&mut attempt, &server);
    let released = factor_secrets_in(&computer.keychain_text(), &attempt);

    computer.restart();
    computer.unlock();
    assert_ne!(computer.engine.vault().unwrap().header().generation, attempt.header().generation);
    assert!(
        factor_secrets_in(&format!("\"{}\"", released[0]), &computer.attempt_with_key()).is_empty()
    );
    assert!(!computer.overview().has_spent_secrets);
    computer.recover_by_key_and_email(&server);
}

#[test]
fn a_rehearsal_spends_nothing() {
    let (mut computer, server) = Computer::with_level(choice(Level::Two));
    let mut attempt = computer.engine.begin_rehearsal().unwrap();
    computer.pass_email(&mut attempt, &server);
    assert!(!computer.overview().has_spent_secrets);
    computer.engine.lock();
    assert_eq!(code_of(computer.engine.gates(&attempt)), "locked");
}

#[test]
fn a_key_is_not_replaced_away_from_the_guardian_if_no_route_would_be_left() {
    let (home, _server) = Computer::with_level(choice(Level::Two));
    let mut other = home.elsewhere();
    other.unlock();
    let mut change = other.begin();
    let before = fs::read(&other.path).unwrap();
    change.issue_key(KeyForm::default()).unwrap();
    assert_eq!(code_of(other.engine.commit(&mut change)), "no_working_route");
    assert_eq!(fs::read(&other.path).unwrap(), before);
}

#[test]
fn a_key_replaced_on_another_computer_works_once_the_file_is_back() {
    let (mut home, server) =
        Computer::with_level(LevelChoice { spare_route: true, ..choice(Level::Two) });
    let mut other = home.elsewhere();
    other.unlock();
    let mut change = other.begin();
    change.issue_key(KeyForm::default()).unwrap();
    other.commit(change);

    fs::copy(&other.path, &home.path).unwrap();
    home.papers = other.papers.clone();
    home.restart();
    home.unlock();
    home.recover_by_key_and_email(&server);
}

#[test]
fn level_three_takes_a_security_key_as_its_further_factor() {
    let (mut computer, server) = (Computer::new(), SmtpServer::start(Security::StartTls));
    let token = tempfile::NamedTempFile::new().unwrap();
    drop(SoftTokenFile::new(SoftToken::new(true).unwrap().0, token.reopen().unwrap()));
    let ceremony = || {
        let file = token.reopen().unwrap();
        NativeCeremony::with_authenticator(Dialogue::new(drop), |_| {
            Ok(Box::new(SoftTokenFile::open(file)?))
        })
    };
    let credential = computer.engine.guardian().unwrap().register_security_key(ceremony()).unwrap();
    let mut change = computer.begin();
    computer.engine.enrol_security_key(&mut change, "Blue key", credential).unwrap();
    computer.commit(change);
    let change = computer.stage_level(&server, choice(Level::Three));
    computer.commit(change);

    // The second time, the gate holds the secret that replaced the first.
    for _ in 0..2 {
        computer.restart();
        let mut attempt = computer.attempt_with_key();
        computer.pass_email(&mut attempt, &server);
        assert!(!attempt.factors.is_complete());
        let released = computer.engine.gates(&attempt).unwrap().security_key(ceremony());
        attempt.accept(released.unwrap()).unwrap();
        computer.finish(&attempt);
    }
    assert_eq!(computer.overview().security_keys[0].name, "Blue key");
}

#[test]
fn a_choice_without_what_it_needs_is_refused_and_stages_nothing() {
    let mut computer = Computer::new();
    let mut change = computer.begin();
    let offline = choice(Level::Offline);
    for (refused, code) in [
        (choice(Level::Two), "mail_needed"),
        (
            LevelChoice { accepts_device_risk: false, ..choice(Level::One) },
            "device_risk_unacknowledged",
        ),
        (
            LevelChoice { accepts_no_spare_route: false, ..choice(Level::Two) },
            "no_spare_route_unacknowledged",
        ),
        (
            LevelChoice { accepts_no_spare_route: false, wait: true, ..offline },
            "no_spare_route_unacknowledged",
        ),
        (LevelChoice { spare_route: true, ..choice(Level::Three) }, "spare_route_incomplete"),
        (LevelChoice { heirs: true, ..offline }, "trustees_needed"),
        (LevelChoice { wait: true, wait_seconds: 3_599, ..offline }, "wait_out_of_range"),
    ] {
        assert_eq!(
            code_of(computer.engine.choose_level(&mut change, refused, &computer.overview())),
            code
        );
        assert_eq!(change.steps(), []);
    }
}

#[test]
fn going_back_offline_can_leave_nothing_in_the_keychain() {
    let (mut computer, server) = Computer::with_level(choice(Level::One));
    assert_eq!(code_of(computer.engine.erase_guardian(&password())), "guardian_in_use");
    assert_eq!(code_of(computer.begin().remove_mail()), "mail_in_use");
    let mut change = computer.stage_level(&server, choice(Level::Offline));
    change.remove_mail().unwrap();
    computer.commit(change);
    assert!(computer.overview().has_leftovers && computer.attempt_with_key().factors.is_complete());

    computer.engine.erase_guardian(&password()).unwrap();
    assert!(computer.system.entries.names().is_empty() && !computer.overview().has_leftovers);
}
