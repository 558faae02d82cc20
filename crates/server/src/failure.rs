use axum::{
    Json,
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use sparekey_sync::Refusal;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("The database failed: {0}")]
    Database(#[from] sqlx::Error),
    #[error("A certificate could not be made: {0}")]
    Certificate(#[from] rcgen::Error),
    /// For the operator. Callers hear only that the server has a fault.
    #[error("{0}")]
    Other(String),
}

impl Failure {
    pub(crate) fn other(cause: impl ToString) -> Self {
        Self::Other(cause.to_string())
    }
}

impl From<sparekey_guardian::Error> for Failure {
    fn from(error: sparekey_guardian::Error) -> Self {
        use sparekey_guardian::Error::{GuardianDamaged, GuardianUnavailable};
        match error {
            GuardianUnavailable(cause) => Self::Other(cause),
            GuardianDamaged => Self::other("An account's guardian state is unreadable."),
            error => Refusal::Guardian { error }.into(),
        }
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let refusal = match self {
            Self::Refused(refusal) => refusal,
            fault => {
                eprintln!("{fault}");
                Refusal::ServerFault
            }
        };
        let status = StatusCode::from_u16(refusal.http_status()).unwrap_or_default();
        let mut response = (status, Json(&refusal)).into_response();
        if let Refusal::TooManyTries { seconds } = refusal {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from(seconds));
        }
        response
    }
}

/// For work that would hold up other requests: hashing, large JSON, the guardian, mail.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Failure::other)?
}
