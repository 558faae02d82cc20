//! Creating a vault, changing what protects it, and getting back in.

mod commit;
mod email;
mod factors;
mod gates;
mod gather;
mod level;
mod new_secrets;
mod passkeys;
mod password;
mod recover;
mod rehearse;
mod settling;
mod sheets;
mod status;
mod waiting;

pub use self::{
    commit::Handover,
    email::MailAccount,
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
    /// Set up email codes and alerts, sent from this computer
    Email(email::Email),
    /// Choose the security level, the spare route, the wait and recovery by heirs
    Level(level::Level),
    /// Retire old papers once you have saved the new ones, after a change that was interrupted
    Confirm(settling::Confirm),
    /// Stop waiting for a computer that will never get your new papers
    StopWaiting(settling::StopWaiting),
    /// Stop a recovery that is waiting, and disable the key or shares that started it
    Cancel,
    /// End a recovery that you started, by the master password or the same key or shares
    Withdraw(waiting::Withdraw),
    /// Replace whatever a cancelled recovery disabled
    ReplaceDisabled(waiting::ReplaceDisabled),
    /// Remove a factor
    Remove(factors::Remove),
    /// Try factors without changing or spending anything
    Rehearse(rehearse::Rehearse),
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
            Self::Email(command) => command.run(context),
            Self::Level(command) => command.run(context),
            Self::Confirm(command) => command.run(context),
            Self::StopWaiting(command) => command.run(context),
            Self::Withdraw(command) => command.run(context),
            Self::ReplaceDisabled(command) => command.run(context),
            Self::Cancel => waiting::cancel(context),
            Self::Remove(command) => command.run(context),
            Self::Rehearse(command) => command.run(context),
            Self::Audit => status::audit(context),
        }
    }
}
