//! Creating a vault, changing what protects it, and getting back in.

mod commit;
mod factors;
mod gates;
mod gather;
mod passkeys;
mod password;
mod recover;
mod sheets;
mod status;

pub use self::{
    commit::Handover,
    password::{Init, Passwd},
    recover::Recover,
    sheets::SheetsOption,
};
use crate::{context::Context, error::Result};

#[derive(clap::Subcommand)]
pub enum Recovery {
    /// Show the ways back in and the factors they use
    Status,
    /// Replace the recovery key
    Key(factors::Key),
    /// Replace the recovery key, and save its printable kit
    Kit(factors::Kit),
    /// Split a way in among trustees, replacing any earlier shares
    Trustees(factors::Trustees),
    /// Make ten one-time codes, replacing any earlier ones
    Codes(factors::Codes),
    /// Add a passkey, or change one
    #[command(subcommand)]
    Passkey(passkeys::Command),
    /// Make the key or the trustees need one more factor, or stop
    FurtherFactor(factors::FurtherFactor),
    /// Remove a factor
    Remove(factors::Remove),
    /// Try factors without changing or spending anything
    Rehearse(recover::Rehearse),
    /// List the security events, oldest first
    Audit,
}

impl Recovery {
    pub fn run(self, context: &mut Context) -> Result {
        match self {
            Self::Status => status::status(context),
            Self::Key(command) => command.run(context),
            Self::Kit(command) => command.run(context),
            Self::Passkey(command) => command.run(context),
            Self::Trustees(command) => command.run(context),
            Self::Codes(command) => command.run(context),
            Self::FurtherFactor(command) => command.run(context),
            Self::Remove(command) => command.run(context),
            Self::Rehearse(command) => command.run(context),
            Self::Audit => status::audit(context),
        }
    }
}
