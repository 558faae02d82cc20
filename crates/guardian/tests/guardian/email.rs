use std::{sync::atomic::Ordering::SeqCst, thread};

use proptest::{prelude::*, test_runner::RngSeed};
use sparekey_crypto::Key;
use sparekey_guardian::{AddressCheck, Claim, Error, Gate, Standing, mail::MailError};

use crate::{rig::*, smtp_server::code_in};

#[test]
fn a_code_releases_the_secret_once_and_spends_it() {
    let rig = Rig::new();
    let code = rig.code();
    assert!(!rig.stored_text().contains(&format!("\"{code}\"")));
    assert_eq!(rig.spent_gates(), []);
    assert_eq!(rig.redeem(&format!(" {} {}\n", &code[..3], &code[3..])).unwrap(), rig.email_secret);
    assert_eq!(rig.spent_gates(), [Gate::Email]);
    assert_eq!(rig.redeem(&code), Err(Error::NoCode));
}

#[test]
fn a_code_lasts_ten_minutes() {
    let rig = Rig::new();
    let code = rig.code();
    rig.pass(10 * MINUTE - 1);
    assert!(rig.redeem(&code).is_ok());

    let code = rig.code();
    rig.pass(10 * MINUTE);
    assert_eq!(rig.redeem(&code), Err(Error::CodeExpired));
    rig.pass(-5 * MINUTE);
    assert_eq!(rig.redeem(&code), Err(Error::NoCode), "turning the clock back revives nothing");
}

#[test]
fn the_sixth_try_fails_and_each_cool_down_doubles() {
    let rig = Rig::new();
    for seconds in [15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR] {
        let code = rig.code();
        for tries_left in [4, 3, 2, 1] {
            assert_eq!(rig.redeem(other_than(&code)), Err(Error::WrongCode { tries_left }));
        }
        assert_eq!(rig.redeem(other_than(&code)), Err(Error::CoolingDown { seconds }));
        assert_eq!(rig.redeem(&code), Err(Error::CoolingDown { seconds }));
        rig.pass(seconds - 1);
        let resent = rig.guardian().send_code(&rig.claim(), &address());
        assert_eq!(resent, Err(Error::CoolingDown { seconds: 1 }));
        rig.pass(1);
        assert_eq!(rig.redeem(&code), Err(Error::NoCode));
    }
    assert!(rig.redeem(&rig.code()).is_ok());
}

#[test]
fn resending_gives_no_new_tries() {
    let rig = Rig::new();
    for tries_left in [4, 3, 2, 1] {
        assert_eq!(rig.redeem(other_than(&rig.code())), Err(Error::WrongCode { tries_left }));
        rig.apply(rig.update());
    }
    assert!(matches!(rig.redeem(other_than(&rig.code())), Err(Error::CoolingDown { .. })));
}

#[test]
fn a_failed_send_or_a_malformed_code_costs_nothing() {
    let rig = Rig::new();
    let code = rig.code();
    rig.world.offline.store(true, SeqCst);
    for typed in ["", "12345", "1234567", "abcdef", "١٢٣", "12345x", "+12345"] {
        let sent = rig.guardian().send_code(&rig.claim(), &address());
        assert_eq!(sent, Err(Error::Mail(MailError::MailServerUnreachable)));
        assert_eq!(rig.redeem(typed), Err(Error::MalformedCode));
    }
    assert_eq!(rig.redeem(other_than(&code)), Err(Error::WrongCode { tries_left: 4 }));
    assert!(rig.redeem(&code).is_ok());
}

#[test]
fn a_code_needs_a_proof_and_the_confirmed_address() {
    let rig = Rig::new();
    let stranger = rig.claim_by(&Key::random());
    assert_eq!(rig.guardian().send_code(&stranger, &address()), Err(Error::ProofNeeded));
    let elsewhere = "thief@example.com".parse().unwrap();
    assert_eq!(rig.guardian().send_code(&rig.claim(), &elsewhere), Err(Error::WrongAddress));
    assert!(rig.take_mail().is_empty());

    rig.guardian().send_code(&rig.claim(), &" Owner@EXAMPLE.com".parse().unwrap()).unwrap();
    let code = code_in(rig.take_mail()[0].body.expose()).unwrap();
    assert_eq!(rig.guardian().redeem_code(&stranger, &code), Err(Error::ProofNeeded));
    assert!(rig.redeem(&code).is_ok());
}

#[test]
fn asking_for_codes_cannot_flood_the_mailbox() {
    let rig = Rig::new();
    let sent = (0..20).filter(|_| rig.guardian().send_code(&rig.claim(), &address()).is_ok());
    assert_eq!(sent.count(), 6);
    rig.pass(HOUR);
    assert!(rig.redeem(&rig.code()).is_ok());
}

#[test]
fn a_store_that_cannot_be_written_tells_right_from_wrong_to_nobody() {
    let rig = Rig::new();
    let code = rig.code();
    rig.world.read_only.store(true, SeqCst);
    assert!(matches!(rig.redeem(&code), Err(Error::GuardianUnavailable(_))));
    assert_eq!(rig.redeem(other_than(&code)), rig.redeem(&code));
}

#[test]
fn guesses_made_at_once_share_the_five_tries() {
    let rig = Rig::new();
    let wrong = other_than(&rig.code());
    let answers = thread::scope(|scope| {
        [(); 12].map(|()| scope.spawn(|| rig.redeem(wrong))).map(|guess| guess.join().unwrap())
    });
    let told_wrong = answers.iter().filter(|answer| matches!(answer, Err(Error::WrongCode { .. })));
    assert_eq!(told_wrong.count(), 4);
}

#[test]
fn a_rehearsal_spends_nothing_and_alerts_nobody() {
    let rig = Rig::new();
    let owner = Claim { standing: Standing::Owner, ..rig.claim() };
    let code = rig.code_for(&owner);
    assert_eq!(rig.guardian().redeem_code(&owner, &code).unwrap(), rig.email_secret);
    assert_eq!(rig.guardian().finish_wait(&owner, &Key::random()).unwrap(), rig.wait_secret);
    assert_eq!(rig.spent_gates(), []);
    assert!(rig.delivered_alerts().is_empty());
}

#[test]
fn an_address_is_confirmed_only_by_the_code_sent_to_it() {
    let rig = Rig::new();
    let mut check = AddressCheck::send(&*rig.world, address(), "Personal", 0).unwrap();
    let code = code_in(rig.take_mail()[0].body.expose()).unwrap();
    assert_eq!(check.confirm(other_than(&code), 1), Err(Error::WrongCode { tries_left: 4 }));
    assert_eq!(check.confirm(&code, 2), Ok(address()));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// With cool-downs of 15, 30, 60… minutes, round n cannot begin before 15 (2ⁿ - 1) minutes.
    #[test]
    fn no_order_of_resending_and_waiting_earns_extra_guesses(
        steps in prop::collection::vec((0..4u8, 0..20 * MINUTE), 60..120),
    ) {
        let rig = Rig::new();
        let (mut code, mut elapsed, mut guesses) = (rig.code(), 0, 0);
        for (step, seconds) in steps {
            if step == 0 {
                rig.pass(seconds);
                elapsed += seconds;
            } else if step == 1 && rig.guardian().send_code(&rig.claim(), &address()).is_ok() {
                code = code_in(rig.take_mail()[0].body.expose()).unwrap();
            }
            let stored = rig.stored_text();
            match rig.redeem(other_than(&code)) {
                Err(Error::WrongCode { .. }) => guesses += 1,
                Err(Error::CoolingDown { .. }) if stored != rig.stored_text() => guesses += 1,
                answer => prop_assert!(answer.is_err()),
            }
            prop_assert!(guesses <= 5 * (1 + (elapsed / (15 * MINUTE) + 1).ilog2()));
        }
    }
}
