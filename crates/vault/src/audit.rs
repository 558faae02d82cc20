use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sparekey_crypto::Id;

/// One line of the vault's trail of security events.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AuditEvent {
    pub id: Id,
    pub at: i64,
    /// A code such as `password_changed`.
    pub event: String,
    /// The event as a sentence, so that a build that does not know the code can still show it.
    pub text: String,
    /// The factor it concerns, if any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subject: Option<Id>,
    #[serde(flatten)]
    unknown: Map<String, Value>,
}

impl AuditEvent {
    pub fn new(at: i64, event: &str, text: impl Into<String>) -> Self {
        let (event, text) = (event.to_owned(), text.into());
        Self { id: Id::random(), at, event, text, subject: None, unknown: Map::new() }
    }

    pub fn about(self, subject: Id) -> Self {
        Self { subject: Some(subject), ..self }
    }
}
