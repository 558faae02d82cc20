use std::fs;

use axum::http::Method;
use sparekey_engine::{crypto::Profile, recovery::FactorKind, sync::SyncQuestion};

use crate::{computer::*, databases::Place, rig::*};

on_both_databases!(
    a_new_device_signs_in_and_edits_go_both_ways,
    a_removed_device_is_refused_until_it_shows_the_password,
    a_new_password_reaches_a_device_with_unsynced_edits,
    forked_rotations_end_in_one_password_and_every_removal,
);

fn a_new_device_signs_in_and_edits_go_both_ways(place: Place) {
    let rig = Rig::start(place);
    let mut desktop = Computer::linked(&rig);
    assert_eq!(code(Computer::empty().sign_in(&rig, NEW_PASSWORD)), "wrong_sign_in");
    let mut laptop = Computer::signed_in(&rig);
    assert_eq!(laptop.titles(), ["Mail"]);

    desktop.add("Bank");
    laptop.add("Shop");
    for _ in 0..2 {
        desktop.sync().unwrap();
        laptop.sync().unwrap();
    }
    assert!(
        [&desktop, &laptop].iter().all(|computer| computer.titles() == ["Bank", "Mail", "Shop"])
    );
    let sent =
        |heard: &&Exchange| heard.method == Method::PUT && heard.path.contains("attachments");
    assert_eq!(rig.heard().iter().filter(sent).count(), 3, "each attachment travels once");

    let downloads_of_a_new_run = |laptop: &mut Computer| {
        laptop.restart();
        laptop.unlock();
        let before = rig.heard().len();
        laptop.sync().unwrap();
        let mut heard = rig.heard().split_off(before);
        heard.retain(|it| it.method == Method::GET && it.path.ends_with("/recovery"));
        heard.iter().map(|it| it.status).collect::<Vec<_>>()
    };
    let file = laptop.file();
    assert_eq!(downloads_of_a_new_run(&mut laptop), [304]);
    assert_eq!((laptop.file(), laptop.engine.has_unsynced_save()), (file, false));
    laptop.add("Club");
    assert_eq!(downloads_of_a_new_run(&mut laptop), [304], "it has what it sent itself");
    assert!(!laptop.engine.has_unsynced_save());
}

fn a_removed_device_is_refused_until_it_shows_the_password(place: Place) {
    let rig = Rig::start(place);
    let (mut desktop, mut laptop) = (Computer::linked(&rig), Computer::signed_in(&rig));
    let mut change = desktop.begin();
    change
        .set_device_kept(laptop.engine.server().unwrap().this_device().unwrap(), "Laptop", false)
        .unwrap();
    assert!(change.rotates());
    desktop.commit(change);
    desktop.sync().unwrap();

    laptop.add("Offline");
    assert_eq!((code(laptop.sync()), rig.last().status), ("device_refused", 403));
    assert_eq!(
        code(laptop.engine.server().unwrap().connect(&NEW_PASSWORD.into())),
        "wrong_sign_in"
    );
    laptop.engine.server().unwrap().connect(&PASSWORD.into()).unwrap();
    laptop.sync_with_password(PASSWORD);
    desktop.sync().unwrap();
    assert_eq!(desktop.titles(), ["Mail", "Offline"]);
}

fn a_new_password_reaches_a_device_with_unsynced_edits(place: Place) {
    let rig = Rig::start(place);
    let (mut desktop, mut laptop) = (Computer::linked(&rig), Computer::signed_in(&rig));
    laptop.add("Unsynced");
    // Two rotations that the server hears of together, after a failed sync.
    desktop.change_password("an interim password, long enough 91");
    rig.lie(|exchange| (exchange.status, exchange.answer) = (502, b"<html>".to_vec()));
    assert_eq!(code(desktop.sync()), "bad_answer");
    rig.lie(|_| {});
    desktop.change_password(NEW_PASSWORD);
    desktop.sync().unwrap();
    assert_eq!(code(Computer::empty().sign_in(&rig, PASSWORD)), "wrong_sign_in");

    laptop.restart();
    laptop.password = NEW_PASSWORD.into();
    laptop.unlock();
    laptop.sync().unwrap();
    let mut third = Computer::empty();
    third.sign_in(&rig, NEW_PASSWORD).unwrap();
    assert_eq!(third.titles(), ["Mail", "Unsynced"]);
}

fn forked_rotations_end_in_one_password_and_every_removal(place: Place) {
    let rig = Rig::start(place);
    let mut desktop = Computer::linked(&rig);
    let shares = desktop.issue_shares();
    desktop.sync().unwrap();
    let (mut laptop, mut lost) = (Computer::signed_in(&rig), Computer::signed_in(&rig));

    desktop.change_password(NEW_PASSWORD);
    desktop.add("Desktop");
    desktop.sync().unwrap();
    let mut change = laptop.begin();
    change.remove_kind(FactorKind::Trustees);
    change
        .set_device_kept(lost.engine.server().unwrap().this_device().unwrap(), "Lost", false)
        .unwrap();
    laptop.commit(change);
    laptop.add("Laptop");

    laptop.sync_with_password(NEW_PASSWORD);
    let Some(SyncQuestion::Fork { source, .. }) = laptop.engine.sync_question().unwrap() else {
        panic!("there is no fork");
    };
    let change = laptop.engine.begin_joining_fork(&source, &NEW_PASSWORD.into(), true).unwrap();
    laptop.commit(change);
    laptop.sync().unwrap();
    desktop.sync_with_password(NEW_PASSWORD);

    let mut newcomer = Computer::empty();
    newcomer.sign_in(&rig, NEW_PASSWORD).unwrap();
    for computer in [&desktop, &laptop, &newcomer] {
        assert_eq!(computer.titles(), ["Desktop", "Laptop", "Mail"]);
        assert!(!computer.engine.recovery_setup().unwrap().has(FactorKind::Trustees));
    }
    assert_eq!(code(lost.sync()), "device_refused");
    assert_eq!(code(Computer::empty().rescue(&rig, FactorKind::Trustees, &shares)), "unknown_key");
}

#[test]
fn an_old_file_put_back_in_place_takes_nothing_from_the_server() {
    let rig = Rig::start(Place::sqlite());
    let mut desktop = Computer::linked(&rig);
    let old = desktop.file();
    desktop.add("Later");
    desktop.sync().unwrap();
    desktop.restart();
    fs::write(desktop.path(), old).unwrap();
    desktop.unlock();
    desktop.add("Since");
    desktop.sync().unwrap();
    assert_eq!(Computer::signed_in(&rig).titles(), ["Later", "Mail", "Since"]);
}

#[test]
fn a_linked_vault_keeps_a_strong_password_and_profile_until_it_is_unlinked() {
    let rig = Rig::start(Place::sqlite());
    let mut computer = Computer::linked(&rig);
    let mut change = computer.begin();
    assert_eq!(code(change.set_password(&"password1".into())), "password_too_weak");
    change.set_profile(Profile::Custom { memory_mib: 19, passes: 3, lanes: 2 }).unwrap();
    assert_eq!(code(computer.engine.commit(&mut change)), "profile_too_weak");

    computer.engine.unlink_server(&PASSWORD.into()).unwrap()().unwrap();
    assert_eq!((rig.count("accounts"), code(computer.sync())), (0, "not_linked"));
    assert!(computer.engine.server_listeners().is_empty());
    computer.change_password("password1");
    let change = computer.begin();
    assert_eq!(code(computer.engine.registrar(&change)), "password_too_weak");
}

#[test]
fn a_copy_of_a_linked_vault_asks_nothing_of_the_server_until_it_is_connected() {
    let rig = Rig::start(Place::sqlite());
    let (desktop, mut laptop) = (Computer::linked(&rig), Computer::empty());
    fs::write(laptop.path(), desktop.file()).unwrap();
    let before = rig.heard().len();
    laptop.unlock();
    laptop.overview();
    assert_eq!((code(laptop.sync()), rig.heard().len()), ("not_connected", before));
    laptop.engine.server().unwrap().connect(&PASSWORD.into()).unwrap();
    laptop.sync().unwrap();
}
