//! The server's answers, rewritten as a broken or hostile one might.

use std::fs;

use sparekey_crypto::{Bytes, Profile};
use sparekey_engine::recovery::FactorKind;
use sparekey_sync::wire::{PasswordParameters, Stored};

use crate::{computer::*, databases::Place, rig::*};

/// The vault as the server last sent it for this account.
fn last_sent(rig: &Rig) -> Stored {
    rig.heard().iter().rev().find_map(|heard| serde_json::from_slice(&heard.answer).ok()).unwrap()
}

fn serve(rig: &Rig, stored: Stored) {
    rig.lie(move |exchange| {
        if exchange.path.ends_with("/recovery") || exchange.path.ends_with("/sign-in") {
            let stored = Stored { etag: "\"other\"".into(), ..stored.clone() };
            (exchange.status, exchange.answer) = (200, serde_json::to_vec(&stored).unwrap());
        }
    });
}

/// With the unkeyed checksum put right, as a forger would.
fn with_header_changed(stored: &Stored, old: &str, new: &str) -> Stored {
    let mut file = stored.recovery_data.0.clone();
    let place = memchr::memmem::find(&file, old.as_bytes()).unwrap();
    file[place..][..old.len()].copy_from_slice(new.as_bytes());
    let end = file.len() - 4;
    let checksum = crc32fast::hash(&file[..end]);
    file[end..].copy_from_slice(&checksum.to_be_bytes());
    Stored { recovery_data: Bytes(file), ..stored.clone() }
}

#[test]
fn an_old_foreign_forged_or_weakened_vault_is_refused_and_the_local_one_unharmed() {
    let rig = Rig::start(Place::sqlite());
    let mut stranger = Computer::with_vault();
    stranger.link(&rig, "stranger");
    let vault = stranger.engine.vault().unwrap();
    let foreign = Stored {
        recovery_data: Bytes(vault.sealed_start().unwrap()),
        attachments: vec![],
        etag: String::new(),
    };
    let (mut desktop, mut laptop) = (Computer::linked(&rig), Computer::signed_in(&rig));
    let old = last_sent(&rig);
    desktop.add("Bank");
    desktop.sync().unwrap();
    laptop.sync().unwrap();
    let current = last_sent(&rig);
    let forged = with_header_changed(&current, "recoveryKey", "oneTimeCode");
    let weakened = with_header_changed(&current, "65536", "19456");
    let cut =
        Stored { recovery_data: Bytes(current.recovery_data[..500].to_vec()), ..current.clone() };

    laptop.add("Unsynced");
    let file = laptop.file();
    for (lie, refusal) in [
        (&old, "rolled_back"),
        (&foreign, "unrelated_copy"),
        (&forged, "tampered"),
        (&weakened, "weak_parameters"),
        (&cut, "damaged"),
    ] {
        serve(&rig, lie.clone());
        assert_eq!((code(laptop.sync()), &laptop.file()), (refusal, &file));
        assert_eq!(laptop.engine.server_status().unwrap().unwrap().problem.unwrap().code, refusal);
    }
    for (lie, refusal) in
        [(foreign, "unrelated_copy"), (forged, "tampered"), (weakened, "weak_parameters")]
    {
        serve(&rig, lie);
        let mut newcomer = Computer::empty();
        assert_eq!(
            (code(newcomer.sign_in(&rig, PASSWORD)), newcomer.path().exists()),
            (refusal, false)
        );
    }
    rig.lie(|exchange| {
        (exchange.status, exchange.answer) = (404, br#"{"code":"no_vault"}"#.to_vec())
    });
    assert_eq!(code(laptop.sync()), "rolled_back");

    rig.lie(|_| {});
    laptop.sync().unwrap();
    desktop.sync().unwrap();
    assert_eq!(desktop.titles(), ["Bank", "Mail", "Unsynced"]);
}

#[test]
fn weak_parameters_get_no_token() {
    let rig = Rig::start(Place::sqlite());
    for profile in [
        Profile::Legacy,
        Profile::Custom { memory_mib: 64, passes: 2, lanes: 2 },
        Profile::Custom { memory_mib: 63, passes: 3, lanes: 2 },
    ] {
        rig.lie(move |exchange| {
            if exchange.path.ends_with("/parameters") {
                let weak = PasswordParameters { kdf: profile.kdf(), salt: Bytes::random(16) };
                exchange.answer = serde_json::to_vec(&weak).unwrap();
            }
        });
        assert_eq!(code(Computer::empty().sign_in(&rig, PASSWORD)), "weak_parameters");
    }
    assert!(rig.heard().iter().all(|heard| !heard.path.ends_with("/sign-in")));
}

#[test]
fn a_swapped_attachment_is_refused_in_sync_sign_in_and_rescue() {
    let rig = Rig::start(Place::sqlite());
    let (mut desktop, mut laptop) = (Computer::linked(&rig), Computer::signed_in(&rig));
    let vault = desktop.engine.vault().unwrap();
    let other = vault.sealed_attachment(vault.attachment_digests().next().unwrap()).unwrap();
    desktop.add("Bank");
    desktop.sync().unwrap();
    rig.lie(move |exchange| {
        if exchange.path.contains("/attachments/") {
            exchange.answer.clone_from(&other);
        }
    });

    let (file, mut newcomer) = (laptop.file(), Computer::empty());
    assert_eq!((code(laptop.sync()), laptop.file()), ("attachment_not_fetched", file));
    assert_eq!(code(newcomer.sign_in(&rig, PASSWORD)), "attachment_not_fetched");
    newcomer.rescue(&rig, FactorKind::RecoveryKey, &[desktop.key()]).unwrap();
    rig.pass(DAY);
    assert_eq!(
        code(newcomer.rescue(&rig, FactorKind::RecoveryKey, &[desktop.key()])),
        "attachment_damaged"
    );
    assert!(fs::metadata(newcomer.path()).is_err());
}

#[test]
fn a_server_restored_from_a_backup_is_brought_up_to_date_once_the_owner_accepts_it() {
    let rig = Rig::start(Place::sqlite());
    let mut desktop = Computer::linked(&rig);
    desktop.add("Since the backup");
    desktop.sync().unwrap();
    let restore = "DELETE FROM versions WHERE number = 2; UPDATE accounts SET etag = (SELECT etag FROM versions)";
    crate::databases::RUNTIME
        .block_on(sqlx::raw_sql(restore).execute(&rig.app.database.pool))
        .unwrap();

    assert_eq!(code(desktop.sync()), "rolled_back");
    desktop.engine.server().unwrap().accept_older_copy().unwrap();
    desktop.sync().unwrap();
    assert_eq!(Computer::signed_in(&rig).titles(), ["Mail", "Since the backup"]);
}
