use std::path::PathBuf;

use serde_json::json;
use sparekey_engine::vault::{Attachment, limits};

use super::Chosen;
use crate::{
    context::Context,
    error::{CliError, Result},
    input::is_standard_stream,
    output::{size, table, write_new_file},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List an item's files
    List(List),
    /// Put a copy of a file into an item
    Add(Add),
    /// Write an item's file out, unencrypted
    Save(Save),
    /// Remove a file; the item's history keeps it
    Rm(ChosenFile),
}

#[derive(clap::Args)]
pub struct List {
    #[command(flatten)]
    item: Chosen,
}

#[derive(clap::Args)]
pub struct Add {
    #[command(flatten)]
    item: Chosen,
    /// The file to attach
    file: PathBuf,
    /// What to call it [default: the file's name]
    #[arg(long, required_if_eq("file", "-"))]
    name: Option<String>,
}

#[derive(clap::Args)]
pub struct Save {
    #[command(flatten)]
    file: ChosenFile,
    /// A new file to write, or "-" for standard output
    destination: PathBuf,
}

#[derive(clap::Args)]
pub struct ChosenFile {
    #[command(flatten)]
    item: Chosen,
    /// The attachment's name or id
    name: String,
}

impl Command {
    pub fn run(self, context: &mut Context) -> Result {
        match self {
            Self::List(list) => list.run(context),
            Self::Add(add) => add.run(context),
            Self::Save(save) => save.run(context),
            Self::Rm(file) => file.remove(context),
        }
    }
}

impl List {
    fn run(self, context: &mut Context) -> Result {
        context.open_to_read()?;
        let files = self.item.any(context)?.content().attachments;
        let row = |file: &Attachment| [file.id.to_string(), size(file.size), file.name.clone()];
        context.output.result(&files, || table(files.iter().map(row)))
    }
}

impl Add {
    fn run(self, context: &mut Context) -> Result {
        context.open()?;
        let id = self.item.live(context)?.id();
        let contents = context.input.bytes(&self.file, limits::ATTACHMENT_BYTES)?;
        let own_name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let name = self.name.as_deref().unwrap_or(&own_name);
        let attached = context.engine.update(|transaction| {
            let attached = transaction.attach(name, &contents)?;
            transaction.modify(id, |content| content.attachments.push(attached.clone()))?;
            Ok(attached)
        })?;
        context
            .output
            .done(&attached, format!("Attached {name}. The original was left where it is."))
    }
}

impl Save {
    fn run(self, context: &mut Context) -> Result {
        context.open_to_read()?;
        let file = self.file.find(self.file.item.any(context)?.content().attachments)?;
        let contents = context.engine.vault()?.read_attachment(file.id)?;
        if is_standard_stream(&self.destination) {
            return context.output.bytes(&contents);
        }
        write_new_file(&self.destination, &contents)?;
        let path = self.destination.to_string_lossy();
        context.output.done(&json!({ "path": path }), format!("Saved {path}, unencrypted."))
    }
}

impl ChosenFile {
    fn remove(self, context: &mut Context) -> Result {
        context.open()?;
        let item = self.item.live(context)?;
        let file = self.find(item.content().attachments)?;
        context.engine.update(|transaction| {
            transaction.modify(item.id(), |content| content.attachments.retain(|own| *own != file))
        })?;
        context.output.done(&file, format!("Removed {}. The item's history keeps it.", file.name))
    }

    fn find(&self, mut files: Vec<Attachment>) -> Result<Attachment> {
        files.retain(|file| file.name == self.name || file.id.to_string() == self.name);
        if files.len() > 1 {
            let advice = "Several files have that name. Give the id that `attachments list` shows.";
            return Err(CliError::Usage(advice).into());
        }
        Ok(files
            .pop()
            .ok_or(CliError::NotListed { what: "attachment", command: "attachments list" })?)
    }
}
