//! Bringing a vault from its server to a computer that does not have it.

use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::{recovery::FactorKind, sync::server, vault::Header};

use crate::{
    context::Context,
    error::Result,
    output::{command_line, date},
};

#[derive(clap::Args)]
pub struct Place {
    /// The server, as https://host:port
    pub address: String,
    /// The fingerprint that the server prints, which is also on the recovery kit
    #[arg(long, default_value = "", hide_default_value = true)]
    pub fingerprint: String,
}

#[derive(clap::Args)]
pub struct SignIn {
    #[command(flatten)]
    place: Place,
    /// The name that the vault was linked under
    #[arg(long)]
    username: String,
}

impl SignIn {
    pub fn run(self, context: &mut Context) -> Result {
        let file = context.password_file.as_deref();
        let password = context.input.secret(file, "master password", "--password-file")?;
        let (arrival, Place { address, fingerprint }) = (context.engine.arrival(), &self.place);
        let signed_in = if context.vault_was_chosen {
            let path = &context.vault_path;
            arrival.sign_in_at(path, address, fingerprint, &self.username, &password)?
        } else {
            arrival.sign_in(address, fingerprint, &self.username, &password)?
        };
        if let Some(header) = Header::peek(&signed_in.path) {
            context.warn_of_wait(header.vault);
        }
        let (file, save) = (signed_in.path.to_string_lossy(), signed_in.save);
        context.output.done(
            &json!({ "file": file, "saved_at": save.saved_at, "saved_by": save.saved_by }),
            format!(
                "The vault is at {file}. It was last saved on {} at {}.",
                save.saved_by,
                date(save.saved_at)
            ),
        )
    }
}

#[derive(clap::Args)]
pub struct Rescue {
    #[command(flatten)]
    place: Place,
    /// Read the recovery key from this file; give it twice for the two halves
    #[arg(long, value_name = "FILE", conflicts_with = "share_file")]
    key_file: Vec<PathBuf>,
    /// Read a trustee's share from this file; repeat it for each
    #[arg(long, value_name = "FILE")]
    share_file: Vec<PathBuf>,
}

impl Rescue {
    pub fn run(self, context: &mut Context) -> Result {
        let (kind, option, files) = match self.share_file.is_empty() {
            true => (FactorKind::RecoveryKey, "--key-file", &self.key_file),
            false => (FactorKind::Trustees, "--share-file", &self.share_file),
        };
        let mut typed =
            files.iter().map(|file| context.input.text(file)).collect::<Result<Vec<_>>>()?;
        if typed.is_empty() {
            typed.push(context.input.secret(None, "recovery key", "--key-file")?);
        }
        let files: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
        let factors: Vec<&str> = files.iter().flat_map(|file| [option, file]).collect();
        let next = |words: &[&str]| command_line(&[words, &factors].concat());

        let Place { address, fingerprint } = &self.place;
        match context.engine.arrival().rescue(address, fingerprint, kind, &typed)? {
            server::Rescue::Frozen(wait) => {
                let mut again = vec!["server", "rescue", address];
                if !fingerprint.is_empty() {
                    again.extend(["--fingerprint", fingerprint]);
                }
                context.output.done(
                    &json!({ "file": null, "ends_at": wait.ends_at, "finish_by": wait.finish_by }),
                    format!(
                        "The server waits until {}. Run this again between then and {}: `{}`",
                        date(wait.ends_at),
                        date(wait.finish_by),
                        next(&again)
                    ),
                )
            }
            server::Rescue::Released(rescued) => {
                let file = rescued.path.to_string_lossy();
                let recover = next(&["recover", "--vault", &file]);
                let message = format!("The sealed vault is at {file}. Open it with `{recover}`");
                context.output.done(&json!({ "file": file }), message)
            }
        }
    }
}
