use std::fs;

use sparekey_engine::{
    Change,
    recovery::{FactorKind, FactorKind::*},
    vault::{Content, SealedVault, kinds},
};

use crate::fixture::*;

const NEW_PASSWORD: &str = "the new password";

fn stage_recovery<const N: usize>(owner: &mut Owner, route: [FactorKind; N]) -> Change {
    owner.engine.lock();
    let mut change = owner.engine.finish_recovery(&owner.attempt(route).unwrap()).unwrap();
    change.set_password(&NEW_PASSWORD.into()).unwrap();
    change
}

#[test]
fn a_recovery_retires_the_password_key_code_and_vault_key() {
    let mut owner = Owner::with_every_factor();
    let (old_key, old_vault_key) =
        (owner.key.clone(), owner.engine.vault().unwrap().key().key.clone());
    let mut change = stage_recovery(&mut owner, [RecoveryKey, OneTimeCode]);
    assert!(!owner.engine.is_unlocked());
    let events: Vec<&str> =
        owner.save_papers_and_commit(&mut change).steps.iter().map(|step| step.event).collect();
    assert_eq!(
        events,
        ["recovery_completed", "password_changed", "factor_replaced", "code_spent", "key_rotated"]
    );

    assert!(owner.engine.is_unlocked());
    owner.unlock(NEW_PASSWORD).unwrap();
    assert_eq!(code(owner.unlock(PASSWORD)), "wrong_password");
    assert!(!SealedVault::read(&owner.path()).unwrap().is_authentic(&old_vault_key));
    assert_eq!(code(owner.attempt([]).unwrap().factors.add_key(&old_key)), "wrong_key");
    assert_eq!(code(owner.attempt([OneTimeCode])), "wrong_code");
    owner.codes.remove(0);
    owner.attempt([RecoveryKey, OneTimeCode]).unwrap().verify().unwrap();
}

#[test]
fn spending_the_last_code_brings_a_new_list() {
    let mut owner = Owner::with_every_factor();
    for left in (0..10).rev() {
        let mut change = stage_recovery(&mut owner, [Trustees, OneTimeCode]);
        owner.codes.remove(0);
        assert!(change.issued().recovery_key.is_none(), "an unused key stays");
        owner.save_papers_and_commit(&mut change);
        let expected = if left == 0 { 10 } else { left };
        assert_eq!(owner.engine.recovery_setup().unwrap().of_kind(OneTimeCode).count(), expected);
    }
    owner.attempt([Trustees, OneTimeCode]).unwrap().verify().unwrap();
}

#[test]
fn a_recovery_interrupted_at_any_step_changes_nothing_and_can_be_repeated() {
    let mut owner = Owner::with_every_factor();
    owner.engine.lock();
    let before = fs::read(owner.path()).unwrap();
    let untouched = |owner: &Owner| assert_eq!(fs::read(owner.path()).unwrap(), before);

    let mut attempt = owner.attempt([RecoveryKey]).unwrap();
    assert_eq!(code(owner.engine.finish_recovery(&attempt)), "incomplete_route");
    untouched(&owner);
    owner.present(&mut attempt, OneTimeCode).unwrap();
    untouched(&owner);
    let mut change = owner.engine.finish_recovery(&attempt).unwrap();
    assert_eq!(code(owner.engine.commit(&mut change)), "empty_password");
    untouched(&owner);
    drop((attempt, change));

    let mut change = stage_recovery(&mut owner, [RecoveryKey, OneTimeCode]);
    let obstacle = owner.folder.path().join(".Personal.sparekey.saving");
    fs::create_dir(&obstacle).unwrap();
    assert_eq!(code(owner.engine.commit(&mut change)), "disk");
    untouched(&owner);
    assert!(!owner.engine.is_unlocked());

    // The key that the user has already written down is the one that a retry enrols.
    fs::remove_dir(obstacle).unwrap();
    owner.save_papers_and_commit(&mut change);
    owner.attempt([RecoveryKey, Passkey]).unwrap().verify().unwrap();
}

#[test]
fn an_item_saved_during_a_recovery_is_kept() {
    let mut owner = Owner::new();
    let mut change = stage_recovery(&mut owner, [RecoveryKey]);
    let mut elsewhere = engine_in(&owner.folder);
    elsewhere.unlock(&owner.path(), &PASSWORD.into()).unwrap();
    elsewhere.update(|t| t.add(&Content::new(kinds::NOTE, "Meanwhile"))).unwrap();
    owner.save_papers_and_commit(&mut change);
    assert_eq!(owner.engine.vault().unwrap().items().len(), 2);
}

#[test]
fn a_rehearsal_spends_nothing_and_cannot_become_a_recovery() {
    let mut owner = Owner::with_every_factor();
    let (setup, generation) =
        (owner.engine.recovery_setup().unwrap(), owner.engine.vault().unwrap().key().generation);
    let mut rehearsal = owner.engine.begin_rehearsal().unwrap();
    for kind in [RecoveryKey, OneTimeCode] {
        owner.present(&mut rehearsal, kind).unwrap();
    }
    owner.engine.record_rehearsal(&rehearsal).unwrap();
    assert_eq!(code(owner.engine.finish_recovery(&rehearsal)), "only_a_rehearsal");

    assert_eq!(owner.engine.recovery_setup().unwrap(), setup);
    assert_eq!(owner.engine.vault().unwrap().key().generation, generation);
    for factor in setup.factors() {
        let was_tried = [RecoveryKey, OneTimeCode].contains(&factor.kind());
        assert_eq!(owner.engine.last_rehearsed(factor).unwrap().is_some(), was_tried);
    }
}

#[test]
fn keeping_a_removed_factor_never_revives_a_used_one() {
    let mut owner = Owner::with_every_factor();
    let mut change = stage_recovery(&mut owner, [RecoveryKey, OneTimeCode]);
    let first = |kind| change.setup_before().of_kind(kind).next().unwrap().id();
    let (used_key, passkey) = (first(RecoveryKey), first(Passkey));
    let unspent = change.setup().of_kind(OneTimeCode).next().unwrap().id();
    for id in [unspent, passkey] {
        change.remove_factor(id).unwrap();
        change.keep_factor(id).unwrap();
    }
    assert_eq!(code(change.keep_factor(used_key)), "no_such_factor");
    assert_eq!(change.setup().of_kind(OneTimeCode).count(), 9);
    assert!(change.setup().has(Passkey));
}
