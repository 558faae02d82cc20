//! The HTTP API, as `docs/server.md` describes it.

mod accounts;
mod attachments;
mod cancel;
mod devices;
mod guardian;
mod recover;
mod sign_in;
mod status;
mod vault;

use std::sync::Arc;

use axum::{
    Router,
    extract::{Request, State},
    http::{HeaderValue, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::{get, post},
};
pub(crate) use status::Metrics;

use crate::{App, Failure};

type Shared = State<Arc<App>>;

pub fn routes(app: &Arc<App>) -> Router {
    Router::new()
        .route("/health", get(status::health))
        .route("/metrics", get(status::metrics))
        .route("/api/identity", get(status::identity))
        .route("/api/users", post(accounts::register))
        .route("/api/users/{username}", get(accounts::describe).delete(accounts::delete))
        .route("/api/users/{username}/devices", post(devices::enrol))
        .route("/api/users/{username}/news", get(vault::news))
        .route("/api/users/{username}/attachments", post(attachments::missing))
        .route(
            "/api/users/{username}/attachments/{digest}",
            get(attachments::read).put(attachments::write),
        )
        .route("/api/users/{username}/address", post(guardian::confirm_address))
        .route("/api/users/{username}/guardian", post(guardian::signed_call))
        .route("/api/users/{username}/gates", post(guardian::proved_call))
        .route(
            "/la0.2/users/{username}/recovery",
            get(vault::read).post(vault::lock).put(vault::write),
        )
        .route("/api/auth/parameters", post(sign_in::parameters))
        .route("/api/auth/sign-in", post(sign_in::sign_in))
        .route("/api/auth/recover", post(recover::recover))
        .route("/api/auth/recover/attachments/{digest}", post(recover::attachment))
        .route("/cancel/{token}", get(cancel::ask).post(cancel::cancel))
        .layer(middleware::from_fn_with_state(Arc::clone(app), finish_and_count))
        .with_state(Arc::clone(app))
}

/// In a task of its own, so that hanging up halfway skips no log entry, limit or alert.
async fn finish_and_count(State(app): Shared, request: Request, next: Next) -> Response {
    let outcome = tokio::spawn(next.run(request)).await;
    let mut response = outcome.unwrap_or_else(|panic| Failure::other(panic).into_response());
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    app.metrics.count(response.status());
    response
}
