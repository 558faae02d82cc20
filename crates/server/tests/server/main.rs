#![allow(clippy::unwrap_used, reason = "a failed step fails the test")]

/// Runs each test on SQLite and on PostgreSQL.
macro_rules! on_both_databases {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[test] fn $test() { super::$test(crate::databases::Place::sqlite()) })*
        }
        mod postgres {
            $(#[test] fn $test() { super::$test(crate::databases::Place::postgres()) })*
        }
    };
}

mod api;
mod computer;
mod convergence;
mod databases;
mod formats;
mod hosted_guardian;
mod limits;
mod lost_everything;
mod messages;
mod misbehaving;
mod postgres_settings;
mod program;
mod raw_account;
mod restoring;
mod rig;
mod samples;
#[path = "../../../../tests/servers/smtp.rs"]
mod smtp_server;
mod syncing;
