//! Calls to an account's guardian, and confirming the address that it writes to.

use std::sync::Arc;

use axum::{Json, extract::State, http::Uri};
use serde_json::Value;
use sparekey_guardian::{AddressCheck, Call, Error, Guardian, Needs, Standing, mail::Address};
use sparekey_sync::{Refusal, wire::AddressStep};

use super::Shared;
use crate::{
    App, DAY,
    caller::Caller,
    failure::{Failure, Result, blocking},
    signed::{Signed, Unsigned, account_in},
    throttle::MESSAGES,
};

pub async fn signed_call(State(app): Shared, signed: Signed) -> Result<Json<Value>> {
    let mut call: Call = signed.json()?;
    match call.needs() {
        Needs::Proofs(_) => return Err(Refusal::BadRequest.into()),
        Needs::Device => signed.by_device().await?,
        Needs::Owner => signed.by_device_and_owner().await?,
    };
    match &mut call {
        Call::Apply { update } => {
            signed.check_thawed()?;
            // Only a code can set the address, and a freeze needs it whatever the routes are.
            update.address = None;
            update.wait_seconds.get_or_insert(DAY);
        }
        Call::SendTestMessage { .. } => app.count_try(&MESSAGES, &signed.account).await?,
        _ => {}
    }
    answer(&app, &signed.account, signed.caller, call).await
}

/// For someone locked out, who shows a factor's proof in place of a signature.
pub async fn proved_call(
    State(app): Shared,
    uri: Uri,
    Unsigned(call, caller): Unsigned<Call>,
) -> Result<Json<Value>> {
    let account = account_in(uri.path())?;
    let Needs::Proofs(proofs) = call.needs() else { return Err(Refusal::NotOwner.into()) };
    let proofs = proofs.to_vec();
    // An unknown account is refused as a wrong proof is.
    let recognise = move |guardian: &Guardian| match guardian.recognises(&proofs) {
        Ok(false) | Err(Error::GuardianMissing) => Err(Error::ProofNeeded),
        outcome => outcome,
    };
    app.with_guardian(&account, recognise).await?;
    answer(&app, &account, caller, call).await
}

async fn answer(app: &Arc<App>, account: &str, caller: Caller, call: Call) -> Result<Json<Value>> {
    let entry = log_entry(&call);
    let answer = app.with_guardian(account, move |guardian| guardian.answer(&call)).await?;
    if let Some(entry) = entry {
        app.log(account, caller, entry).await?;
    }
    Ok(Json(answer))
}

fn log_entry(call: &Call) -> Option<&'static str> {
    let is_recovery = matches!(call.needs(), Needs::Proofs(_));
    Some(match call {
        Call::SendCode { .. } if is_recovery => "An email code was sent for a recovery.",
        Call::RedeemCode { .. } if is_recovery => "A recovery passed the email code.",
        Call::RedeemAssertion { .. } if is_recovery => "A recovery passed the security key.",
        Call::FinishWait { .. } if is_recovery => "A recovery passed the wait.",
        Call::StartWait { .. } => "A recovery began its wait.",
        Call::WithdrawWait { standing: Standing::Owner, .. } => "The owner withdrew the recovery.",
        Call::WithdrawWait { .. } => "The recovery was withdrawn by whoever started it.",
        Call::CancelWait {} | Call::CancelWaitAsOwner {} => {
            "The recovery was cancelled from a device."
        }
        Call::Apply { update }
            if update.events.contains(&sparekey_guardian::Event::RecoveryCompleted) =>
        {
            "A recovery was completed."
        }
        Call::Apply { update } if !update.secrets.is_empty() => {
            "The guardian was given new secrets."
        }
        _ => return None,
    })
}

pub async fn confirm_address(State(app): Shared, signed: Signed) -> Result<Json<()>> {
    signed.by_device_and_owner().await?;
    signed.check_thawed()?;
    match signed.json()? {
        AddressStep::Send { address } => send_code(&app, &signed.account, address).await?,
        AddressStep::Confirm { code } => {
            let address = check_code(&app, &signed, code.expose()).await?;
            app.with_guardian(&signed.account, move |guardian| guardian.set_address(&address))
                .await?;
            app.log(&signed.account, signed.caller, "An email address was confirmed.").await?;
        }
    }
    Ok(Json(()))
}

async fn send_code(app: &Arc<App>, account: &str, address: Address) -> Result<()> {
    app.count_try(&MESSAGES, account).await?;
    let vault_name = app.with_guardian(account, Guardian::status).await?.vault_name;
    let mailer = Arc::clone(app);
    let check =
        blocking(move || Ok(AddressCheck::send(&*mailer, address, &vault_name, mailer.now())?));
    let state = serde_json::to_vec(&check.await?).map_err(Failure::other)?;
    let keep = sqlx::query(
        "INSERT INTO address_checks VALUES ($1, $2) ON CONFLICT (account) DO UPDATE SET state = $2",
    );
    keep.bind(account).bind(state).execute(app.pool()).await?;
    Ok(())
}

async fn check_code(app: &App, signed: &Signed, code: &str) -> Result<Address> {
    let mut transaction = signed.begin_change().await?;
    let take = sqlx::query_scalar("DELETE FROM address_checks WHERE account = $1 RETURNING state");
    let state: Option<Vec<u8>> =
        take.bind(&signed.account).fetch_all(&mut *transaction).await?.pop();
    let check = state.and_then(|state| serde_json::from_slice::<AddressCheck>(&state).ok());
    let mut check = check.ok_or(Error::NoCode)?;
    let outcome = check.confirm(code, app.now());
    if outcome.is_err() {
        // Put back with the wrong try counted.
        let keep = sqlx::query("INSERT INTO address_checks VALUES ($1, $2)").bind(&signed.account);
        keep.bind(serde_json::to_vec(&check).map_err(Failure::other)?)
            .execute(&mut *transaction)
            .await?;
    }
    transaction.commit().await?;
    Ok(outcome?)
}
