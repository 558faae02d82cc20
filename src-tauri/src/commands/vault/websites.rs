use sparekey_engine::{crypto::Id, items::Part};
use tauri::Url;

use crate::shell::{Result, Shell, ShellError};

pub fn open_website(shell: &Shell, id: Id, revision: Option<Id>, index: usize) -> Result<()> {
    let (_, typed) = shell.engine().item_part(id, revision, &Part::Website { index })?;
    let address = web_address(typed.expose().trim()).ok_or(ShellError::NotAWebAddress)?;
    crate::desktop::open_url(shell, &address)
}

/// Any other scheme could make the system run a program.
fn web_address(typed: &str) -> Option<String> {
    // "nas:8080" would parse as a scheme and a path.
    let has_scheme = typed.split_once(':').is_some_and(|(before, after)| {
        !before.contains(['/', '[']) && !after.starts_with(|first: char| first.is_ascii_digit())
    });
    let address =
        Url::parse(&if has_scheme { typed.to_owned() } else { format!("https://{typed}") }).ok()?;
    matches!(address.scheme(), "http" | "https").then(|| address.into())
}
