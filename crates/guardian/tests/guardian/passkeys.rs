use sparekey_crypto::{Id, Key};
use sparekey_guardian::{Claim, Error, Gate, PasskeyEnrolment, Update};
use webauthn_authenticator_rs::{prelude::*, softpasskey::SoftPasskey};

use crate::rig::*;

const ORIGIN: &str = "http://localhost:49152";

fn enrol(rig: &Rig) -> (SoftPasskey, Key, Claim) {
    let mut token = SoftPasskey::new(true);
    let (enrolment, request) = PasskeyEnrolment::start("Personal").unwrap();
    let answer = token.do_registration(ORIGIN.parse().unwrap(), request).unwrap();
    let (id, secret) = (Id::random(), Key::random());
    rig.apply(Update {
        secrets: vec![(Gate::Passkey(id), secret.clone())],
        passkeys: vec![(id, enrolment.finish(&answer).unwrap())],
        ..rig.update()
    });
    let claim = claim_for(&rig.key, &[&secret]);
    (token, secret, claim)
}

fn assertion(
    rig: &Rig,
    claim: &Claim,
    token: &mut SoftPasskey,
    origin: &str,
) -> PublicKeyCredential {
    let request = rig.guardian().challenge_passkeys(claim).unwrap();
    token.do_authentication(origin.parse().unwrap(), request).unwrap()
}

#[test]
fn an_assertion_works_once() {
    let rig = Rig::new();
    enrol(&rig);
    let (mut token, secret, claim) = enrol(&rig);
    let answer = assertion(&rig, &claim, &mut token, ORIGIN);
    assert_eq!(rig.guardian().redeem_assertion(&claim, &answer).unwrap(), secret);

    assert_eq!(rig.guardian().redeem_assertion(&claim, &answer), Err(Error::SecurityKeyRefused));
    rig.guardian().challenge_passkeys(&claim).unwrap();
    assert_eq!(rig.guardian().redeem_assertion(&claim, &answer), Err(Error::SecurityKeyRefused));
}

#[test]
fn a_late_altered_or_misdirected_assertion_releases_nothing() {
    let rig = Rig::new();
    let (mut token, _, claim) = enrol(&rig);
    let refuses = |answer: &PublicKeyCredential| {
        assert_eq!(rig.guardian().redeem_assertion(&claim, answer), Err(Error::SecurityKeyRefused));
    };
    let late = assertion(&rig, &claim, &mut token, ORIGIN);
    rig.pass(5 * MINUTE);
    refuses(&late);

    let mut altered = assertion(&rig, &claim, &mut token, ORIGIN);
    altered.response.signature[10] ^= 1;
    refuses(&altered);

    let mut of_another_user = assertion(&rig, &claim, &mut token, ORIGIN);
    of_another_user.response.user_handle = Some(vec![7; 16]);
    refuses(&of_another_user);

    refuses(&assertion(&rig, &claim, &mut token, "https://page.localhost"));
    assert_eq!(rig.spent_gates(), []);
}

#[test]
fn a_challenge_needs_a_proof_and_names_only_the_keys_of_that_copy() {
    let rig = Rig::new();
    enrol(&rig);
    let (_, secret, claim) = enrol(&rig);
    let stranger = claim_for(&Key::random(), &[&secret]);
    assert_eq!(rig.guardian().challenge_passkeys(&stranger).unwrap_err(), Error::ProofNeeded);
    let request = rig.guardian().challenge_passkeys(&claim).unwrap();
    assert_eq!(request.public_key.allow_credentials.len(), 1);
}
