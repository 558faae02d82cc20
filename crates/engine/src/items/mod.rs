//! Items as the windows see them, with secrets masked.

mod edit;
mod error;
mod list;
mod overview;
mod part;
mod view;

pub use edit::Edit;
pub(crate) use list::Cache;
pub use list::{ItemPage, ItemRow, Listing, Order, Scope};
pub use overview::{Count, Overview};
pub use part::Part;
pub use view::{ConflictView, EarlierVersion, FieldView, ItemView, RivalValue, Role};
