use serde::Serialize;
use sparekey_engine::{
    crypto::Id,
    items::{EarlierVersion, Edit, ItemPage, ItemView, Listing, Overview, Part},
    vault::{
        kinds::{KINDS, Kind},
        otp::OtpCode,
    },
};
use ts_rs::TS;

use crate::{
    desktop,
    shell::{Result, Secret, Shell},
};

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Copied {
    label: String,
    /// Seconds until the clipboard is cleared.
    clears_in: Option<u32>,
}

pub fn kinds(_: &Shell) -> Result<&'static [Kind]> {
    Ok(KINDS)
}

pub fn reveal(shell: &Shell, id: Id, revision: Option<Id>, part: Part) -> Result<Secret> {
    Ok(shell.engine().item_part(id, revision, &part)?.1)
}

pub fn copy(shell: &Shell, id: Id, revision: Option<Id>, part: Part) -> Result<Copied> {
    let (label, value) = shell.engine().item_part(id, revision, &part)?;
    Ok(Copied { label, clears_in: desktop::copy(shell, value.expose())? })
}

pub fn new_item(_: &Shell, kind: String) -> Result<Edit> {
    Ok(Edit::new(&kind))
}

pub fn draft(shell: &Shell) -> Result<Option<Edit>> {
    Ok(shell.engine().draft())
}

pub fn overview(shell: &Shell) -> Result<Overview> {
    shell.engine().overview()
}

pub fn item_page(shell: &Shell, listing: Listing, offset: usize, limit: usize) -> Result<ItemPage> {
    shell.engine().item_page(&listing, offset, limit)
}

pub fn item_position(shell: &Shell, listing: Listing, id: Id) -> Result<Option<usize>> {
    shell.engine().item_position(&listing, id)
}

pub fn item(shell: &Shell, id: Id, revision: Option<Id>) -> Result<ItemView> {
    shell.engine().item_view(id, revision)
}

pub fn code(shell: &Shell, id: Id, revision: Option<Id>) -> Result<OtpCode> {
    shell.engine().item_code(id, revision)
}

pub fn next_code(shell: &Shell, id: Id) -> Result<()> {
    shell.engine().advance_code(id)
}

pub fn history(shell: &Shell, id: Id) -> Result<Vec<EarlierVersion>> {
    shell.engine().item_history(id)
}

pub fn restore_revision(shell: &Shell, id: Id, revision: Id) -> Result<()> {
    shell.engine().update(|vault| vault.restore_revision(id, revision))
}

pub fn forget_history(shell: &Shell, id: Id) -> Result<()> {
    shell.engine().update(|vault| vault.forget_history(id))
}

pub fn resolve_conflict(shell: &Shell, id: Id, cell: String, edit: Id) -> Result<()> {
    shell.engine().update(|vault| vault.resolve_conflict(id, &cell, edit))
}

pub fn set_favourite(shell: &Shell, id: Id, favourite: bool) -> Result<()> {
    shell.engine().update(|vault| vault.modify(id, |content| content.favourite = favourite))
}

pub fn set_archived(shell: &Shell, id: Id, archived: bool) -> Result<()> {
    shell.engine().update(|vault| vault.modify(id, |content| content.archived = archived))
}

pub fn trash(shell: &Shell, id: Id) -> Result<()> {
    shell.engine().update(|vault| vault.trash(id))
}

pub fn untrash(shell: &Shell, id: Id) -> Result<()> {
    shell.engine().update(|vault| vault.untrash(id))
}

pub fn delete(shell: &Shell, id: Id) -> Result<()> {
    shell.engine().update(|vault| vault.delete(id))
}

pub fn empty_trash(shell: &Shell) -> Result<()> {
    shell.engine().empty_trash()
}

pub fn edit_item(shell: &Shell, id: Id) -> Result<Edit> {
    shell.engine().edit_item(id)
}

pub fn save_item(shell: &Shell, edit: Edit) -> Result<Id> {
    shell.engine().save_edit(edit)
}

pub fn keep_draft(shell: &Shell, edit: Edit) -> Result<()> {
    shell.engine().keep_draft(edit)
}

pub fn discard_draft(shell: &Shell) -> Result<()> {
    shell.engine().discard_draft()
}
