use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::transfer::{ExportFormat, ExportTarget};
use strum::VariantNames;

use super::one_of;
use crate::{
    context::Context,
    error::{CliError, Result},
    input::is_standard_stream,
    output::{count, note},
};

#[derive(clap::Args)]
pub struct Export {
    file: PathBuf,
    /// kdbx and sealed are encrypted; csv keeps values exact, spreadsheet disarms formulas
    #[arg(long, value_parser = one_of::<ExportFormat>(ExportFormat::VARIANTS.to_vec()))]
    format: ExportFormat,
    /// Read the password for an encrypted export from this file
    #[arg(long, value_name = "FILE")]
    target_password_file: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

impl Export {
    pub fn run(self, context: &mut Context) -> Result {
        let (format, file) = (self.format, self.target_password_file.as_deref());
        if is_standard_stream(&self.file) {
            return Err(
                CliError::Usage("Give a file to export to. For a pipe, use /dev/stdout.").into()
            );
        }
        let master_password = context.unlock_to_read()?;
        let password = format
            .is_encrypted()
            .then(|| {
                context.input.new_secret(file, "password for the export", "--target-password-file")
            })
            .transpose()?;
        let target = ExportTarget {
            path: &self.file,
            format,
            password: password.as_ref(),
            replace: self.force,
        };
        let exported = context.engine.export(&master_password, &target)?;

        context
            .engine
            .plan_export(format)?
            .warnings
            .iter()
            .for_each(|text| note(format!("warning: {text}")));
        if !format.is_encrypted() {
            note(
                "warning: This file is not encrypted: anyone who finds it can read your passwords. Delete it when you are done.",
            );
        }
        if file.is_some() && !format.is_encrypted() {
            note("warning: The target password was not used. Only kdbx and sealed are encrypted.");
        }
        if format == ExportFormat::Csv {
            note(
                "Values are exactly as in the vault, for another manager. For a spreadsheet, use --format spreadsheet.",
            );
        }
        context.output.done(
            &json!({ "exported": exported }),
            format!("Exported {}.", count(exported, "item")),
        )
    }
}
