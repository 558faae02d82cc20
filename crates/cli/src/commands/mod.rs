//! The commands. Each is a set of arguments with a `run`.

mod backups;
mod completions;
mod generate;
mod items;
mod matching;
mod merge;
mod security;
mod sync;
mod transfer;

use crate::{context::Context, error::Result};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Create a vault and print its recovery key
    Init(security::Init),
    #[command(flatten)]
    Item(items::Command),
    /// List the logins that a browser is offered on a page, best first
    Match(matching::Match),
    /// Make a random password or passphrase
    Generate(generate::Generate),
    #[command(flatten)]
    Transfer(transfer::Command),
    /// Bring in the items of another copy of the vault
    Merge(merge::Merge),
    #[command(flatten)]
    Sync(sync::Command),
    /// List, restore or prune the automatic backups, or save a copy
    #[command(subcommand)]
    Backups(backups::Command),
    /// Change the master password, the profile or the cipher
    Passwd(security::Passwd),
    /// See, set up and rehearse the ways back in
    #[command(subcommand)]
    Recovery(security::Recovery),
    /// Get back in without the master password, and set a new one
    Recover(security::Recover),
    /// Print a completion script for a shell
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        match self {
            Self::Init(command) => command.run(context),
            Self::Item(command) => command.run(context),
            Self::Match(command) => command.run(context),
            Self::Generate(command) => command.run(context),
            Self::Transfer(command) => command.run(context),
            Self::Merge(command) => command.run(context),
            Self::Sync(command) => command.run(context),
            Self::Backups(command) => command.run(context),
            Self::Passwd(command) => command.run(context),
            Self::Recovery(command) => command.run(context),
            Self::Recover(command) => command.run(context),
            Self::Completions(command) => command.run(context),
        }?;
        context.warn_of_missing_backup();
        Ok(())
    }
}
