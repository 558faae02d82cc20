//! Hearing from a vault's server, whether the vault is unlocked, locked or not open.

use sparekey_crypto::Id;
use sparekey_guardian::{AnyGuardian, Entry, Event};

use super::{Notice, local::Local};
use crate::{Engine, Error};

pub struct ServerListener {
    local: Local,
    count: Option<i64>,
    /// The start of the last wait that was announced here.
    announced: Option<i64>,
}

impl Engine {
    /// One for each vault whose server has enrolled this computer.
    pub fn server_listeners(&self) -> Vec<ServerListener> {
        let computer = self.computer();
        let vaults = computer.links.vaults().into_iter().map(|vault| computer.local(vault));
        let enrolled = vaults
            .filter(|local| local.server.as_ref().is_some_and(|seat| seat.client.is_enrolled()));
        enrolled.map(|local| ServerListener { local, count: None, announced: None }).collect()
    }
}

impl ServerListener {
    pub fn vault(&self) -> Id {
        self.local.vault
    }

    /// Waits up to some minutes. If something happened, returns what to show of it, if anything.
    pub fn listen(&mut self) -> Result<Option<Option<Notice>>, Error> {
        // Read again, since the address may have changed or the vault been unlinked.
        self.local = self.local.computer.local(self.local.vault);
        let client =
            &self.local.server.as_ref().ok_or(crate::sync::SyncError::NotConnected)?.client;
        let Some(count) = client.news(self.count)? else { return Ok(None) };
        let guardian = AnyGuardian::Hosted(client.clone());
        let status = guardian.status()?;
        let mut entries = if status.alerts_pending { guardian.take_notices()? } else { Vec::new() };
        // Notices go to the first device that asks, but every device must tell of a wait.
        entries.retain(|entry| !matches!(entry.event, Event::WaitStarted { .. }));
        if let Some(wait) = status.wait.filter(|wait| self.announced != Some(wait.started_at)) {
            let event = Event::WaitStarted { ends_at: wait.ends_at };
            entries.push(Entry { event, at: wait.started_at, count: 1 });
            self.announced = Some(wait.started_at);
        }
        if self.local.is_hosted() && !status.events.is_empty() {
            self.local.set_news(true);
        }
        self.count = Some(count);
        Ok(Some(Notice::of(self.local.vault, &status, &entries)))
    }
}
