//! Checking who signed a request.

use std::{sync::Arc, time::Duration};

use axum::{
    body::{Body, Bytes, HttpBody},
    extract::{FromRequest, FromRequestParts, Request},
    http::{Method, header, request::Parts},
};
use serde::de::DeserializeOwned;
use sparekey_crypto::{Id, is_signed_by, sha256};
use sparekey_sync::{
    Refusal, Username,
    signature::{self, Covered},
};

use crate::{
    App, HOUR, MINUTE,
    caller::Caller,
    database::Transaction,
    failure::{Failure, Result},
};

const CLOCK_TOLERANCE: i64 = 5 * MINUTE;
/// Longer than a request can be early, late and slow together.
const NONCE_LIFETIME: i64 = HOUR;
/// Room for the digests of some twenty thousand attachments.
const SIGNED_BODY: usize = 1 << 20;
const UNSIGNED_BODY: usize = 64 << 10;
const SLOWEST_BYTES_A_SECOND: usize = 100 << 10;
const BODY_PATIENCE: std::ops::RangeInclusive<u64> = 30..=15 * 60;

/// A request with at least one good signature. Its methods say which it must have, and refuse a
/// replay.
pub(crate) struct Signed {
    pub account: String,
    pub device: Option<String>,
    pub etag: String,
    pub news: i64,
    pub frozen_until: i64,
    pub caller: Caller,
    /// When its headers arrived.
    pub began_at: i64,
    pub body: Bytes,
    app: Arc<App>,
    if_none_match: Option<String>,
    /// The key that signed it, if that is the account's.
    owner_key: Option<Vec<u8>>,
    nonce: Id,
}

/// The JSON body of a call that anyone may make, counted against the caller's limit.
pub(crate) struct Unsigned<T>(pub T, pub Caller);

struct Headers {
    time: i64,
    nonce: Id,
    digest: Vec<u8>,
    certificate: Option<Vec<u8>>,
    by_device: Option<Vec<u8>>,
    by_owner: Option<Vec<u8>>,
}

impl Headers {
    fn of(parts: &Parts) -> Option<Self> {
        let text = |name| parts.headers.get(name)?.to_str().ok();
        let bytes = |name| signature::decode(parts.headers.get(name)?.as_bytes());
        Some(Self {
            time: text(signature::TIME)?.parse().ok()?,
            nonce: text(signature::NONCE)?.parse().ok()?,
            digest: bytes(signature::DIGEST)?,
            certificate: bytes(signature::CERTIFICATE),
            by_device: bytes(signature::DEVICE_SIGNATURE),
            by_owner: bytes(signature::OWNER_SIGNATURE),
        })
    }
}

/// The user name in `/api/users/NAME/…` or `/la0.2/users/NAME/…`.
pub(crate) fn account_in(path: &str) -> Result<String> {
    Ok(path.split('/').nth(3).unwrap_or_default().parse::<Username>()?.to_string())
}

impl FromRequest<Arc<App>> for Signed {
    type Rejection = Failure;

    async fn from_request(request: Request, app: &Arc<App>) -> Result<Self> {
        let (mut parts, body) = request.into_parts();
        let Ok(caller) = Caller::from_request_parts(&mut parts, app).await;
        let (account, began_at) = (account_in(parts.uri.path())?, app.now());
        let headers = Headers::of(&parts).ok_or(Refusal::DeviceRefused)?;
        if headers.time.abs_diff(began_at) > CLOCK_TOLERANCE as u64 {
            return Err(Refusal::ClockSkew { server_time: began_at }.into());
        }
        let certificate = headers.certificate.as_deref();
        // An unknown account is refused as a known one is.
        let refusal = || certificate.map_or(Refusal::NotOwner, |_| Refusal::DeviceRefused);
        // Only certificates that this server issued are in the table, so none needs parsing.
        let row = sqlx::query_as(
            "SELECT owner_key, etag, news, frozen_until, devices.id, public_key, last_seen_at
             FROM accounts LEFT JOIN devices
               ON certificate_hash = $2 AND account = accounts.name AND revoked = 0
             WHERE accounts.name = $1",
        );
        let row = row.bind(&account).bind(sha256(certificate.unwrap_or_default()).to_vec());
        type Row = (Vec<u8>, String, i64, i64, Option<String>, Option<Vec<u8>>, Option<i64>);
        let (owner_key, etag, news, frozen_until, device, device_key, last_seen_at): Row =
            row.fetch_optional(app.pool()).await?.ok_or_else(refusal)?;

        let covered = Covered {
            server_id: &app.authority.id,
            method: parts.method.as_str(),
            path: parts.uri.path(),
            time: headers.time,
            nonce: headers.nonce,
            digest: &headers.digest,
            certificate: certificate.unwrap_or_default(),
        };
        let message = covered.message();
        let verifies = |key: &[u8], signature: &Option<Vec<u8>>| {
            signature.as_ref().is_some_and(|signature| is_signed_by(key, &message, signature))
        };
        let device =
            device.filter(|_| verifies(&device_key.unwrap_or_default(), &headers.by_device));
        if certificate.is_some() && device.is_none() {
            return Err(Refusal::DeviceRefused.into());
        }
        let owner_key = Some(owner_key).filter(|key| verifies(key, &headers.by_owner));
        if owner_key.is_none() && (device.is_none() || headers.by_owner.is_some()) {
            return Err(Refusal::NotOwner.into());
        }

        let is_upload = parts.method == Method::PUT && device.is_some() && owner_key.is_some();
        let base64_quota = app.settings.quota_bytes as usize / 3 * 4;
        let body = read(body, SIGNED_BODY + if is_upload { base64_quota } else { 0 }).await?;
        if sha256(&body)[..] != headers.digest {
            return Err(refusal().into());
        }
        if let Some(id) = &device
            && last_seen_at.is_some_and(|at| at + HOUR < began_at)
        {
            let seen =
                sqlx::query("UPDATE devices SET last_seen_at = $3 WHERE account = $1 AND id = $2");
            seen.bind(&account).bind(id).bind(began_at).execute(app.pool()).await?;
        }
        let if_none_match = parts.headers.get(header::IF_NONE_MATCH);
        Ok(Self {
            if_none_match: if_none_match.and_then(|value| Some(value.to_str().ok()?.to_owned())),
            app: Arc::clone(app),
            nonce: headers.nonce,
            account,
            device,
            etag,
            news,
            frozen_until,
            caller,
            began_at,
            body,
            owner_key,
        })
    }
}

impl Signed {
    /// Whether an enrolled device says that it has `etag`. Replaying that learns nothing, so the
    /// commonest request of all needs no write.
    pub fn device_has(&self, etag: &str) -> bool {
        let named = self.if_none_match.iter().flat_map(|list| list.split(','));
        // A proxy that compresses makes an ETag weak.
        let mut named = named.map(|tag| tag.trim().trim_start_matches("W/"));
        self.device.is_some() && !etag.is_empty() && named.any(|tag| tag == etag)
    }

    pub async fn by_device(&self) -> Result<&str> {
        let device = self.device.as_deref().ok_or(Refusal::DeviceRefused)?;
        self.spend_nonce().await.map(|()| device)
    }

    /// For a device that is not enrolled yet, too.
    pub async fn by_owner_alone(&self) -> Result<()> {
        self.owner_key.as_ref().ok_or(Refusal::NotOwner)?;
        self.spend_nonce().await
    }

    pub async fn by_device_and_owner(&self) -> Result<&str> {
        self.owner_key.as_ref().ok_or(Refusal::NotOwner)?;
        self.by_device().await
    }

    pub fn check_thawed(&self) -> Result<()> {
        if self.frozen_until > self.began_at { Err(Refusal::Frozen.into()) } else { Ok(()) }
    }

    /// Holds the account, unless a rotation or a freeze has come since the signatures were checked.
    pub async fn begin_change(&self) -> Result<Transaction> {
        let held = self.app.database.hold(&self.account).await?;
        if self.owner_key.as_ref() != Some(&held.owner_key) {
            Err(Refusal::NotOwner.into())
        } else if held.frozen_until > self.app.now() {
            Err(Refusal::Frozen.into())
        } else {
            Ok(held.transaction)
        }
    }

    pub fn json<T: DeserializeOwned>(&self) -> Result<T> {
        parse(&self.body)
    }

    async fn spend_nonce(&self) -> Result<()> {
        let spend = sqlx::query("INSERT INTO nonces VALUES ($1, $2) ON CONFLICT DO NOTHING");
        let spend = spend.bind(self.nonce.to_string()).bind(self.began_at + NONCE_LIFETIME);
        let is_new = spend.execute(self.app.pool()).await?.rows_affected() == 1;
        if is_new { Ok(()) } else { Err(Refusal::Replayed.into()) }
    }
}

impl<T: DeserializeOwned> FromRequest<Arc<App>> for Unsigned<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, app: &Arc<App>) -> Result<Self> {
        let (mut parts, body) = request.into_parts();
        let Ok(caller) = Caller::from_request_parts(&mut parts, app).await;
        let body = read(body, UNSIGNED_BODY).await?;
        app.count_try(&crate::throttle::UNSIGNED_CALLS, &caller.network()).await?;
        Ok(Self(parse(&body)?, caller))
    }
}

/// The parser's own errors can quote the body, so they go no further.
pub(crate) fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T> {
    Ok(serde_json::from_slice(body).map_err(|_| Refusal::BadRequest)?)
}

pub(crate) async fn read_unsigned(body: Body) -> Result<Bytes> {
    read(body, UNSIGNED_BODY).await
}

async fn read(body: Body, limit: usize) -> Result<Bytes> {
    if body.size_hint().lower() > limit as u64 {
        return Err(Refusal::OverQuota.into());
    }
    let seconds = ((limit / SLOWEST_BYTES_A_SECOND) as u64)
        .clamp(*BODY_PATIENCE.start(), *BODY_PATIENCE.end());
    let read =
        tokio::time::timeout(Duration::from_secs(seconds), axum::body::to_bytes(body, limit));
    Ok(read.await.ok().and_then(|body| body.ok()).ok_or(Refusal::BadRequest)?)
}
