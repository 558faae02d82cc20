//! The browser extension's settings, and its questions. None of these returns a secret.

use serde::Serialize;
use sparekey_engine::browser::registration::{Answerer, Browser};
use sparekey_engine::browser::{Answer, PairingView};
use sparekey_engine::crypto::Id;
use ts_rs::TS;

use crate::desktop::browser::questions::{self, Asked, answer};
use crate::desktop::browser::{announce, installed, is_enabled, set_enabled, take_over};
use crate::shell::{Result, Shell};

calls! {
    browser;

    settings() -> BrowserSettings;
    set_enabled(enabled: bool) -> ();
    take_over(browser: Browser) -> ();
    unpair(pairing: Id) -> ();
    forget_site(pairing: Id, site: String) -> ();

    question() -> Option<Asked>;
    answer(id: Id, reply: Answer) -> ();
}

#[derive(Serialize, TS)]
pub struct BrowserSettings {
    enabled: bool,
    browsers: Vec<(Browser, Answerer)>,
    pairings: Vec<PairingView>,
}

fn settings(shell: &Shell) -> Result<BrowserSettings> {
    let pairings = shell.engine().paired_browsers()?;
    Ok(BrowserSettings { enabled: is_enabled(shell), browsers: installed()?, pairings })
}

fn unpair(shell: &Shell, pairing: Id) -> Result<()> {
    shell.engine().unpair_browser(pairing).inspect(|()| announce(shell))
}

fn forget_site(shell: &Shell, pairing: Id, site: String) -> Result<()> {
    shell.engine().forget_site(pairing, &site).inspect(|()| announce(shell))
}

fn question(shell: &Shell) -> Result<Option<Asked>> {
    Ok(questions::first(shell))
}
