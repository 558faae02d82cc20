//! Keeping a vault in step with its copies, whether they come from a folder or a server.

mod error;
mod everywhere;
mod folder;
mod questions;
mod receiving;
mod review;
pub mod server;
mod set_aside;

pub(crate) use error::SyncError;
pub use everywhere::sync_everywhere;
pub use folder::FolderStatus;
pub use questions::{SaveSummary, SyncQuestion};
pub use receiving::Receipt;
pub use review::{Difference, DifferenceKind};

#[derive(Default)]
pub(crate) struct State {
    held: Vec<receiving::Held>,
    folder: folder::Progress,
    server: server::Progress,
}
