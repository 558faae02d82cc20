//! Enrolling, listing and revoking devices.

use axum::{Json, extract::State};
use sparekey_crypto::{Bytes, Id, sha256};
use sparekey_guardian::Event;
use sparekey_sync::{
    Refusal,
    wire::{Device, Enrolled, Enrolment, device_id},
};

use super::Shared;
use crate::{App, database::Transaction, failure::Result, signed::Signed};

const MOST_DEVICES: i64 = 50;
const LONGEST_NAME: usize = 64;
const KEY_LENGTH: usize = 32;

pub(super) fn checked_key(public_key: Bytes) -> Result<Vec<u8>> {
    Ok(Some(public_key.0).filter(|key| key.len() == KEY_LENGTH).ok_or(Refusal::BadRequest)?)
}

pub async fn enrol(State(app): Shared, signed: Signed) -> Result<Json<Enrolled>> {
    signed.by_owner_alone().await?;
    let Enrolment { name, public_key } = signed.json()?;
    let name: String = name.chars().filter(|c| !c.is_control()).take(LONGEST_NAME).collect();
    let (account, public_key) = (&signed.account, checked_key(public_key)?);
    let id = device_id(&public_key);
    let enrolled = |der| Ok(Json(Enrolled { authenticator_certificate: Bytes(der) }));

    let mut transaction = signed.begin_change().await?;
    let known =
        sqlx::query_as("SELECT certificate, revoked FROM devices WHERE account = $1 AND id = $2");
    match known.bind(account).bind(id.to_string()).fetch_optional(&mut *transaction).await? {
        Some((certificate, 0_i64)) => return enrolled(certificate),
        Some(_) => return Err(Refusal::DeviceRefused.into()),
        None => {}
    }
    let count =
        sqlx::query_scalar("SELECT COUNT(*) FROM devices WHERE account = $1 AND revoked = 0");
    let count: i64 = count.bind(account).fetch_one(&mut *transaction).await?;
    if count >= MOST_DEVICES {
        return Err(Refusal::TooManyDevices.into());
    }
    let certificate = app.authority.certify_device(id, &public_key)?;
    sqlx::query("INSERT INTO devices VALUES ($1, $2, $3, $4, $5, $6, $7, $7, 0)")
        .bind(account)
        .bind(id.to_string())
        .bind(&name)
        .bind(public_key)
        .bind(&certificate)
        .bind(sha256(&certificate).to_vec())
        .bind(app.now())
        .execute(&mut *transaction)
        .await?;
    let what = format!("The device “{name}” was added.");
    app.log_within(&mut transaction, account, signed.caller, &what).await?;
    transaction.commit().await?;
    app.with_guardian(account, |guardian| guardian.witness(Event::FactorsChanged { what })).await?;
    enrolled(certificate)
}

pub(super) async fn list(app: &App, account: &str) -> Result<Vec<Device>> {
    let rows = sqlx::query_as(
        "SELECT public_key, name, enrolled_at, last_seen_at FROM devices
         WHERE account = $1 AND revoked = 0 ORDER BY enrolled_at, id",
    );
    let rows: Vec<(Vec<u8>, _, _, _)> = rows.bind(account).fetch_all(app.pool()).await?;
    let device = |(key, name, enrolled_at, last_seen_at): (Vec<u8>, _, _, _)| Device {
        id: device_id(&key),
        name,
        enrolled_at,
        last_seen_at,
    };
    Ok(rows.into_iter().map(device).collect())
}

/// Returns the names of those that were not revoked already.
pub(super) async fn revoke(
    transaction: &mut Transaction,
    account: &str,
    revoked: &[Id],
) -> Result<Vec<String>> {
    let enrolled =
        sqlx::query_as("SELECT id, name FROM devices WHERE account = $1 AND revoked = 0");
    let mut going: Vec<(String, String)> =
        enrolled.bind(account).fetch_all(&mut **transaction).await?;
    going.retain(|(id, _)| id.parse().is_ok_and(|id| revoked.contains(&id)));
    for (id, _) in &going {
        let revoke = sqlx::query("UPDATE devices SET revoked = 1 WHERE account = $1 AND id = $2");
        revoke.bind(account).bind(id).execute(&mut **transaction).await?;
    }
    Ok(going.into_iter().map(|(_, name)| name).collect())
}
