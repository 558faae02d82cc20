//! Opening, describing and closing an account.

use axum::{Json, extract::State};
use sparekey_guardian::Guardian;
use sparekey_sync::{
    Refusal,
    wire::{Account, Registration},
};

use super::{Shared, devices};
use crate::{
    failure::Result,
    operator::invitation_hash,
    signed::{Signed, Unsigned},
    versions,
};

/// The invitation is spent by the first version, so that a link abandoned halfway can be redone.
pub async fn register(
    State(app): Shared,
    Unsigned(body, caller): Unsigned<Registration>,
) -> Result<Json<()>> {
    let (name, hash) = (body.username.as_str(), invitation_hash(body.invitation.expose()));
    let owner_key = devices::checked_key(body.owner_key)?;
    let mut transaction = app.database.begin().await?;
    // An update, to keep the row from anyone else who has the same invitation.
    let claim = sqlx::query_scalar(
        "UPDATE invitations SET account = account WHERE hash = $1 AND expires_at > $2 RETURNING account",
    );
    let earlier: Vec<String> =
        claim.bind(&hash).bind(app.now()).fetch_all(&mut *transaction).await?;
    let earlier = earlier.first().ok_or(Refusal::BadInvitation)?;
    let abandon = sqlx::query("DELETE FROM accounts WHERE name = $1 AND etag = ''").bind(earlier);
    abandon.execute(&mut *transaction).await?;

    let open = sqlx::query(
        "INSERT INTO accounts (name, created_at, owner_key) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
    );
    let open = open.bind(name).bind(app.now()).bind(owner_key);
    if open.execute(&mut *transaction).await?.rows_affected() == 0 {
        return Err(Refusal::UsernameTaken.into());
    }
    let note =
        sqlx::query("UPDATE invitations SET account = $2 WHERE hash = $1").bind(hash).bind(name);
    note.execute(&mut *transaction).await?;
    app.log_within(&mut transaction, name, caller, "The account was opened.").await?;
    transaction.commit().await?;
    app.with_guardian(name, Guardian::set_up).await.map(Json)
}

pub async fn describe(State(app): Shared, signed: Signed) -> Result<Json<Account>> {
    signed.by_owner_alone().await?;
    let address = app.with_guardian(&signed.account, Guardian::status).await?.address;
    Ok(Json(Account {
        devices: devices::list(&app, &signed.account).await?,
        log: app.read_log(&signed.account).await?,
        used_bytes: versions::used_bytes(app.pool(), &signed.account).await?,
        quota_bytes: app.settings.quota_bytes,
        sends_mail: app.settings.mailer.is_some(),
        address: address.map(|address| address.to_string()),
    }))
}

pub async fn delete(signed: Signed) -> Result<Json<()>> {
    signed.by_device_and_owner().await?;
    let mut transaction = signed.begin_change().await?;
    let delete = sqlx::query("DELETE FROM accounts WHERE name = $1").bind(&signed.account);
    delete.execute(&mut *transaction).await?;
    Ok(Json(transaction.commit().await?))
}
