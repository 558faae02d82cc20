use std::fs;

use sparekey_crypto::SecretText;
use sparekey_engine::{
    Attempt,
    guardian::{LevelChoice, WaitOutcome},
    recovery::{FactorKind::*, Level},
};
use sparekey_guardian::{AnyGuardian, Claim, PasskeyEnrolment, Standing};
use sparekey_sync::signature;
use webauthn_authenticator_rs::{WebauthnAuthenticator, softpasskey::SoftPasskey};

use crate::{computer::*, databases::Place, raw_account::RawAccount, rig::*};

on_both_databases!(
    level_two_with_a_wait_survives_the_computer_and_no_secret_reaches_the_server,
    the_guardian_moves_there_and_back_with_its_security_key,
);

fn choose(computer: &mut Computer, level: Level, wait: bool) {
    let choice = LevelChoice {
        level,
        wait,
        spare_route: false,
        heirs: false,
        wait_seconds: 2 * HOUR,
        accepts_device_risk: true,
        accepts_no_spare_route: true,
    };
    let mut change = computer.begin();
    computer.engine.choose_level(&mut change, choice, &computer.overview()).unwrap();
    computer.commit(change);
}

fn move_guardian(
    computer: &mut Computer,
    mut change: sparekey_engine::Change,
) -> Result<(), sparekey_engine::Error> {
    let prepared = computer.engine.guardian()?.prepare_move()?;
    computer.engine.move_guardian(&mut change, prepared)?;
    computer.commit(change);
    computer.sync()
}

fn stage_own_mail(computer: &mut Computer, rig: &Rig) -> sparekey_engine::Change {
    let (mut change, account) = (computer.begin(), rig.smtp().account.clone());
    let guardian = computer.engine.guardian().unwrap();
    let mut check =
        guardian.send_confirmation(account.clone().into(), account.password, ADDRESS).unwrap();
    computer
        .engine
        .confirm_address(&mut change, &mut check, &newest_code(rig), &computer.overview())
        .unwrap();
    change
}

fn pass_email(computer: &Computer, attempt: &mut Attempt, rig: &Rig) {
    let gates = computer.engine.gates(attempt).unwrap();
    assert_eq!(code(gates.send_code("other@example.com")), "wrong_address");
    gates.send_code(ADDRESS).unwrap();
    attempt.accept(gates.redeem_code(&newest_code(rig)).unwrap()).unwrap();
}

fn pass_wait(computer: &Computer, attempt: &mut Attempt) {
    let WaitOutcome::Over(released) = computer.engine.gates(attempt).unwrap().check_wait().unwrap()
    else {
        panic!("the wait is not over");
    };
    attempt.accept(released).unwrap();
}

/// As typed, as normalised, and each of those as hex and as base64 at any offset.
fn spellings(secret: &[u8]) -> Vec<Vec<u8>> {
    let bare: Vec<u8> = secret.iter().copied().filter(|byte| *byte != b'-').collect();
    // A recovery key is the same key without its check group.
    let forms = [secret.to_vec(), bare[..bare.len().min(30)].to_vec()];
    let encodings = |form: &[u8]| {
        let shifted = (0..3).map(|skip| &form[skip..][..(form.len() - skip) / 3 * 3]);
        let texts =
            shifted.map(signature::encode).chain([hex::encode(form)]).map(String::into_bytes);
        texts.chain([form.to_vec()]).collect::<Vec<_>>()
    };
    forms.iter().flat_map(|form| encodings(form)).collect()
}

fn level_two_with_a_wait_survives_the_computer_and_no_secret_reaches_the_server(place: Place) {
    let rig = Rig::with_mail(place);
    let (mut old, mut new) = (Computer::linked(&rig), Computer::empty());
    old.add("An item that the server must not read");
    old.issue_shares();
    let mut change = old.begin();
    change.issue_codes().unwrap();
    move_guardian(&mut old, change).unwrap();
    old.confirm_address(&rig);
    choose(&mut old, Level::Two, true);
    old.sync().unwrap();
    assert!(old.keychain.names().is_empty(), "a hosted guardian needs no keychain");
    let mut rehearsal = old.engine.begin_rehearsal().unwrap();
    pass_email(&old, &mut rehearsal, &rig);
    assert!(!old.overview().has_spent_secrets);
    let mut vault_keys = vec![old.engine.vault().unwrap().key().key.clone()];
    Computer::signed_in(&rig);

    let key = [old.key()];
    new.rescue(&rig, RecoveryKey, &key).unwrap();
    assert_eq!(code(old.engine.begin_change(&PASSWORD.into())), "frozen_by_wait");
    rig.pass(2 * HOUR);
    let mut attempt = new.rescued(&rig, RecoveryKey, &key);
    pass_wait(&new, &mut attempt);
    assert_eq!(code(new.engine.finish_recovery(&attempt)), "incomplete_route");
    pass_email(&new, &mut attempt, &rig);
    new.finish_recovery(&attempt);
    assert_eq!(new.titles(), ["An item that the server must not read", "Mail"]);
    rig.mail("was recovered", 1);

    // The released secrets were replaced, and the new routes work from the file, with shares.
    let overview = new.overview();
    assert!(
        !overview.has_spent_secrets && overview.elsewhere.is_empty() && overview.wait.is_none()
    );
    vault_keys.extend(new.engine.vault().unwrap().keys_newest_first().into_iter().cloned());
    new.restart();
    let mut attempt = new.engine.begin_recovery(&new.path()).unwrap();
    assert_eq!(code(new.engine.gates(&attempt).unwrap().send_code(ADDRESS)), "proof_needed");
    for share in &old.papers.iter().rfind(|issued| !issued.shares.is_empty()).unwrap().shares[..2] {
        attempt.factors.add_share(&share.text).unwrap();
    }
    pass_email(&new, &mut attempt, &rig);
    new.engine.gates(&attempt).unwrap().start_wait().unwrap();
    assert!(matches!(
        new.engine.gates(&attempt).unwrap().check_wait(),
        Ok(WaitOutcome::Running(_))
    ));
    rig.pass(2 * HOUR);
    pass_wait(&new, &mut attempt);
    new.finish_recovery(&attempt);

    let mut seen = rig.stored();
    for heard in rig.heard() {
        seen.extend([heard.path.into_bytes(), heard.body, heard.answer]);
        seen.extend(heard.headers.values().map(|value| value.as_bytes().to_vec()));
    }
    let seen = seen.join(&b'\n');
    let is_seen = |secret: &[u8]| {
        spellings(secret).iter().any(|spelling| memchr::memmem::find(&seen, spelling).is_some())
    };
    assert!(
        is_seen(ADDRESS.as_bytes()) && is_seen(&rig.server.authority),
        "the search finds what is there"
    );
    let papers = old.papers.iter().chain(&new.papers).flat_map(|issued| {
        issued
            .recovery_key
            .iter()
            .chain(issued.shares.iter().map(|share| &share.text))
            .chain(&issued.codes)
    });
    let texts = papers.map(SecretText::expose).chain([
        PASSWORD,
        NEW_PASSWORD,
        "An item that the server must not read",
    ]);
    let secrets: Vec<&[u8]> =
        texts.map(str::as_bytes).chain(vault_keys.iter().map(|key| key.expose())).collect();
    assert!(secrets.len() > 25);
    assert_eq!(secrets.iter().position(|secret| is_seen(secret)), None);
}

fn the_guardian_moves_there_and_back_with_its_security_key(place: Place) {
    let rig = Rig::with_mail(place);
    let mut owner = Computer::linked(&rig);
    let origin: url::Url = "http://localhost".parse().unwrap();
    let mut token = SoftPasskey::new(true);
    let (enrolment, request) = PasskeyEnrolment::start("Test").unwrap();
    let credential =
        enrolment.finish(&token.do_registration(origin.clone(), request).unwrap()).unwrap();
    let mut change = stage_own_mail(&mut owner, &rig);
    owner.engine.enrol_security_key(&mut change, "Blue stick", credential).unwrap();
    owner.commit(change);
    choose(&mut owner, Level::Three, false);

    let change = owner.begin();
    assert_eq!(code(move_guardian(&mut owner, change)), "mail_needed_to_move");
    owner.confirm_address(&rig);
    let change = owner.begin();
    move_guardian(&mut owner, change).unwrap();
    assert_eq!(code(owner.engine.unlink_server(&PASSWORD.into())), "guardian_is_hosted");
    owner.engine.erase_guardian(&PASSWORD.into()).unwrap();

    let mut attempt = owner.engine.begin_recovery(&owner.path()).unwrap();
    attempt.factors.add_key(&owner.key()).unwrap();
    pass_email(&owner, &mut attempt, &rig);
    let claim = Claim {
        standing: Standing::Proofs(vec![attempt.factors.held()[0].1.guardian_proof()]),
        verifiers: attempt
            .factors
            .sealed()
            .factors()
            .iter()
            .map(|factor| factor.verifier().clone())
            .collect(),
    };
    let hosted = |name| {
        AnyGuardian::Hosted(std::sync::Arc::new(
            RawAccount::new(&rig.server, name).client(None, false),
        ))
    };
    assert_eq!(
        hosted("nobody").challenge_passkeys(&claim).err(),
        Some(sparekey_guardian::Error::ProofNeeded)
    );
    let assertion = token
        .do_authentication(origin, hosted("owner").challenge_passkeys(&claim).unwrap())
        .unwrap();
    attempt
        .factors
        .add_secret(SecurityKey, hosted("owner").redeem_assertion(&claim, &assertion).unwrap())
        .unwrap();
    attempt.verify().unwrap();
    assert!(hosted("owner").redeem_assertion(&claim, &assertion).is_err());

    // Saying that one is the owner gets nothing without the owner key.
    let mut request = unsigned(axum::http::Method::POST, "/api/users/owner/gates");
    let claim = Claim { standing: Standing::Owner, ..claim };
    request.body =
        serde_json::to_vec(&sparekey_guardian::Call::ChallengePasskeys { claim }).unwrap();
    assert_eq!(rig.send(&request).0, 403);

    let change = stage_own_mail(&mut owner, &rig);
    move_guardian(&mut owner, change).unwrap();
    rig.app.stop();
    let overview = owner.overview();
    assert_eq!(
        (overview.hosted_by, overview.elsewhere, overview.security_keys.len()),
        (None, vec![], 1)
    );
    let mut attempt = owner.engine.begin_recovery(&owner.path()).unwrap();
    attempt.factors.add_key(&owner.key()).unwrap();
    pass_email(&owner, &mut attempt, &rig);
}

#[test]
fn secrets_on_their_way_to_the_guardian_reach_no_other_copy() {
    let rig = Rig::with_mail(Place::sqlite());
    let (mut owner, folder) = (Computer::linked(&rig), tempfile::tempdir().unwrap());
    let change = owner.begin();
    move_guardian(&mut owner, change).unwrap();
    owner.confirm_address(&rig);
    owner.engine.start_folder_sync(folder.path()).unwrap();
    let shared = || fs::read(folder.path().join("Personal.sparekey")).unwrap();
    let before = shared();

    choose(&mut owner, Level::Two, false);
    assert_eq!(
        (code(owner.engine.sync_folder()), shared()),
        ("guardian_is_behind", before.clone())
    );
    owner.sync().unwrap();
    owner.engine.sync_folder().unwrap();
    assert_ne!(shared(), before);
    let section =
        owner.engine.vault().unwrap().section::<serde_json::Value>("server").unwrap().unwrap();
    assert_eq!(section["pending"], serde_json::json!([]));
}
