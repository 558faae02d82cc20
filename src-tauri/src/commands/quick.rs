//! The quick-access window's calls. None of them returns a secret.

use serde::{Deserialize, Serialize};
use sparekey_engine::crypto::Id;
use sparekey_engine::items::{ItemRow, Listing, Part};
use sparekey_engine::quick_unlock::{Method, Status};
use sparekey_engine::vault::{Item, kinds};
use ts_rs::TS;

use super::desktop::{WantedItem, note_use};
use super::vault::{Preferences, name_of};
use crate::desktop::unlocking::{self, cancel_passkey};
use crate::desktop::windows::{self, Order};
use crate::desktop::{self, locking, quick as window};
use crate::shell::{Result, Secret, Shell};

/// More than anyone scrolls through instead of typing another letter.
const MOST_HITS: usize = 30;

calls! {
    quick;

    view() -> QuickView;
    ready() -> ();
    unlock(password: Secret) -> ();
    unlock_quickly(method: Method, pin: Secret) -> ();
    cancel_passkey() -> ();
    lock() -> ();

    find(query: String) -> Vec<Hit>;
    copy(id: Id, piece: Piece) -> ();
    type_login(id: Id, with_username: bool) -> ();
    open_main(item: Option<Id>) -> ();
    dismiss() -> ();
    note_use() -> ();
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct QuickView {
    shown: bool,
    first_try: window::FirstTry,
    /// `None` until a vault is created or chosen.
    vault_name: Option<String>,
    unlocked: bool,
    revision: u64,
    /// Looked up only while locked.
    quick_unlock: Status,
    appearance: Preferences,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Hit {
    id: Id,
    kind: String,
    title: String,
    subtitle: String,
    /// What Enter copies, such as "Password" or "Card number".
    secret_label: String,
    has_username: bool,
    has_password: bool,
    has_code: bool,
}

#[derive(Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Piece {
    Secret,
    Username,
    Code,
}

impl Hit {
    fn new(item: &Item, ItemRow { id, kind, title, subtitle, .. }: ItemRow) -> Self {
        let secret_field = kinds::find(&kind).and_then(|kind| kind.secret_field);
        let (label, _) = kinds::describe_field(&kind, secret_field.unwrap_or(kinds::PASSWORD));
        Self {
            secret_label: if secret_field.is_some() { label } else { "Password" }.to_owned(),
            has_username: !item.username().is_empty(),
            has_password: !item.password().is_empty(),
            has_code: !item.otp().is_empty(),
            id,
            kind,
            title,
            subtitle,
        }
    }
}

fn view(shell: &Shell) -> Result<QuickView> {
    let engine = shell.engine();
    let path = shell.vault_path().ok();
    let locked_path = path.as_deref().filter(|_| !engine.is_unlocked());
    Ok(QuickView {
        shown: window::is_shown(shell),
        first_try: window::first_try(shell),
        vault_name: path.as_deref().map(name_of),
        unlocked: engine.is_unlocked(),
        revision: engine.revision(),
        quick_unlock: locked_path.map_or(Status::Off, |path| engine.quick_unlock_status(path)),
        appearance: engine.settings().get(),
    })
}

fn ready(shell: &Shell) -> Result<()> {
    window::on_ready(shell);
    Ok(())
}

fn unlock(shell: &Shell, password: Secret) -> Result<()> {
    shell.engine().unlock(&shell.vault_path()?, &password)
}

fn unlock_quickly(shell: &Shell, method: Method, pin: Secret) -> Result<()> {
    window::kept_open(shell, || unlocking::unlock_quickly(shell, method, pin))
}

fn lock(shell: &Shell) -> Result<()> {
    locking::lock(shell);
    Ok(())
}

fn find(shell: &Shell, query: String) -> Result<Vec<Hit>> {
    let mut engine = shell.engine();
    let page = engine.item_page(&Listing { query, ..Listing::default() }, 0, MOST_HITS)?;
    let vault = engine.vault()?;
    page.rows.into_iter().map(|row| Ok(Hit::new(vault.item(row.id)?, row))).collect()
}

fn copy(shell: &Shell, id: Id, piece: Piece) -> Result<()> {
    let part = match piece {
        Piece::Secret => Part::Secret,
        Piece::Username => Part::Username,
        Piece::Code => Part::Code,
    };
    let (_, value) = shell.engine().item_part(id, None, &part)?;
    desktop::copy(shell, value.expose())?;
    dismiss(shell)
}

fn type_login(shell: &Shell, id: Id, with_username: bool) -> Result<()> {
    let (username, password): (Secret, Secret) = {
        let engine = shell.engine();
        let item = engine.vault()?.item(id)?;
        (if with_username { item.username() } else { "" }.into(), item.password().into())
    };
    let mut fields = vec![username.expose(), password.expose()];
    fields.retain(|field| !field.is_empty());
    Ok(window::type_fields(shell, &fields)?)
}

fn open_main(shell: &Shell, item: Option<Id>) -> Result<()> {
    shell.with_state(|wanted| *wanted = WantedItem(item));
    dismiss(shell)?;
    windows::order(shell, Order::OpenMain);
    shell.emit("item-wanted", ());
    Ok(())
}

fn dismiss(shell: &Shell) -> Result<()> {
    windows::order(shell, Order::HideQuick);
    Ok(())
}
