//! Files that earlier builds wrote. They are never regenerated: every later build must open them.

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde_json::Value;
use sparekey_engine::{crypto::SecretText, recovery::FactorKind};
use tempfile::TempDir;

use crate::fixture::*;

fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples")
}

/// A copy of the sample in `folder`, and its secrets by their place in the JSON file beside it.
fn sample(name: &str, folder: &TempDir) -> (PathBuf, impl Fn(&str) -> SecretText + use<>) {
    let (source, path) = (samples().join(name), folder.path().join("sample.sparekey"));
    fs::copy(source.with_extension("sparekey"), &path).unwrap();
    let secrets: Value =
        serde_json::from_slice(&fs::read(source.with_extension("json")).unwrap()).unwrap();
    (path, move |place: &str| secrets.pointer(place).unwrap().as_str().unwrap().into())
}

#[test]
fn a_synced_vault_with_an_unconfirmed_kit_opens_by_both_kits() {
    let folder = tempfile::tempdir().unwrap();
    let (mut engine, (path, secret)) =
        (engine_in(&folder), sample("version-1-unconfirmed", &folder));
    for (key, opens) in [("/old_key", true), ("/new_key", true), ("/retired_key", false)] {
        let mut attempt = engine.begin_recovery(&path).unwrap();
        let is_accepted = attempt.factors.add_key(&secret(key)).is_ok();
        assert_eq!(is_accepted && attempt.verify().is_ok(), opens, "{key}");
    }
    engine.unlock(&path, &secret("/password")).unwrap();
    assert_eq!(engine.places().unwrap().unconfirmed, [FactorKind::RecoveryKey]);
    let vault = engine.vault().unwrap();
    assert_eq!(vault.items().map(|item| item.title()).collect::<Vec<_>>(), ["Mail"]);
    assert_eq!(vault.computers().count(), 1);
}

#[test]
fn a_version_1_vault_opens_whole_by_password_and_by_every_factor() {
    let folder = tempfile::tempdir().unwrap();
    let (mut engine, (path, secret)) = (engine_in(&folder), sample("version-1", &folder));

    let mut by_key = engine.begin_recovery(&path).unwrap();
    by_key.factors.add_key(&secret("/recovery_key")).unwrap();
    by_key.factors.add_code(&secret("/codes/9")).unwrap();
    by_key.verify().unwrap();
    let mut by_trustees = engine.begin_recovery(&path).unwrap();
    for share in ["/shares/0", "/shares/2"] {
        by_trustees.factors.add_share(&secret(share)).unwrap();
    }
    by_trustees.verify().unwrap();

    engine.unlock(&path, &secret("/password")).unwrap();
    let vault = engine.vault().unwrap();
    let item = |title: &str| vault.items().find(|item| item.title() == title).unwrap();
    let mail = item("Mail").content();
    assert_eq!((mail.username(), mail.password(), mail.folder.as_str()), ("me", "second", "Home"));
    assert_eq!((mail.custom[0].label.as_str(), mail.custom[0].value.as_str()), ("Colour", "grün"));
    assert_eq!(
        (mail.urls[0].url.as_str(), mail.tags[0].as_str()),
        ("https://mail.example", "daily")
    );
    assert_eq!(*vault.read_attachment(mail.attachments[0].id).unwrap(), b"second");
    assert_eq!(item("Mail").history().last().unwrap().content.password(), "first");
    assert!(item("Old").is_trashed());
    assert_eq!(vault.items().len(), 2);

    let (browsers, id) = (engine.home().browser_folder(), vault.header().vault);
    fs::create_dir(&browsers).unwrap();
    fs::copy(samples().join("version-1.pairings"), browsers.join(format!("{id}.pairings")))
        .unwrap();
    let [paired] = &engine.paired_browsers().unwrap()[..] else { panic!("no pairing") };
    assert_eq!((paired.name.as_str(), paired.sites["https://mail.example"]), ("Firefox", true));
}
