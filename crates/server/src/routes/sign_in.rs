//! Handing the sealed vault to a new device that knows the master password.

use axum::{Json, extract::State};
use sparekey_crypto::{Bytes, Profile, constant_time_eq, labels, sha256};
use sparekey_sync::{
    Refusal, Username,
    wire::{ParametersRequest, PasswordParameters, SignIn, SignInCheck, Stored},
};

use super::Shared;
use crate::{App, failure::Result, signed::Unsigned, throttle::SIGN_INS, versions};

const STANDARD_SALT_LENGTH: usize = 16;

/// With the end of any freeze. An unknown user gets a steady decoy that no token passes.
async fn check_for(app: &App, username: &Username) -> Result<(SignInCheck, i64)> {
    let mut salt = app.keyed_hash(labels::DECOY_SALT, username.as_str().as_bytes());
    salt.truncate(STANDARD_SALT_LENGTH);
    let parameters = PasswordParameters { kdf: Profile::Standard.kdf(), salt: Bytes(salt) };
    let decoy = SignInCheck { parameters, token_hash: Bytes::default() };

    let find = sqlx::query_as("SELECT sign_in, frozen_until FROM accounts WHERE name = $1");
    let found = find.bind(username.as_str()).fetch_optional(app.pool()).await?;
    let (check, frozen_until): (String, i64) = found.unwrap_or_default();
    Ok((serde_json::from_str(&check).unwrap_or(decoy), frozen_until))
}

pub async fn parameters(
    State(app): Shared,
    Unsigned(body, _): Unsigned<ParametersRequest>,
) -> Result<Json<PasswordParameters>> {
    Ok(Json(check_for(&app, &body.username).await?.0.parameters))
}

pub async fn sign_in(
    State(app): Shared,
    Unsigned(body, caller): Unsigned<SignIn>,
) -> Result<Json<Stored>> {
    let account = body.username.to_string();
    app.count_try(&SIGN_INS, &account).await?;
    let (check, frozen_until) = check_for(&app, &body.username).await?;
    if !constant_time_eq(&sha256(body.token.expose()), &check.token_hash) {
        // Afterwards, so that the time of the answer does not tell whether there is a log to write.
        tokio::spawn(async move { app.log(&account, caller, "A sign-in failed.").await });
        return Err(Refusal::WrongSignIn.into());
    }
    app.forget_tries(&SIGN_INS, &account).await?;
    if frozen_until > app.now() {
        return Err(Refusal::Frozen.into());
    }
    app.log(&account, caller, "Someone signed in with the master password.").await?;
    versions::read(app.pool(), &account, 0).await.map(Json)
}
