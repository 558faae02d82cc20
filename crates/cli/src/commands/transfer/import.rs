use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use serde_json::json;
use sparekey_engine::{
    Error,
    transfer::{Format, ImportPreview, Options, Role, Source, read_file, read_key_file},
};
use strum::VariantNames;

use super::one_of;
use crate::{
    context::Context,
    error::Result,
    output::{count, note, table},
};

#[derive(clap::Args)]
pub struct Import {
    /// The export; its format is found from its content
    file: PathBuf,
    /// Overrule that guess
    #[arg(long, value_parser = one_of::<Format>(Format::names()))]
    format: Option<Format>,
    /// Read the export's own password (or an APM recovery key) from this file
    #[arg(long, value_name = "FILE")]
    source_password_file: Option<PathBuf>,
    /// The key file of a KeePass database
    #[arg(long, value_name = "FILE")]
    source_keyfile: Option<PathBuf>,
    /// The text encoding of a file that is not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What a table's columns hold, from the left, with commas between
    #[arg(long, value_name = "ROLES", value_delimiter = ',', value_parser = one_of::<Role>(Role::VARIANTS.to_vec()))]
    columns: Option<Vec<Role>>,
    /// Whether a table's first row holds headings
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// Show what would be imported, and change nothing
    #[arg(long)]
    dry_run: bool,
}

impl Import {
    pub fn run(self, context: &mut Context) -> Result {
        if self.dry_run {
            context.unlock_to_read()?;
            let source = self.read(context)?;
            let preview = context.engine.preview_import(source)?;
            return show(context, &preview);
        }
        context.unlock()?;
        let source = self.read(context)?;
        let outcome = context.engine.import(source, |_, _| {}).map_err(with_option)?;
        outcome.warnings.iter().for_each(|warning| note(format!("warning: {warning}")));
        let (imported, skipped) =
            (count(outcome.imported, "item"), count(outcome.duplicates, "duplicate"));
        context.output.done(&outcome, format!("Imported {imported}, and skipped {skipped}."))?;
        if context.engine.exposed_import_file().is_some() {
            note("That file is not encrypted. Check your items, then delete it.");
        }
        Ok(())
    }

    fn read(&self, context: &mut Context) -> Result<Source> {
        let file = self.source_password_file.as_deref();
        let ask = |context: &mut Context| {
            context.input.secret(file, "file's password", "--source-password-file")
        };
        let mut options = Options {
            format: self.format,
            password: file.map(|_| ask(context)).transpose()?,
            key_file: self.source_keyfile.as_deref().map(read_key_file).transpose()?,
            encoding: self.encoding.clone(),
            columns: self.columns.clone(),
            has_header: self.header,
            reveals_examples: false,
        };
        let now = context.engine.now();
        let can_ask = options.password.is_none() && context.input.terminal().is_some();
        match read_file(&self.file, &options, now) {
            Err(error) if can_ask && wants_password(&error) => {
                options.password = Some(ask(context)?);
                read_file(&self.file, &options, now)
            }
            outcome => outcome,
        }
        .map_err(with_option)
    }
}

fn wants_password(error: &Error) -> bool {
    error.code.contains("password") || error.code == "file_unrecognised_or_sealed"
}

/// Names the option that does what the message advises.
fn with_option(mut error: Error) -> Error {
    error.message += match error.code {
        "file_needs_password" | "file_unrecognised_or_sealed" => " (Use --source-password-file.)",
        "file_needs_password_or_key_file" => " (Use --source-password-file and --source-keyfile.)",
        "file_unclear_columns" => " (See them with --dry-run, then use --columns.)",
        "file_encoding" => " (Use --encoding.)",
        _ => "",
    };
    error
}

fn show(context: &Context, preview: &ImportPreview) -> Result {
    preview.warnings.iter().for_each(|warning| note(format!("warning: {warning}")));
    let columns = preview.table.as_ref().map_or(&[][..], |table| &table.columns);
    let json = json!({
        "format": preview.format,
        "imported": preview.new,
        "duplicates": preview.duplicates,
        "warnings": preview.warnings,
        "columns": columns,
    });
    context.output.result(&json, || {
        let (new, skipped) = (count(preview.new, "item"), count(preview.duplicates, "duplicate"));
        let mut lines =
            vec![format!("{}: would import {new}, and skip {skipped}.", preview.format)];
        lines.extend(table(columns.iter().map(|column| {
            let role = format!("{:?}", column.role).to_lowercase();
            [
                format!("  {}", column.heading),
                role,
                column.example.clone().unwrap_or("(hidden)".into()),
            ]
        })));
        lines
    })
}
