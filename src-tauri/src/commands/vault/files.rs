//! Files that the user picks in the system's dialogs. The calls that save return whether one was picked.

use sparekey_engine::{
    crypto::Id,
    items::Edit,
    vault::{self, Attachment, private_file},
};

use super::opening::name_of;
use crate::shell::{Result, Shell, ShellError};

pub const VAULT_FILTERS: &[(&str, &[&str])] =
    &[("Sparekey vaults", &["sparekey"]), ("All files", &["*"])];

pub fn pick_attachment(shell: &Shell, edit: Edit) -> Result<Option<Attachment>> {
    shell
        .pick_file("Attach a file", &[])
        .map(|path| shell.engine().attach_to_draft(edit, &path))
        .transpose()
}

pub fn save_attachment(
    shell: &Shell,
    id: Id,
    revision: Option<Id>,
    attachment: Id,
) -> Result<bool> {
    let attachments = shell.engine().item_view(id, revision)?.attachments;
    let file = attachments
        .iter()
        .find(|file| file.id == attachment)
        .ok_or(vault::Error::NoSuchAttachment)?;
    // An imported name must not choose the folder.
    let name = file.name.replace(|letter: char| letter.is_control() || "/\\".contains(letter), "_");
    let Some(path) = shell.save_file("Save the attachment", &name) else { return Ok(false) };
    let contents = shell.engine().vault()?.read_attachment(attachment)?;
    if shell.home().locate(&path).path() == shell.vault_path()? {
        return Err(ShellError::WouldReplaceVault.into());
    }
    let written = private_file::overwrite(&path, contents.as_slice());
    Ok(written.map(|()| true).map_err(|cause| ShellError::NotWritten(path, cause))?)
}

pub fn save_copy(shell: &Shell) -> Result<bool> {
    let vault = shell.vault_path()?;
    let name = format!("{} copy.sparekey", name_of(&vault));
    let Some(path) = shell.save_file("Save a copy of the vault", &name) else { return Ok(false) };
    shell.engine().save_copy(&path).map(|()| true)
}
