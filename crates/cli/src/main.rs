//! Sparekey on the command line. `docs/cli.md` describes what scripts may rely on.

mod commands;
mod context;
mod error;
mod input;
mod output;
mod warnings;

use std::{process::ExitCode, time::Duration};

use clap::Parser;
use sparekey_engine::{Class, Error};
use sparekey_platform::{hardening, memory};

use crate::{
    commands::Command,
    context::{Context, GlobalOptions},
};

#[global_allocator]
static ALLOCATOR: hardening::WipingAllocator = hardening::WIPING_ALLOCATOR;

/// How long the guardian's alerts may delay the exit. Those not sent go with the next program.
const TIME_FOR_ALERTS: Duration = Duration::from_secs(5);
/// The same, once the server or the keychain has been seen to hang.
const TIME_AFTER_SILENCE: Duration = Duration::from_millis(200);

const AFTER_HELP: &str = "\
Secrets are never arguments: they are asked for on a terminal, or read from a --…-file
(\"-\" is standard input). SPAREKEY_HOME moves settings, backups and the default vault.

Exit codes: 0 done, 2 wrong usage, 3 wrong password or factor, 4 damaged or unrecognised
file, 5 past a limit, 1 anything else.";

/// A password manager that you cannot be locked out of
#[derive(Parser)]
#[command(name = "sparekey-cli", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: GlobalOptions,
}

fn main() -> ExitCode {
    hardening::harden_process();
    memory::grow_in_large_steps();
    let Arguments { command, options } = Arguments::parse();
    let outcome = Context::new(options).and_then(|mut context| {
        let outcome = command.run(&mut context);
        let time = if context.probe.timed_out { TIME_AFTER_SILENCE } else { TIME_FOR_ALERTS };
        context.engine.finish_guardian_work(time);
        outcome
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format!("error: {}", error::with_next_step(&error)));
            ExitCode::from(exit_code(&error))
        }
    }
}

fn exit_code(error: &Error) -> u8 {
    match error.class {
        Class::Other => 1,
        Class::Usage => 2,
        Class::WrongSecret => 3,
        Class::Damaged => 4,
        Class::Limit => 5,
    }
}
