//! The page behind the mailed link. Mail scanners open links, so only its button acts.

use axum::{
    extract::{Path, State},
    http::{StatusCode, header},
    response::{Html, IntoResponse, Response},
};
use sparekey_crypto::sha256;
use sparekey_guardian::{Error, Guardian};
use sparekey_sync::Refusal;

use super::Shared;
use crate::{
    App,
    caller::Caller,
    failure::{Failure, Result},
};

const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'";

pub async fn ask(State(app): Shared, Path(token): Path<String>) -> Result<Response> {
    Ok(match frozen_account(&app, &token).await? {
        None => lapsed(),
        Some(_) => page(
            StatusCode::OK,
            "Cancel this recovery?",
            "<p>Someone entered your recovery key or your trustees’ shares. If it was you, close \
             this page.</p><p>Cancelling stops the recovery, and disables that key or those \
             shares.</p><form method=\"post\"><button>Cancel recovery</button></form>",
        ),
    })
}

pub async fn cancel(
    State(app): Shared,
    Path(token): Path<String>,
    caller: Caller,
) -> Result<Response> {
    let Some(account) = frozen_account(&app, &token).await? else { return Ok(lapsed()) };
    match app.with_guardian(&account, Guardian::cancel_wait).await {
        Ok(()) => {}
        Err(Failure::Refused(Refusal::Guardian { error: Error::UnlockToCancel })) => {
            let text = "<p>This recovery follows one that was cancelled, so a link is not enough. \
                Unlock your vault in Sparekey, and cancel it there.</p>";
            return Ok(page(StatusCode::CONFLICT, "Cancel it in Sparekey", text));
        }
        Err(Failure::Refused(_)) => return Ok(lapsed()),
        Err(fault) => return Err(fault),
    }
    app.log(&account, caller, "The recovery was cancelled from the mailed link.").await?;
    let text = "<p>Nothing was handed out. Someone else may still have your key or shares, so \
        unlock your vault soon: Sparekey will help you to replace them.</p>";
    Ok(page(StatusCode::OK, "The recovery was cancelled", text))
}

async fn frozen_account(app: &App, token: &str) -> Result<Option<String>> {
    let find = sqlx::query_scalar(
        "SELECT name FROM cancel_links JOIN accounts ON name = account WHERE hash = $1 AND frozen_until > $2",
    );
    Ok(find
        .bind(sha256(token.as_bytes()).to_vec())
        .bind(app.now())
        .fetch_optional(app.pool())
        .await?)
}

fn lapsed() -> Response {
    let text = "<p>The recovery was cancelled or withdrawn, or its wait is over. Open Sparekey to \
        see which.</p>";
    page(StatusCode::NOT_FOUND, "This link no longer works", text)
}

/// Takes only fixed text, so nothing needs escaping.
fn page(status: StatusCode, title: &'static str, html: &'static str) -> Response {
    let page = include_str!("cancel.html").replace("{title}", title).replace("{body}", html);
    let headers =
        [(header::CONTENT_SECURITY_POLICY, POLICY), (header::REFERRER_POLICY, "no-referrer")];
    (status, headers, Html(page)).into_response()
}
