//! What a released build stored: a vault with every factor, its computer's keychain and link, and
//! its server's database. They are never regenerated: every later build must open them.

use std::{fs, path::PathBuf};

use serde::Deserialize;
use sparekey_crypto::{Bytes, Key, SecretText};
use sparekey_engine::{guardian::WaitOutcome, recovery::FactorKind::*};
use sparekey_platform::keychain::Keychain;
use sqlx::{AssertSqlSafe, Connection, PgConnection, Row, SqliteConnection};

use crate::{
    computer::*,
    databases::{Place, RUNTIME},
    rig::*,
};

on_both_databases!(a_version_1_database_serves_a_version_1_computer_through_every_factor);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Secrets {
    fingerprint: String,
    recovery_key: SecretText,
    shares: Vec<SecretText>,
    codes: Vec<SecretText>,
    passkey: Key,
    keychain: Vec<(String, Bytes)>,
}

fn sample(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/samples/version-1", name].iter().collect()
}

fn computer_with(vault: &str) -> (Computer, Secrets) {
    let secrets: Secrets =
        serde_json::from_slice(&fs::read(sample("secrets.json")).unwrap()).unwrap();
    let computer = Computer::empty();
    fs::copy(sample(vault), computer.path()).unwrap();
    for (name, entry) in &secrets.keychain {
        computer.keychain.set(name, entry).unwrap();
    }
    (computer, secrets)
}

/// PostgreSQL gets the same rows in the same first schema.
async fn restore(place: &Place) {
    let url = match place {
        Place::Sqlite(folder) => {
            fs::copy(sample("sparekey.db"), folder.path().join("sparekey.db")).unwrap();
            return;
        }
        Place::Postgres(url) => url,
    };
    let source = format!("sqlite://{}?immutable=true", sample("sparekey.db").display());
    let mut source = SqliteConnection::connect(&source).await.unwrap();
    let mut target = PgConnection::connect(url).await.unwrap();
    let schema = "SELECT type, name, sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY rowid";
    let schema: Vec<(String, String, String)> =
        sqlx::query_as(schema).fetch_all(&mut source).await.unwrap();
    for (kind, table, definition) in schema {
        sqlx::raw_sql(AssertSqlSafe(definition.replace("BLOB", "BYTEA")))
            .execute(&mut target)
            .await
            .unwrap();
        if kind != "table" {
            continue;
        }
        for row in sqlx::query(AssertSqlSafe(format!("SELECT * FROM {table}")))
            .fetch_all(&mut source)
            .await
            .unwrap()
        {
            let places: Vec<String> = (1..=row.len()).map(|number| format!("${number}")).collect();
            let mut insert = sqlx::query(AssertSqlSafe(format!(
                "INSERT INTO {table} VALUES ({})",
                places.join(",")
            )));
            for column in 0..row.len() {
                insert = match (row.try_get::<i64, _>(column), row.try_get::<String, _>(column)) {
                    (Ok(number), _) => insert.bind(number),
                    (_, Ok(text)) => insert.bind(text),
                    _ => insert.bind(row.get::<Vec<u8>, _>(column)),
                };
            }
            insert.execute(&mut target).await.unwrap();
        }
    }
}

fn a_version_1_database_serves_a_version_1_computer_through_every_factor(place: Place) {
    RUNTIME.block_on(restore(&place));
    let rig = Rig::with_mail(place);
    let (mut computer, secrets) = computer_with("hosted.sparekey");
    assert_eq!(rig.server.fingerprint(), secrets.fingerprint);
    computer.unlock();
    let links = computer.engine.home().path().join("servers");
    fs::create_dir(&links).unwrap();
    let vault = computer.engine.vault().unwrap().header().vault;
    fs::copy(sample("link.json"), links.join(format!("{vault}.json"))).unwrap();
    computer.engine.server().unwrap().change_address(&rig.server.address).unwrap();
    computer.sync().unwrap();
    assert!(computer.server_log().contains("The account was opened."));
    assert_eq!(Computer::signed_in(&rig).titles(), ["Bank", "Mail"]);
    let overview = computer.overview();
    assert_eq!((overview.enrolled.len(), overview.elsewhere, overview.problem), (8, vec![], None));

    let mut attempt = computer.engine.begin_rehearsal().unwrap();
    let gates = computer.engine.gates(&attempt).unwrap();
    gates.send_code(ADDRESS).unwrap();
    let WaitOutcome::Over(wait) = gates.check_wait().unwrap() else { panic!() };
    for released in
        [gates.redeem_code(&newest_code(&rig)).unwrap(), gates.this_device().unwrap(), wait]
    {
        attempt.accept(released).unwrap();
    }
    attempt.verify().unwrap();
    attempt.factors.add_secret(Passkey, secrets.passkey).unwrap();

    let stranger = Computer::empty();
    stranger.rescue(&rig, Trustees, &secrets.shares).unwrap();
    rig.pass(DAY);
    let mut attempt = stranger.rescued(&rig, Trustees, &secrets.shares);
    attempt.forget_factors().unwrap();
    attempt.factors.add_key(&secrets.recovery_key).unwrap();
    attempt.factors.add_code(&secrets.codes[0]).unwrap();
    attempt.verify().unwrap();
}

#[test]
fn a_version_1_keychain_still_holds_its_gates() {
    let (mut computer, _) = computer_with("in-app.sparekey");
    computer.unlock();
    let overview = computer.overview();
    assert_eq!((overview.enrolled.len(), overview.elsewhere), (8, vec![]));
    assert_eq!(
        (overview.address.unwrap(), overview.mail.unwrap().host),
        (ADDRESS.into(), "localhost".into())
    );
    let mut attempt = computer.engine.begin_rehearsal().unwrap();
    let WaitOutcome::Over(wait) = computer.engine.gates(&attempt).unwrap().check_wait().unwrap()
    else {
        panic!()
    };
    attempt.accept(wait).unwrap();
}
