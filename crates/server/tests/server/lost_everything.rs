use std::fs;

use axum::http::Method;
use sparekey_engine::{
    crypto::SecretText,
    recovery::{FactorKind::*, Half},
    sync::server::Rescue,
};

use crate::{computer::*, databases::Place, rig::*};

on_both_databases!(
    the_key_alone_brings_the_vault_back_after_the_freeze,
    the_mailed_link_cancels_by_post_only_and_grants_nothing,
    a_locked_device_hears_of_the_freeze_and_cancels_it,
);

fn cancel_path(rig: &Rig, count: usize) -> String {
    let body = rig.mail("is waiting", count).body;
    body.lines().find_map(|line| line.strip_prefix(&rig.server.address)).unwrap().to_owned()
}

fn the_key_alone_brings_the_vault_back_after_the_freeze(place: Place) {
    let rig = Rig::start(place);
    let (mut old, mut new) = (Computer::linked(&rig), Computer::empty());
    let key = [old.key()];
    let mut typo = key[0].expose().to_owned();
    typo.replace_range(..1, if typo.starts_with('A') { "B" } else { "A" });
    let before = rig.heard().len();
    assert!(new.rescue(&rig, RecoveryKey, &[typo.into()]).is_err() && rig.heard().len() == before);

    let Rescue::Frozen(wait) = new.rescue(&rig, RecoveryKey, &key).unwrap() else { panic!() };
    assert_eq!(wait.ends_at - wait.started_at, DAY);
    old.add("During");
    assert_eq!(code(old.sync()), "frozen");
    assert_eq!(code(Computer::empty().sign_in(&rig, PASSWORD)), "frozen");
    assert_eq!(code(old.engine.server().unwrap().send_confirmation(ADDRESS)), "frozen");
    rig.pass(DAY - 600);
    assert!(matches!(new.rescue(&rig, RecoveryKey, &key), Ok(Rescue::Frozen(_))));
    assert!(fs::read_dir(new.engine.home().path()).unwrap().next().is_none());

    rig.pass(600);
    let halves = sparekey_engine::recovery::RecoveryKey::parse(&key[0]).unwrap().halves();
    new.rescued(&rig, RecoveryKey, &halves.each_ref().map(Half::text));
    let attempt = new.rescued(&rig, RecoveryKey, &key);
    assert_eq!(
        attempt.path(),
        new.path().canonicalize().unwrap(),
        "an interrupted recovery is taken up"
    );
    new.finish_recovery(&attempt);
    assert_eq!(new.titles(), ["Mail"]);
    assert_eq!(code(Computer::empty().rescue(&rig, RecoveryKey, &key)), "unknown_key");
    assert_eq!(code(Computer::empty().sign_in(&rig, PASSWORD)), "wrong_sign_in");
    let log = new.server_log();
    assert!(
        ["froze the account", "was handed out", "was completed"]
            .iter()
            .all(|step| log.contains(step)),
        "{log}"
    );

    old.sync_with_password(NEW_PASSWORD);
    new.sync().unwrap();
    assert_eq!(new.titles(), ["During", "Mail"]);
}

fn the_mailed_link_cancels_by_post_only_and_grants_nothing(place: Place) {
    let rig = Rig::with_mail(place);
    let (mut owner, thief) = (Computer::linked(&rig), Computer::empty());
    owner.confirm_address(&rig);
    let key = [owner.key()];
    fs::write(rig.smtp().file("busy"), "").unwrap();
    thief.rescue(&rig, RecoveryKey, &key).unwrap();
    eventually("the first try to fail", || rig.holds(b"could not send mail").then_some(()));
    assert_eq!(rig.count("guardians WHERE has_mail = 1"), 1, "the warning waits in the database");
    fs::remove_file(rig.smtp().file("busy")).unwrap();
    rig.pass(HOUR / 4);
    let link = cancel_path(&rig, 1);
    assert!(!rig.holds(link.rsplit('/').next().unwrap().as_bytes()));

    assert_eq!(rig.plain(Method::GET, &link).0, 200);
    assert_eq!(rig.plain(Method::POST, &format!("{link}0")).0, 404);
    assert!(owner.overview().wait.is_some());
    let (status, page) = rig.plain(Method::POST, &link);
    assert!(status == 200 && page.contains("was cancelled"));
    assert_eq!(rig.plain(Method::POST, &link).0, 404);
    rig.pass(DAY);
    assert_eq!(code(thief.rescue(&rig, RecoveryKey, &key)), "starter_disabled");
    assert_eq!((owner.overview().wait, owner.overview().cancelled), (None, vec![RecoveryKey]));

    // A stolen link must not keep the owner out for good.
    rig.pass(30 * DAY);
    assert!(
        matches!(thief.rescue(&rig, RecoveryKey, &key), Ok(Rescue::Frozen(wait)) if wait.protected)
    );
    assert_eq!(
        (rig.plain(Method::POST, &link).0, rig.plain(Method::POST, &cancel_path(&rig, 2)).0),
        (404, 409)
    );
    rig.pass(DAY);
    assert_eq!(rig.plain(Method::GET, &cancel_path(&rig, 2)).0, 404);
    owner.engine.guardian().unwrap().cancel_wait().unwrap();
    assert_eq!(code(thief.rescue(&rig, RecoveryKey, &key)), "starter_disabled");
}

fn a_locked_device_hears_of_the_freeze_and_cancels_it(place: Place) {
    let rig = Rig::start(place);
    let mut owner = Computer::with_vault();
    // From before the link, so the server learns of them in their absence.
    let shares: Vec<SecretText> = owner.issue_shares();
    owner.link(&rig, "owner");
    let (mut laptop, thief) = (Computer::signed_in(&rig), Computer::empty());
    assert_eq!(code(thief.rescue(&rig, Trustees, &shares[..1])), "incomplete_route");
    thief.rescue(&rig, Trustees, &shares[1..]).unwrap();

    let vault = owner.engine.vault().unwrap().header().vault;
    for computer in [&mut owner, &mut laptop] {
        computer.restart();
        let notice = computer.engine.server_listeners()[0].listen().unwrap().unwrap().unwrap();
        assert_eq!(
            (notice.title, notice.cancels),
            ("A recovery of your vault is waiting", Some(vault))
        );
    }
    let watch = laptop.engine.guardian_watch();
    assert_eq!(watch.waiting().len(), 1);
    watch.cancel_wait(vault).unwrap();
    assert_eq!(watch.waiting(), []);
    rig.pass(DAY);
    assert_eq!(code(thief.rescue(&rig, Trustees, &shares[..2])), "starter_disabled");
}
