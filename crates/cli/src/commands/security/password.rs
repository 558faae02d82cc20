//! `init` and `passwd`.

use std::path::{Path, PathBuf};

use sparekey_engine::{
    Change,
    crypto::{Cipher, Profile, SecretText},
    vault::{
        self,
        generator::{StrengthLevel, strength},
    },
};

use super::{commit::Handover, sheets::SheetsOption, status};
use crate::{
    commands::backups::offer_lost_vault,
    context::Context,
    error::{CliError, Result},
    output::note,
};

#[derive(clap::Args)]
pub struct Init {
    #[command(flatten)]
    protection: Protection,
    #[command(flatten)]
    sheets: SheetsOption,
}

#[derive(clap::Args)]
pub struct Passwd {
    /// Read the new master password from this file; with --profile or --cipher it is optional
    #[arg(long, value_name = "FILE")]
    new_password_file: Option<PathBuf>,
    #[command(flatten)]
    protection: Protection,
}

#[derive(clap::Args)]
pub struct Protection {
    /// How hard the master password is made to guess; a new vault has standard
    #[arg(long)]
    profile: Option<ProfileName>,
    /// For the custom profile: 19 to 4096
    #[arg(long, value_name = "MIB")]
    memory: Option<u32>,
    /// For the custom profile: 2 to 64
    #[arg(long, value_name = "N")]
    passes: Option<u32>,
    /// For the custom profile: 1 to 16
    #[arg(long, value_name = "N")]
    lanes: Option<u32>,
    /// What encrypts the vault; a new vault has aes-gcm
    #[arg(long)]
    cipher: Option<CipherName>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ProfileName {
    Standard,
    Hardened,
    Paranoid,
    Legacy,
    Custom,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum CipherName {
    #[value(alias = "aes-256-gcm")]
    AesGcm,
    Xchacha20Poly1305,
}

impl Init {
    pub fn run(self, context: &mut Context) -> Result {
        let profile = self.protection.profile()?;
        // Nobody should choose a password only to hear that the place is taken.
        if context.vault_path.exists() {
            return Err(vault::Error::VaultExists(context.vault_path.clone()).into());
        }
        if offer_lost_vault(context)? {
            return Ok(());
        }
        let file = context.password_file.clone();
        let password = choose_password(context, file.as_deref(), "--password-file")?;
        let mut change = context.engine.begin_vault(&context.vault_path, &password)?;
        self.protection.apply(profile, &mut change)?;
        Handover::with(self.sheets).commit(context, change)?;
        note(format!("It is at {}.", context.engine.vault()?.path().display()));
        Ok(())
    }
}

impl Passwd {
    pub fn run(self, context: &mut Context) -> Result {
        let profile = self.protection.profile()?;
        let file = self.new_password_file.as_deref();
        let sets_password =
            file.is_some() || (profile.is_none() && self.protection.cipher.is_none());
        let mut change = context.begin_change()?;
        if sets_password {
            change.set_password(&choose_password(context, file, "--new-password-file")?)?;
        }
        self.protection.apply(profile, &mut change)?;
        Handover::default().commit(context, change)?;
        if sets_password { status::review_factors(context) } else { Ok(()) }
    }
}

impl Protection {
    pub fn profile(&self) -> Result<Option<Profile>> {
        Ok(Some(match (self.profile, self.memory, self.passes, self.lanes) {
            (None, None, None, None) => return Ok(None),
            (Some(ProfileName::Standard), None, None, None) => Profile::Standard,
            (Some(ProfileName::Hardened), None, None, None) => Profile::Hardened,
            (Some(ProfileName::Paranoid), None, None, None) => Profile::Paranoid,
            (Some(ProfileName::Legacy), None, None, None) => Profile::Legacy,
            (Some(ProfileName::Custom), Some(memory_mib), Some(passes), Some(lanes)) => {
                Profile::Custom { memory_mib, passes, lanes }
            }
            _ => {
                let advice =
                    "--profile custom, --memory, --passes and --lanes go together. Give all four.";
                return Err(CliError::Usage(advice).into());
            }
        }))
    }

    pub fn apply(&self, profile: Option<Profile>, change: &mut Change) -> Result {
        if profile == Some(Profile::Legacy) {
            note(
                "warning: The Legacy profile is far easier to attack than Standard. Use it only if you must.",
            );
        }
        match self.cipher {
            Some(CipherName::AesGcm) => change.set_cipher(Cipher::Aes256Gcm),
            Some(CipherName::Xchacha20Poly1305) => change.set_cipher(Cipher::XChaCha20Poly1305),
            None => {}
        }
        profile.map_or(Ok(()), |profile| change.set_profile(profile))
    }
}

/// Takes a new master password, and says so if it is weak. The choice stays the user's.
pub fn choose_password(
    context: &mut Context,
    file: Option<&Path>,
    option: &'static str,
) -> Result<SecretText> {
    let password = context.input.new_secret(file, "new master password", option)?;
    let verdict = strength(password.expose(), &[]);
    if verdict.level < StrengthLevel::Good && !password.expose().is_empty() {
        note(format!(
            "warning: That master password is {}: someone with a copy of the vault could guess it. \
             `sparekey-cli generate --words` suggests a strong one.",
            if verdict.level == StrengthLevel::Fair {
                "only fair".to_owned()
            } else {
                verdict.level.to_string()
            }
        ));
    }
    // An editor's stray blank line would otherwise lock the user out of the app.
    if password.expose().contains(char::is_control) {
        note(
            "warning: That master password holds a line break or tab, which a password field cannot take. Check the file.",
        );
    }
    Ok(password)
}
