//! The calls of daily use: opening a vault, its items, and its settings.

mod backups;
mod files;
mod generator;
mod items;
mod opening;
mod preferences;
mod security;
mod websites;

use std::path::PathBuf;

use sparekey_engine::{
    Done,
    crypto::Id,
    items::{EarlierVersion, Edit, ItemPage, ItemView, Listing, Overview, Part},
    vault::{Attachment, generator::Strength, kinds::Kind, otp::OtpCode},
};

use self::{
    backups::*, files::*, generator::*, items::*, opening::*, preferences::*, security::*,
    websites::*,
};
pub use self::{
    opening::{name_of, select_vault},
    preferences::Preferences,
};
use crate::shell::{BackupOffer, Secret};

calls! {
    vault;

    status() -> Status;
    recent_vaults() -> Vec<RecentVault>;
    select_vault(path: PathBuf) -> ();
    browse_for_vault() -> ();
    backup_offer() -> Option<BackupOffer>;
    end_backup_offer() -> ();
    put_backup_in_place() -> ();
    check_vault_file() -> ();
    unlock(password: Secret) -> ();
    lock() -> ();
    reload() -> ();

    suggest_vault_path() -> PathBuf;
    choose_vault_path() -> Option<PathBuf>;
    begin_vault(path: PathBuf, password: Secret) -> ();
    begin_change(password: Secret) -> ();
    stage_password(password: Secret) -> ();
    commit_change() -> Done;
    cancel_change() -> ();
    protection() -> Protection;
    set_protection(password: Secret, protection: Protection) -> Done;

    backups() -> Backups;
    lost_vault(path: Option<PathBuf>) -> Option<LostVault>;
    choose_backup() -> Option<PathBuf>;
    restore_backup(path: PathBuf, password: Option<Secret>) -> usize;
    replace_with_backup(path: PathBuf) -> ();
    outdated_backups() -> usize;
    delete_outdated_backups() -> usize;
    save_copy() -> bool;

    kinds() -> &'static [Kind];
    overview() -> Overview;
    item_page(listing: Listing, offset: usize, limit: usize) -> ItemPage;
    item_position(listing: Listing, id: Id) -> Option<usize>;
    item(id: Id, revision: Option<Id>) -> ItemView;
    reveal(id: Id, revision: Option<Id>, part: Part) -> Secret;
    copy(id: Id, revision: Option<Id>, part: Part) -> Copied;
    code(id: Id, revision: Option<Id>) -> OtpCode;
    next_code(id: Id) -> ();
    open_website(id: Id, revision: Option<Id>, index: usize) -> ();
    save_attachment(id: Id, revision: Option<Id>, attachment: Id) -> bool;
    history(id: Id) -> Vec<EarlierVersion>;
    restore_revision(id: Id, revision: Id) -> ();
    forget_history(id: Id) -> ();
    resolve_conflict(id: Id, cell: String, edit: Id) -> ();
    set_favourite(id: Id, favourite: bool) -> ();
    set_archived(id: Id, archived: bool) -> ();
    trash(id: Id) -> ();
    untrash(id: Id) -> ();
    delete(id: Id) -> ();
    empty_trash() -> ();

    new_item(kind: String) -> Edit;
    edit_item(id: Id) -> Edit;
    pick_attachment(edit: Edit) -> Option<Attachment>;
    save_item(edit: Edit) -> Id;
    draft() -> Option<Edit>;
    keep_draft(edit: Edit) -> ();
    discard_draft() -> ();

    strength(password: Secret) -> Strength;
    suggest_passphrase() -> Secret;
    recipe() -> Recipe;
    generate(recipe: Recipe) -> Generated;
    copy_text(text: Secret) -> Option<u32>;

    preferences() -> Preferences;
    set_preferences(preferences: Preferences) -> ();
}
