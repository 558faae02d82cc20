//! The extension's protocol, as the app speaks it on its socket.

mod channel;
mod connection;
mod groups;
mod refusal;
mod reply;
mod request;
pub(crate) mod stream;

pub use connection::{App, Connection};
pub use refusal::Refusal;
pub use reply::{Login, Reply};
pub use request::{Call, LoginToSave, Request};
