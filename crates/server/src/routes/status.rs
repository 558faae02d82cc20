//! Who the server is, and how it is doing.

use std::{
    fmt::Write,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use axum::{
    Json,
    extract::State,
    http::StatusCode,
    response::{IntoResponse, Response},
};
use sparekey_crypto::Bytes;
use sparekey_sync::wire::Identity;

use super::Shared;
use crate::{caller::Caller, failure::Result};

/// This instance's answers, by the first digit of their status.
#[derive(Default)]
pub(crate) struct Metrics([AtomicU64; 10]);

impl Metrics {
    pub fn count(&self, status: StatusCode) {
        self.0[usize::from(status.as_u16() / 100)].fetch_add(1, Relaxed);
    }
}

pub async fn identity(State(app): Shared) -> Json<Identity> {
    Json(Identity { authority: Bytes(app.authority.certificate.clone()) })
}

pub async fn health(State(app): Shared) -> (StatusCode, &'static str) {
    match sqlx::query("SELECT number FROM migrations").fetch_all(app.pool()).await {
        Ok(_) => (StatusCode::OK, "ok\n"),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "The database does not answer.\n"),
    }
}

/// In Prometheus's text format, for callers on this machine only.
pub async fn metrics(State(app): Shared, Caller(caller): Caller) -> Result<Response> {
    if !caller.is_loopback() {
        return Ok(StatusCode::FORBIDDEN.into_response());
    }
    let mut text = String::from("# TYPE sparekey_requests_total counter\n");
    for class in 2..=5 {
        let count = app.metrics.0[class].load(Relaxed);
        let _ = writeln!(text, "sparekey_requests_total{{status=\"{class}xx\"}} {count}");
    }
    for (name, query) in [
        ("sparekey_accounts", "SELECT COUNT(*) FROM accounts"),
        ("sparekey_accounts_with_queued_mail", "SELECT COUNT(*) FROM guardians WHERE has_mail = 1"),
    ] {
        let count: i64 = sqlx::query_scalar(query).fetch_one(app.pool()).await?;
        let _ = writeln!(text, "# TYPE {name} gauge\n{name} {count}");
    }
    Ok(text.into_response())
}
