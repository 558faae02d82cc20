//! Serving the KeePassXC-Browser extension while the user has that turned on.

pub mod host;
pub mod questions;
mod server;

use std::io;
use std::path::PathBuf;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};
use sparekey_engine::browser::Outcome;
use sparekey_engine::browser::protocol::{App, Call, Refusal, Reply};
use sparekey_engine::browser::registration::{Answerer, Browser, Registry};
use sparekey_engine::crypto::Id;
use sparekey_engine::settings::Section;
use sparekey_engine::{Class, Error};
use sparekey_platform::hardening;
use tauri::{Listener, Manager};

use self::server::Server;
use super::windows::{self, Order};
use super::{hold, in_background, locking};
use crate::shell::{Result, Shell};

#[derive(Default)]
pub struct Browsers {
    server: Mutex<Option<Server>>,
    questions: Mutex<Vec<questions::Asked>>,
    /// The generation of the vault key when it was last looked at.
    generation: Mutex<Option<Id>>,
}

/// Editing this opens the socket, and gives nobody a pairing.
#[derive(Default, Serialize, Deserialize)]
struct Switch {
    enabled: bool,
}

impl Section for Switch {
    const NAME: &str = "browser";
}

/// Registers again at each start, since the program may have moved or a browser been installed.
pub(super) fn start(shell: &Shell) {
    in_background(shell, |shell| {
        let Switch { enabled } = shell.engine().settings().get();
        if enabled && let Err(error) = set_enabled(shell, true) {
            eprintln!("{error}");
        }
    });
    let watched = shell.clone();
    shell.app().listen("status-changed", move |_| in_background(&watched, announce_new_key));
}

/// A new vault key ends every pairing, and the extension would go on saying that it is connected.
fn announce_new_key(shell: &Shell) {
    let engine = shell.engine();
    let now = engine.vault().ok().map(|vault| vault.key().generation.id);
    let before = std::mem::replace(&mut *hold(&state(shell).generation), now);
    if before.zip(now).is_some_and(|(before, now)| before != now) {
        announce(shell);
    }
}

pub fn is_enabled(shell: &Shell) -> bool {
    hold(&state(shell).server).is_some()
}

pub fn set_enabled(shell: &Shell, enabled: bool) -> Result<()> {
    let settings = shell.engine().settings();
    let mut server = hold(&state(shell).server);
    if !enabled {
        *server = None;
        questions::dismiss_all(shell);
        let saved = settings.set(&Switch { enabled });
        return registry()?.unregister().map_err(Error::from).and(saved);
    }
    if server.is_none() {
        *server = Some(Server::open(shell).map_err(not_serving)?);
    }
    settings.set(&Switch { enabled })?;
    Ok(registry()?.register(&host_program(shell)?)?)
}

pub fn installed() -> Result<Vec<(Browser, Answerer)>> {
    Ok(registry()?.browsers())
}

pub fn take_over(shell: &Shell, browser: Browser) -> Result<()> {
    Ok(registry()?.take_over(browser, &host_program(shell)?)?)
}

pub(super) fn on_status(shell: &Shell, unlocked: bool) {
    if !unlocked {
        questions::dismiss_all(shell);
    }
    announce(shell);
}

/// Makes the extensions drop the logins that they hold, and check their pairing.
pub fn announce(shell: &Shell) {
    in_background(shell, |shell| {
        if let Some(server) = &*hold(&state(shell).server) {
            server.announce(locking::is_unlocked(shell));
        }
    });
}

impl App for Shell {
    fn answer(&self, call: &Call) -> std::result::Result<Reply, Refusal> {
        loop {
            locking::lock_if_overdue(self);
            let outcome = self.engine().answer_browser(call);
            hardening::wipe_stack();
            match outcome {
                Ok(reply) => return Ok(reply),
                Err(Outcome::Refused(refusal)) => return Err(refusal),
                Err(Outcome::Ask(question)) => questions::ask(self, question)?,
            }
        }
    }

    fn offer_unlock(&self) {
        windows::order(self, Order::ShowForBrowser);
    }
}

fn registry() -> Result<Registry> {
    Registry::of_this_user().ok_or_else(|| not_serving(io::Error::other("no home folder")))
}

fn host_program(shell: &Shell) -> Result<PathBuf> {
    host::program(shell.home()).map_err(not_serving)
}

fn not_serving(cause: io::Error) -> Error {
    let message = format!(
        "Sparekey cannot serve browsers: {cause}. Check the free space and permissions of its folder."
    );
    Error::new("browsers_not_served", Class::Other, message)
}

fn state(shell: &Shell) -> &Browsers {
    shell.app().state::<Browsers>().inner()
}
