//! Everything lost but the key: a freeze, and after it the sealed vault.

use std::sync::Arc;

use axum::{
    Json,
    body::Body,
    extract::{Path, State},
};
use sparekey_guardian::WaitStatus;
use sparekey_sync::{
    Refusal,
    wire::{Recover, Recovery},
};

use super::{Shared, attachments::parse_digest};
use crate::{
    App,
    caller::Caller,
    failure::{Failure, Result},
    recovery_tokens::Holder,
    signed::{Unsigned, parse, read_unsigned},
    throttle::{ALL_RECOVERY_STARTS, RECOVERY_BACK_OFF, RECOVERY_STARTS},
    versions,
};

pub async fn recover(
    State(app): Shared,
    Unsigned(body, caller): Unsigned<Recover>,
) -> Result<Json<Recovery>> {
    let holder = app.holder_of(&body.token).await?;
    // Coming back to one's own freeze is not a start, and is not counted as one.
    if let Some(holder) = &holder
        && let Some(wait) = freeze_of(&app, holder).await?
    {
        if wait.ends_at > app.now() {
            return Ok(Json(Recovery::Frozen { wait }));
        }
        app.log(
            &holder.account,
            caller,
            "The freeze was over, and the sealed vault was handed out.",
        )
        .await?;
        let vault = versions::read(app.pool(), &holder.account, 0).await?;
        return Ok(Json(Recovery::Released { username: holder.account.parse()?, vault }));
    }
    count_start(&app, caller).await?;
    let Holder { account, starter } = holder.ok_or(Refusal::UnknownKey)?;
    let wait = app.with_guardian(&account, move |guardian| guardian.start_freeze(&starter)).await?;
    app.log(
        &account,
        caller,
        "A recovery was started with the key or shares, and froze the account.",
    )
    .await?;
    Ok(Json(Recovery::Frozen { wait }))
}

pub async fn attachment(
    State(app): Shared,
    Path(digest): Path<String>,
    body: Body,
) -> Result<Vec<u8>> {
    let Recover { token } = parse(&read_unsigned(body).await?)?;
    let holder = app.indexed_holder_of(&token).await?.ok_or(Refusal::UnknownKey)?;
    if freeze_of(&app, &holder).await?.is_none_or(|wait| wait.ends_at > app.now()) {
        return Err(Refusal::UnknownKey.into());
    }
    versions::attachment(app.pool(), &holder.account, &parse_digest(&digest)?).await
}

async fn freeze_of(app: &Arc<App>, holder: &Holder) -> Result<Option<WaitStatus>> {
    let starter = holder.starter.clone();
    app.with_guardian(&holder.account, move |guardian| guardian.freeze_of(&starter)).await
}

async fn count_start(app: &App, caller: Caller) -> Result<()> {
    app.count_try(&RECOVERY_STARTS, &caller.network()).await?;
    if let Err(Failure::Refused(_)) = app.count_try(&ALL_RECOVERY_STARTS, "").await
        && let Err(busy) = app.count_try(&RECOVERY_BACK_OFF, "").await
    {
        // Other people's tries must not cost this caller an hour.
        app.forget_tries(&RECOVERY_STARTS, &caller.network()).await?;
        return Err(busy);
    }
    Ok(())
}
