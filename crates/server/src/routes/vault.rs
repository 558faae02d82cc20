//! Reading the vault, taking the turn to write it, and writing it.

use std::time::Duration;

use axum::{
    Json,
    extract::State,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use sparekey_crypto::Id;
use sparekey_sync::{
    Refusal,
    wire::{Lock, News, Upload, Written},
};

use super::{Shared, devices};
use crate::{
    failure::{Failure, Result, blocking},
    recovery_tokens,
    signed::{Signed, parse},
    versions,
};

const LOCK_SECONDS: i64 = 30;
const NEWS_HOLD: Duration = Duration::from_secs(4 * 60);

fn not_modified(etag: &str) -> Response {
    (StatusCode::NOT_MODIFIED, [(header::ETAG, etag)]).into_response()
}

pub async fn read(State(app): Shared, signed: Signed) -> Result<Response> {
    if signed.device_has(&signed.etag) {
        return Ok(not_modified(&signed.etag));
    }
    signed.by_device().await?;
    let stored = versions::read(app.pool(), &signed.account, 0).await?;
    blocking(|| Ok(([(header::ETAG, stored.etag.clone())], Json(stored)).into_response())).await
}

pub async fn lock(State(app): Shared, signed: Signed) -> Result<Response> {
    let (device, lock_identifier) = (signed.by_device_and_owner().await?, Id::random());
    let mut transaction = signed.begin_change().await?;
    let take = sqlx::query_scalar(
        "UPDATE accounts SET lock_id = $2, lock_device = $3, lock_expires_at = $4
         WHERE name = $1 AND (lock_expires_at <= $5 OR lock_device = $3) RETURNING etag",
    );
    let take = take.bind(&signed.account).bind(lock_identifier.to_string()).bind(device);
    let take = take.bind(app.now() + LOCK_SECONDS).bind(app.now());
    let etag: String = take.fetch_all(&mut *transaction).await?.pop().ok_or(Refusal::LockHeld)?;
    let mut stored = None;
    if !etag.is_empty() && !signed.device_has(&etag) {
        stored = Some(versions::read(&mut *transaction, &signed.account, 0).await?);
    }
    transaction.commit().await?;
    blocking(move || Ok(Json(Lock { lock_identifier, stored }).into_response())).await
}

pub async fn write(State(app): Shared, signed: Signed) -> Result<Response> {
    let (account, device) = (&signed.account, signed.by_device_and_owner().await?);
    let body = signed.body.clone();
    let Upload { recovery_data, lock_identifier, attachments, access } =
        blocking(move || parse(&body)).await?;
    let owner_key = devices::checked_key(access.owner_key)?;
    let sign_in = serde_json::to_string(&access.sign_in).map_err(Failure::other)?;
    let tokens = app.prepare_tokens(account, access.recovery_tokens).await?;

    let mut transaction = signed.begin_change().await?;
    // A slow upload is judged by when it began, as long as nobody has taken the lock since.
    let before = sqlx::query_as(
        "SELECT sign_in, owner_key FROM accounts
         WHERE name = $1 AND lock_id = $2 AND lock_device = $3 AND lock_expires_at > $4",
    );
    let before =
        before.bind(account).bind(lock_identifier.to_string()).bind(device).bind(signed.began_at);
    let (old_sign_in, old_owner_key): (String, Vec<u8>) =
        before.fetch_optional(&mut *transaction).await?.ok_or(Refusal::LockLost)?;

    let etag = app.add_version(&mut transaction, account, recovery_data.0, attachments).await?;
    let tokens_changed = recovery_tokens::replace(&mut transaction, account, tokens).await?;
    let revoked = devices::revoke(&mut transaction, account, &access.revoked_devices).await?;
    let mut entries: Vec<String> =
        revoked.iter().map(|name| format!("The device “{name}” was removed.")).collect();
    if old_sign_in.is_empty() {
        let spend = sqlx::query("DELETE FROM invitations WHERE account = $1").bind(account);
        spend.execute(&mut *transaction).await?;
    } else {
        let changes = [
            (old_sign_in != sign_in, "The master password or its profile was changed."),
            (tokens_changed, "The recovery key or the trustees were changed."),
            (old_owner_key != owner_key, "The vault's key was replaced."),
        ];
        entries.extend(
            changes.iter().filter(|(happened, _)| *happened).map(|(_, text)| (*text).to_owned()),
        );
    }
    for entry in entries {
        app.log_within(&mut transaction, account, signed.caller, &entry).await?;
    }
    sqlx::query(
        "UPDATE accounts SET etag = $2, owner_key = $3, sign_in = $4, lock_id = '', lock_expires_at = 0
         WHERE name = $1",
    )
    .bind(account)
    .bind(&etag)
    .bind(owner_key)
    .bind(sign_in)
    .execute(&mut *transaction)
    .await?;
    app.announce(&mut transaction, account).await?;
    transaction.commit().await?;
    Ok(([(header::ETAG, etag.clone())], Json(Written { etag })).into_response())
}

/// Held open until there is news, so that a device hears of a change without asking all the time.
pub async fn news(State(app): Shared, signed: Signed) -> Result<Response> {
    let (mut count, etag) = (signed.news, format!("\"{}\"", signed.news));
    if signed.device_has(&etag) {
        let mut listener = app.listeners.listen(&signed.account);
        let heard =
            async { listener.wait_for(|heard| *heard > signed.news).await.map(|heard| *heard) };
        tokio::select! {
            Ok(heard) = heard => count = heard,
            () = tokio::time::sleep(NEWS_HOLD) => return Ok(not_modified(&etag)),
            () = app.stopped() => return Ok(not_modified(&etag)),
        }
    }
    signed.by_device().await?;
    Ok(Json(News { count }).into_response())
}
