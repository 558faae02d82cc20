//! Sealed attachments, which travel once each, by digest.

use axum::{
    Json,
    extract::{Path, State},
};
use sparekey_crypto::{Bytes, sha256};
use sparekey_sync::Refusal;

use super::Shared;
use crate::{failure::Result, signed::Signed, versions};

/// 100 MiB, and room for the seal.
const LARGEST: usize = 101 << 20;
/// Rows take room too, so that tiny ones cannot fill the disk within a quota.
const LEAST_COUNTED: usize = 1 << 10;

type Place = Path<(String, String)>;

pub(super) fn parse_digest(digits: &str) -> Result<Vec<u8>> {
    Ok(hex::decode(digits).map_err(|_| Refusal::BadRequest)?)
}

pub async fn missing(State(app): Shared, signed: Signed) -> Result<Json<Vec<Bytes>>> {
    signed.by_device_and_owner().await?;
    versions::missing_attachments(app.pool(), &signed.account, signed.json()?).await.map(Json)
}

pub async fn read(State(app): Shared, Path((_, digest)): Place, signed: Signed) -> Result<Vec<u8>> {
    signed.by_device().await?;
    versions::attachment(app.pool(), &signed.account, &parse_digest(&digest)?).await
}

pub async fn write(
    State(app): Shared,
    Path((_, digest)): Place,
    signed: Signed,
) -> Result<Json<()>> {
    signed.by_device_and_owner().await?;
    let digest = parse_digest(&digest)?;
    if signed.body.len() > LARGEST || digest != sha256(&signed.body) {
        return Err(Refusal::BadRequest.into());
    }
    let mut transaction = signed.begin_change().await?;
    sqlx::query("INSERT INTO attachments VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING")
        .bind(&signed.account)
        .bind(digest)
        .bind(signed.body.len().max(LEAST_COUNTED) as i64)
        .bind(app.now())
        .bind(&signed.body[..])
        .execute(&mut *transaction)
        .await?;
    app.keep_within_quota(&mut transaction, &signed.account).await?;
    Ok(Json(transaction.commit().await?))
}
