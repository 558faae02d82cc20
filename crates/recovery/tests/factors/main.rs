#![allow(clippy::unwrap_used)]

mod gathering;
mod routes;
mod text;
