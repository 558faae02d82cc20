//! What each sheet says.

use sparekey_crypto::SecretText;

use super::page::Page;
use super::{About, KitError, Sheet};
use crate::IssuedShare;

const OPEN_THE_WIZARD: &str = "Open Sparekey and choose “Forgot your password?”. On another \
    computer, install Sparekey, choose “Recover from a copy” and pick the vault file or a backup.";

pub fn draw(page: &mut Page, about: &About, sheet: &Sheet) -> Result<(), KitError> {
    match sheet {
        Sheet::Kit { key, also_needed } => kit(page, about, key, also_needed.as_deref())?,
        Sheet::Half { number, half } => key_half(page, about, *number, half)?,
        Sheet::Trustee(share) => trustee(page, about, share)?,
        Sheet::Codes { codes } => one_time_codes(page, about, codes),
    }
    Ok(())
}

fn kit(
    page: &mut Page,
    about: &About,
    key: &SecretText,
    also_needed: Option<&str>,
) -> Result<(), KitError> {
    page.header("Recovery kit", &for_vault(about), &about.date);
    page.paragraph(
        "If you forget your master password, this page gets you back in. Nobody can send you \
         another, so keep it as you would a passport.",
    );
    page.secret("YOUR RECOVERY KEY", key.expose())?;
    page.heading("To get back in");
    let last_step = "choose a new master password. You get a new kit, which replaces this one.";
    page.steps(&[
        OPEN_THE_WIZARD,
        "Choose “Recovery key”. Type the key, or pick a photo of the QR code. Capitals, spaces and \
         dashes do not matter, and Sparekey points out typos.",
        &also_needed.map_or_else(
            || format!("Then {last_step}"),
            |needed| format!("You will also need {needed}. Then {last_step}"),
        ),
    ]);
    places(page, about);
    page.footer(
        "Do not keep this page in your vault, or in the same place as the vault file or its \
         copies: together they may be all that a thief needs. Never read the key to anyone who \
         calls or writes to you. Nobody from Sparekey will ask for it.",
    );
    Ok(())
}

fn key_half(page: &mut Page, about: &About, number: u8, half: &SecretText) -> Result<(), KitError> {
    page.header(&format!("Recovery key, half {number} of 2"), &for_vault(about), &about.date);
    page.paragraph(
        "Your recovery key is written on two sheets. One alone reveals nothing about it; the two \
         together are the key.",
    );
    page.secret(&format!("HALF {number}"), half.expose())?;
    page.heading("To get back in");
    page.steps(&[
        OPEN_THE_WIZARD,
        "Choose “Recovery key”.",
        "Type each half, or pick a photo of its QR code, and follow the steps on the screen.",
    ]);
    places(page, about);
    page.footer(
        "Keep the two halves in different places, and neither in your vault. If one is lost, the \
         other is useless: make a new recovery key while you still know your password.",
    );
    Ok(())
}

fn trustee(page: &mut Page, about: &About, share: &IssuedShare) -> Result<(), KitError> {
    let IssuedShare { trustee, number, threshold, count, text } = share;
    let holder =
        if trustee.is_empty() { &format!("the holder of share {number}") } else { trustee };
    page.header("You are a trustee", &format!("For {holder}"), &about.date);
    page.paragraph(&format!(
        "Someone who trusts you keeps their passwords in an app called Sparekey. If they are ever \
         locked out, {threshold} sheets like this one, each held by a different person, help them \
         back in. Yours alone reveals nothing and opens nothing."
    ));
    page.secret(&format!("SHARE {number} OF {count}"), text.expose())?;
    page.heading("What to do now");
    page.paragraph(
        "Put this sheet with your important papers. You do not need to install anything. If you \
         lose it, tell the person who gave it to you, so that they can make new ones.",
    );
    page.heading("When you are asked for it");
    page.steps(&[
        "Make sure that it is really them. Meet, or call them yourself on a number that you already \
         know. A message or an incoming call can be faked, even in their voice, and being hurried \
         is a warning sign.",
        "Hand them this sheet, or read out the groups of characters in order.",
        "In Sparekey they choose “Forgot your password?”, then “Trustees”, and type your share or \
         pick a photo of its QR code.",
        "Afterwards they may give you a new sheet. Then destroy this one.",
    ]);
    page.heading("Who gave you this");
    let server = about.server.as_ref().map(|server| format!(", on {}", server.address));
    let vault = for_vault(about) + &server.unwrap_or_default();
    page.blank(&format!("Their name and phone number. {vault}."));
    page.footer(
        "Never give this sheet to another trustee or to anyone who says that they act for its \
         owner, unless the owner told you to beforehand. Nobody from Sparekey will ask for it.",
    );
    Ok(())
}

fn one_time_codes(page: &mut Page, about: &About, codes: &[SecretText]) {
    page.header("One-time codes", &for_vault(about), &about.date);
    page.paragraph(
        "A code never opens your vault alone. It is the further factor that goes with your \
         recovery key or your trustees, when your vault asks for one.",
    );
    page.checklist(&codes.iter().map(SecretText::expose).collect::<Vec<_>>());
    page.heading("To use a code");
    page.steps(&[
        OPEN_THE_WIZARD,
        "Enter your recovery key or your trustees’ shares, then any code that is not ticked.",
        "Once you are back in, tick that code: it is spent. A rehearsal spends none.",
    ]);
    page.footer(
        "Keep this page apart from your recovery kit, and not in your vault. The codes do not \
         expire, but making a new set ends all of these.",
    );
}

fn places(page: &mut Page, about: &About) {
    page.heading("Where your vault is");
    if let Some(server) = &about.server {
        page.paragraph(
            "If every computer is gone, install Sparekey and choose “I lost everything”. With your \
             master password, choose “Sign in” instead.",
        );
        return page.places(&[
            ("Server", &server.address),
            ("Fingerprint", &server.fingerprint),
            ("User name", &server.username),
            ("Vault file", &about.vault_path),
        ]);
    }
    page.paragraph(
        "The key opens your vault but does not contain it. Keep a copy of the file away from this \
         computer, and note here where it is.",
    );
    let copies = about.copies.iter().map(|copy| ("Copies in", copy.as_str()));
    let vault = std::iter::once(("Vault file", about.vault_path.as_str()));
    page.places(&vault.chain(copies).collect::<Vec<_>>());
}

fn for_vault(about: &About) -> String {
    format!("For the vault “{}”", about.vault_name)
}
