//! What every command works with: the engine, the vault's place, input and output.

use std::{path::PathBuf, time::Duration};

use sparekey_engine::{
    Change, Class, Engine, Error, begin_change_on_newest,
    crypto::SecretText,
    guardian::Probe,
    recovery::FactorKind,
    sync::sync_everywhere,
    vault::{self, Id, SealedVault},
};

use crate::{
    error::{Result, with_next_step},
    input::{Input, browser_ceremony},
    output::{Output, note},
    warnings,
};

/// How long any command waits to hear whether a recovery is waiting.
const TIME_FOR_PROBE: Duration = Duration::from_millis(1800);

#[derive(clap::Args)]
#[command(next_help_heading = "Options for every command")]
pub struct GlobalOptions {
    /// The vault file [default: $SPAREKEY_VAULT, or Personal.sparekey in Sparekey's folder]
    #[arg(long, global = true, value_name = "PATH")]
    vault: Option<PathBuf>,
    /// Read the master password from this file
    #[arg(long, global = true, value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// Use a passkey: in place of the master password for items, or as a recovery factor
    #[arg(long = "passkey", global = true)]
    use_passkey: bool,
    /// Print one JSON value and ask nothing
    #[arg(long, global = true)]
    json: bool,
    /// Confirm in advance whatever would need confirming
    #[arg(long, short, global = true)]
    yes: bool,
}

pub struct Context {
    pub engine: Engine,
    pub input: Input,
    pub output: Output,
    pub vault_path: PathBuf,
    /// By `--vault` or the environment.
    pub vault_was_chosen: bool,
    pub password_file: Option<PathBuf>,
    pub use_passkey: bool,
    /// What was last heard of a waiting recovery.
    pub probe: Probe,
}

impl Context {
    pub fn new(options: GlobalOptions) -> Result<Self> {
        let engine = Engine::from_environment()?;
        let from_environment = std::env::var_os("SPAREKEY_VAULT").filter(|path| !path.is_empty());
        let chosen = options.vault.or(from_environment.map(PathBuf::from));
        Ok(Self {
            vault_was_chosen: chosen.is_some(),
            vault_path: chosen.unwrap_or_else(|| engine.home().default_vault()),
            engine,
            input: Input::new(options.json, options.yes),
            output: Output::new(options.json),
            password_file: options.password_file,
            use_passkey: options.use_passkey,
            probe: Probe::default(),
        })
    }

    /// Unlocks for a command that changes items, by password or passkey.
    pub fn open(&mut self) -> Result {
        if self.use_passkey { self.unlock_with_passkey() } else { self.unlock().map(drop) }
    }

    /// Unlocks for a command that only reads, by password or passkey.
    pub fn open_to_read(&mut self) -> Result {
        if self.use_passkey { self.unlock_with_passkey() } else { self.unlock_to_read().map(drop) }
    }

    /// Unlocks for a command that changes items. Returns the master password.
    pub fn unlock(&mut self) -> Result<SecretText> {
        self.warn_if_vault_is_a_backup();
        let password = self.master_password()?;
        self.engine
            .unlock(&self.vault_path, &password)
            .map_err(|error| explain(error, &password))?;
        self.warn_of_open_matters()?;
        Ok(password)
    }

    /// Unlocks without ever rewriting the vault. Returns the master password.
    pub fn unlock_to_read(&mut self) -> Result<SecretText> {
        let password = self.master_password()?;
        self.engine
            .unlock_to_read(&self.vault_path, &password)
            .map_err(|error| explain(error, &password))?;
        self.warn_of_open_matters()?;
        Ok(password)
    }

    /// Unlocks and starts a change to the vault's protection, on the newest copy in reach.
    pub fn begin_change(&mut self) -> Result<Change> {
        let password = self.unlock_to_read()?;
        begin_change_on_newest(&mut self.engine, &password)
    }

    /// For a command that goes on with this computer's copy if it must.
    pub fn sync_or_warn(&mut self, password: &SecretText) -> Result {
        if let Err(error) = sync_everywhere(&mut self.engine, Some(password)) {
            note(format!("warning: {}", with_next_step(&error)));
        }
        self.warn_of_question()
    }

    pub fn warn_of_question(&self) -> Result {
        if let Some(question) = self.engine.sync_question()? {
            note(format!("warning: {}", with_next_step(&question.as_error())));
        }
        Ok(())
    }

    /// Needs no unlock.
    pub fn vault_id(&self) -> Result<Id> {
        Ok(SealedVault::read(&self.vault_path)?.header().vault)
    }

    /// For a vault that has just been opened.
    pub fn warn_of_open_matters(&mut self) -> Result {
        self.warn_of_wait(self.engine.vault()?.header().vault);
        // Settings that cannot be read keep nobody from their items.
        if let Ok(setup) = self.engine.recovery_setup() {
            warnings::of_unconfirmed(setup.unconfirmed_kinds());
        }
        Ok(())
    }

    pub fn warn_of_wait(&mut self, vault: Id) {
        self.probe = self.engine.probe_for_wait(vault, TIME_FOR_PROBE);
        warnings::of_wait(&self.probe);
    }

    /// A save stands even if its backup failed, but the user should hear of it.
    pub fn warn_of_missing_backup(&self) {
        if let Some(problem) = self.engine.vault().ok().and_then(|vault| vault.backup_problem()) {
            note(format!("warning: {problem}"));
        }
    }

    pub fn vault_is_a_backup(&self) -> bool {
        let location = self.engine.home().locate(&self.vault_path);
        let root = location.backups().folder().parent().and_then(|root| root.canonicalize().ok());
        root.is_some_and(|root| location.path().starts_with(root))
    }

    pub fn warn_if_vault_is_a_backup(&self) {
        if self.vault_is_a_backup() {
            note(
                "warning: That is an automatic backup, which will be deleted as it ages. Move it somewhere else.",
            );
        }
    }

    fn unlock_with_passkey(&mut self) -> Result {
        let mut attempt = self.engine.begin_recovery(&self.vault_path)?;
        let secret = attempt.unlocking_passkeys().ask(browser_ceremony())?;
        attempt.factors.add_secret(FactorKind::Passkey, secret)?;
        self.engine.unlock_with_passkey(&attempt)?;
        self.warn_of_open_matters()
    }

    fn master_password(&mut self) -> Result<SecretText> {
        // Nobody should type a password only to hear that the path was wrong.
        if self.vault_path.try_exists().is_ok_and(|exists| !exists) {
            return Err(vault::Error::VaultMissing(self.vault_path.clone()).into());
        }
        self.input.secret(self.password_file.as_deref(), "master password", "--password-file")
    }
}

/// Points out what cannot be seen in a password file. Trimming it would be a guess.
fn explain(mut error: Error, password: &SecretText) -> Error {
    if error.class == Class::WrongSecret {
        error.message += match password.expose() {
            "" => " What was given is empty.",
            text if text.trim() != text => {
                " What was given starts or ends with a space or a blank line."
            }
            _ => "",
        };
    }
    error
}
