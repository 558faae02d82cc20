use std::fs;

use serde_json::json;
use sparekey_engine::{
    crypto::{Cipher, Key, Profile},
    recovery::{FactorKind::*, KeyForm, Policy},
    vault::SealedVault,
};

use crate::fixture::*;

#[test]
fn after_a_password_change_with_no_factor_present_every_route_still_works() {
    let mut owner = Owner::with_every_factor();
    let old_vault_key = owner.engine.vault().unwrap().key().key.clone();
    assert!(owner.change(|change| change.set_password(&"the second".into()).unwrap()).rotated);

    assert_eq!(code(owner.unlock(PASSWORD)), "wrong_password");
    owner.unlock("the second").unwrap();
    assert!(!SealedVault::read(&owner.path()).unwrap().is_authentic(&old_vault_key));
    let routes = owner.engine.recovery_setup().unwrap().routes();
    assert_eq!(routes.len(), 5);
    for route in routes {
        owner.attempt(route).unwrap().verify().unwrap();
    }
}

#[test]
fn a_removed_factor_opens_nothing_saved_afterwards() {
    let mut owner = Owner::with_every_factor();
    let key_from_old_copy =
        owner.attempt([RecoveryKey, Passkey]).unwrap().factors.vault_key().unwrap();
    let passkey = owner.passkey_id.unwrap();
    assert!(owner.change(|change| change.remove_factor(passkey).unwrap()).rotated);

    assert_eq!(code(owner.attempt([Passkey])), "wrong_factor");
    assert!(
        !String::from_utf8_lossy(&fs::read(owner.path()).unwrap()).contains(&passkey.to_string())
    );
    assert!(!SealedVault::read(&owner.path()).unwrap().is_authentic(&key_from_old_copy));
    owner.unlock(PASSWORD).unwrap();
}

#[test]
fn profile_and_cipher_can_change_later() {
    let mut owner = Owner::new();
    let custom = Profile::Custom { memory_mib: 20, passes: 2, lanes: 1 };
    for (profile, cipher, salt) in [
        (Profile::Legacy, Cipher::XChaCha20Poly1305, 16),
        (custom, Cipher::XChaCha20Poly1305, 32),
        (custom, Cipher::Aes256Gcm, 32),
    ] {
        let committed = owner.change(|change| {
            change.set_profile(profile).unwrap();
            change.set_cipher(cipher);
        });
        let header = SealedVault::read(&owner.path()).unwrap().header().clone();
        assert!(committed.rotated);
        assert_eq!(
            (header.password.kdf.profile(), header.cipher, header.password.salt.len()),
            (profile, cipher, salt)
        );
        owner.unlock(PASSWORD).unwrap();
        owner.attempt([RecoveryKey]).unwrap().verify().unwrap();
    }
}

#[test]
fn a_stricter_policy_retires_the_papers_that_open_old_copies_alone() {
    let mut owner = Owner::new();
    let names = [String::new(), String::new(), String::new()];
    assert!(!owner.change(|change| drop(change.issue_shares(&names, 2))).rotated);
    let (old_key, old_share) = (owner.key.clone(), owner.shares[0].clone());

    let mut change = owner.engine.begin_change(&PASSWORD.into()).unwrap();
    change.set_policy(Policy { further_factor: true, ..Policy::default() });
    assert_eq!(code(owner.engine.commit(&mut change)), "secrets_not_shown");
    owner.save_papers_and_commit(&mut change);
    assert_eq!(code(owner.engine.commit(&mut change)), "already_committed");

    let mut attempt = owner.attempt([RecoveryKey]).unwrap();
    assert_eq!(code(attempt.verify()), "incomplete_route");
    assert_eq!(code(attempt.factors.add_key(&old_key)), "wrong_key");
    assert_eq!(code(attempt.factors.add_share(&old_share)), "outdated_share");

    let key = owner.key.clone();
    owner.change(|change| change.set_policy(Policy::default()));
    assert_eq!(owner.key, key, "a looser policy keeps the papers");
}

#[test]
fn a_change_takes_the_password_and_must_leave_a_route() {
    let mut owner = Owner::new();
    assert_eq!(code(owner.engine.begin_change(&"a guess".into())), "wrong_password");
    let mut change = owner.engine.begin_change(&PASSWORD.into()).unwrap();
    assert_eq!(code(change.set_password(&"".into())), "empty_password");
    change.remove_kind(RecoveryKey);
    assert_eq!(code(owner.engine.commit(&mut change)), "no_route_left");
    owner.attempt([RecoveryKey]).unwrap().verify().unwrap();
}

#[test]
fn a_change_staged_before_another_is_refused() {
    let mut owner = Owner::new();
    let mut stale = owner.engine.begin_change(&PASSWORD.into()).unwrap();
    stale.issue_key(KeyForm::Hex).unwrap();
    owner.change(|change| drop(change.add_passkey("Stick", json!({}), Key::random())));
    assert_eq!(code(owner.engine.commit(&mut stale)), "security_changed");
}

#[test]
fn only_a_passkey_set_to_unlock_does() {
    let mut owner = Owner::new();
    let (secret, mut id) = (owner.passkey.clone(), None);
    owner.change(|change| {
        id = change.add_passkey("Ours", json!({}), secret).ok();
        let other = change.add_passkey("Another", json!({}), Key::random()).unwrap();
        change.set_passkey_unlocks(other, true).unwrap();
    });
    let unlock = |owner: &Owner, kind| {
        engine_in(&owner.folder).unlock_with_passkey(&owner.attempt([kind]).unwrap())
    };
    assert_eq!(code(unlock(&owner, Passkey)), "passkey_does_not_unlock");
    assert_eq!(code(unlock(&owner, RecoveryKey)), "passkey_does_not_unlock");
    owner.change(|change| change.set_passkey_unlocks(id.unwrap(), true).unwrap());
    unlock(&owner, Passkey).unwrap();
    assert!(owner.change(|change| change.set_passkey_unlocks(id.unwrap(), false).unwrap()).rotated);
    assert_eq!(code(unlock(&owner, Passkey)), "passkey_does_not_unlock");
}

#[test]
fn the_header_names_nobody_and_the_trail_tells_what_happened() {
    let mut owner = Owner::with_every_factor();
    let file = String::from_utf8_lossy(&fs::read(owner.path()).unwrap()).into_owned();
    for secret in
        ["Sister", "Blue stick", "Mail", &owner.key.expose()[..6], owner.codes[0].expose()]
    {
        assert!(!file.contains(&format!("\"{secret}")));
    }
    for _ in 0..2 {
        assert_eq!(code(owner.unlock("a guess")), "wrong_password");
    }
    owner.engine.unlock(&owner.path(), &PASSWORD.into()).unwrap();
    let trail: Vec<&str> = owner
        .engine
        .vault()
        .unwrap()
        .audit_trail()
        .iter()
        .map(|event| event.text.as_str())
        .collect();
    assert_eq!(
        trail,
        [
            "The vault was created.",
            "The recovery key was added.",
            "Requiring a further factor was turned on.",
            "The set of trustees' shares was added.",
            "The list of one-time codes was added.",
            "The passkey “Blue stick” was added.",
            "The recovery key was replaced.",
            "The vault was encrypted again under a new key.",
            "A wrong master password was tried 2 times on this computer.",
        ]
    );
}
