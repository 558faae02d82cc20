//! What this computer keeps for one vault: two records in the keychain, and a few files that hold
//! no secret.

use std::{
    fs::{self, File},
    io::Write,
    path::PathBuf,
    sync::Arc,
};

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Bytes, FactorSecret, Id, Key};
use sparekey_guardian::{
    AnyGuardian, Error, Guardian, Store,
    mail::{Mail, MailError, Mailer, SmtpAccount},
};
use sparekey_platform::keychain::Keychain;
use sparekey_sync::Client;
use sparekey_vault::{Clock, Vault};
use zeroize::Zeroizing;

use super::record::Record;
use crate::{
    Engine,
    sync::server::{Links, VaultServer},
};

pub(super) const LOCK_ENDING: &str = "lock";
const NEWS_ENDING: &str = "news";
const FAILED_ENDING: &str = "failed";

/// The same for every vault.
#[derive(Clone)]
pub(super) struct Computer {
    pub keychain: Arc<dyn Keychain>,
    pub clock: Arc<dyn Clock>,
    pub folder: PathBuf,
    pub links: Links,
}

#[derive(Clone)]
pub(super) struct Local {
    pub computer: Computer,
    pub vault: Id,
    pub server: Option<Seat>,
}

/// A linked vault's server always has a guardian, if only for its freeze.
#[derive(Clone)]
pub(super) struct Seat {
    pub client: Arc<Client>,
    pub hosts_gates: bool,
}

/// What stays on this computer wherever the guardian runs.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Belongings {
    pub account: Option<SmtpAccount>,
    /// Earlier ones stay, for older backups.
    pub device_secrets: Vec<Key>,
    pub wait_token: Option<Key>,
}

impl Belongings {
    pub fn device_verifiers(&self) -> Vec<Bytes> {
        let verifier = |secret: &Key| FactorSecret::from(secret.clone()).verifier().into();
        self.device_secrets.iter().map(verifier).collect()
    }
}

impl Engine {
    pub(super) fn computer(&self) -> Computer {
        let (keychain, clock) = (Arc::clone(&self.keychain), Arc::clone(&self.clock));
        let (folder, links) = (self.home().path().join("guardian"), Links::of(self.home()));
        Computer { keychain, clock, folder, links }
    }

    pub(super) fn local(&self, vault: Id) -> Local {
        self.computer().local(vault)
    }

    /// Can act as the owner.
    pub(super) fn local_of(&self, vault: &Vault) -> Result<Local, crate::Error> {
        Ok(self.computer().with_server(vault.header().vault, self.server_for(vault)?.as_ref()))
    }
}

impl Computer {
    pub fn with_server(self, vault: Id, server: Option<&VaultServer>) -> Local {
        let server = server.map(|server| Seat {
            client: server.client.clone(),
            hosts_gates: server.section.hosts_guardian,
        });
        Local { computer: self, vault, server }
    }

    pub fn local(&self, vault: Id) -> Local {
        let server = (self.links.get(vault)).map(|link| Seat {
            client: Arc::new(link.client(Vec::new())),
            hosts_gates: link.hosts_guardian,
        });
        Local { computer: self.clone(), vault, server }
    }
}

impl Local {
    /// The one that holds the gates' secrets.
    pub fn guardian(&self) -> AnyGuardian {
        let hosted = self.on_server().filter(|_| self.is_hosted());
        hosted.unwrap_or_else(|| AnyGuardian::Here(self.in_keychain()))
    }

    /// Its calls may make the keychain ask to be unlocked.
    pub fn in_keychain(&self) -> Guardian {
        let this = Arc::new(self.clone());
        Guardian::new(Arc::new(self.record("guardian")), this.clone(), this)
    }

    pub fn on_server(&self) -> Option<AnyGuardian> {
        self.server.as_ref().map(|seat| AnyGuardian::Hosted(seat.client.clone()))
    }

    pub fn is_hosted(&self) -> bool {
        self.server.as_ref().is_some_and(|seat| seat.hosts_gates)
    }

    /// The same computer and server, with the gates taken to be on one or the other.
    pub fn hosted(&self, hosts_gates: bool) -> Self {
        let server = self.server.clone().map(|seat| Seat { hosts_gates, ..seat });
        Self { server, ..self.clone() }
    }

    /// Whether the keychain may have a guardian for this vault. Raises no dialog, and leaves no
    /// trace on a computer that never had one.
    pub fn may_be_in_keychain(&self) -> bool {
        let keychain = &self.computer.keychain;
        self.file(LOCK_ENDING).exists()
            || (keychain.is_ready() && keychain.get(&self.record("guardian").name) != Ok(None))
    }

    /// The one whose wait a cancel or a withdrawal is meant for.
    pub fn waiting_guardian(&self) -> AnyGuardian {
        let is_waiting =
            |server: &AnyGuardian| server.status().is_ok_and(|status| status.wait.is_some());
        match self.on_server() {
            Some(server) if self.is_hosted() || is_waiting(&server) => server,
            Some(server) if !self.file(LOCK_ENDING).exists() => server,
            // A server that could not be asked must not pass for one with no wait.
            Some(server) if !is_waiting(&self.guardian()) => server,
            _ => self.guardian(),
        }
    }

    /// Fails unless new secrets have somewhere to go.
    pub fn check_ready_for_secrets(&self) -> Result<(), Error> {
        if self.is_hosted() { Ok(()) } else { self.belongings().map(drop) }
    }

    pub fn wait_token(&self) -> Result<Option<Key>, Error> {
        if self.is_hosted() {
            return Ok(self.computer.links.get(self.vault).and_then(|link| link.wait_token));
        }
        Ok(self.belongings()?.wait_token)
    }

    pub fn keep_wait_token(&self, token: &Key) -> Result<(), crate::Error> {
        if self.is_hosted() {
            return self
                .computer
                .links
                .change(self.vault, |link| link.wait_token = Some(token.clone()));
        }
        Ok(self.change_belongings(|kept| kept.wait_token = Some(token.clone()))?)
    }

    /// For work that the user did not ask for, which must raise no dialog.
    pub fn quietly(&self) -> Result<AnyGuardian, Error> {
        if !self.is_hosted() {
            self.check_keychain_is_open()?;
        }
        Ok(self.guardian())
    }

    pub fn check_keychain_is_open(&self) -> Result<(), Error> {
        if self.computer.keychain.is_ready() {
            return Ok(());
        }
        Err(Error::GuardianUnavailable(
            "This computer's keychain is locked or not running, so email codes, the wait and \
             alerts are paused. Unlock or start it. Your master password works without it."
                .into(),
        ))
    }

    /// Fails unless the keychain answers, so that nothing comes to depend on one that does not.
    pub fn belongings(&self) -> Result<Belongings, Error> {
        decode(self.record("belongings").begin()?.read()?)
    }

    pub fn change_belongings(&self, change: impl FnOnce(&mut Belongings)) -> Result<(), Error> {
        let record = self.record("belongings");
        let mut transaction = record.begin()?;
        let mut belongings = decode(transaction.read()?)?;
        change(&mut belongings);
        let bytes = serde_json::to_vec(&belongings).map_err(|_| Error::GuardianDamaged)?;
        transaction.commit(&Zeroizing::new(bytes))
    }

    pub fn erase(&self) -> Result<(), Error> {
        self.record("guardian").erase()?;
        self.record("belongings").erase()?;
        for ending in [NEWS_ENDING, FAILED_ENDING, LOCK_ENDING] {
            let _ = fs::remove_file(self.file(ending));
        }
        Ok(())
    }

    /// Whether the next unlock should wait for the guardian. Only a hint: the guardian is asked
    /// anyway, in the background.
    pub fn has_news(&self) -> bool {
        self.file(NEWS_ENDING).exists()
    }

    pub fn set_news(&self, has_news: bool) {
        if has_news {
            self.append(NEWS_ENDING, "");
        } else {
            let _ = fs::remove_file(self.file(NEWS_ENDING));
        }
    }

    /// In a file first, because the keychain may be locked and the program about to end.
    pub fn note_failed_unlock(&self) {
        self.append(FAILED_ENDING, &format!("{}\n", self.computer.clock.now()));
    }

    pub fn report_failed_unlocks(&self, guardian: &AnyGuardian) -> Result<(), Error> {
        // Renaming claims them, so two programs never report the same ones.
        let claimed = self.file(&Id::random().to_string());
        if fs::rename(self.file(FAILED_ENDING), &claimed).is_err() {
            return Ok(());
        }
        let lines = fs::read_to_string(&claimed).unwrap_or_default();
        let _ = fs::remove_file(claimed);
        let times: Vec<i64> = lines.lines().filter_map(|line| line.parse().ok()).collect();
        let reported = guardian.note_failed_unlocks(&times);
        if matches!(reported, Err(Error::GuardianUnavailable(_))) {
            self.append(FAILED_ENDING, &lines);
        }
        reported
    }

    /// What cannot be sent now stays queued.
    pub fn deliver_alerts(&self) {
        let Ok(guardian) = self.quietly() else { return };
        // A server sends its own.
        if let (Ok(()), AnyGuardian::Here(guardian)) =
            (self.report_failed_unlocks(&guardian), guardian)
        {
            let _ = guardian.deliver_alerts();
        }
    }

    fn record(&self, kind: &str) -> Record {
        Record {
            keychain: Arc::clone(&self.computer.keychain),
            name: format!("{kind}/{}", self.vault),
            lock_file: self.file(LOCK_ENDING),
        }
    }

    fn file(&self, ending: &str) -> PathBuf {
        self.computer.folder.join(format!("{}.{ending}", self.vault))
    }

    /// These files only prompt work, so failing to write one must not fail its caller.
    fn append(&self, ending: &str, text: &str) {
        let _ = fs::create_dir_all(&self.computer.folder)
            .and_then(|()| File::options().create(true).append(true).open(self.file(ending)))
            .and_then(|mut file| file.write_all(text.as_bytes()));
    }
}

fn decode(bytes: Option<Zeroizing<Vec<u8>>>) -> Result<Belongings, Error> {
    let Some(bytes) = bytes else { return Ok(Belongings::default()) };
    serde_json::from_slice(&bytes).map_err(|_| Error::GuardianDamaged)
}

impl Mailer for Local {
    fn send(&self, mail: &Mail) -> Result<(), MailError> {
        let belongings = self.belongings();
        let account = belongings.and_then(|kept| kept.account.ok_or(Error::GuardianMissing));
        account.map_err(|error| MailError::MailAccountUnavailable(error.to_string()))?.send(mail)
    }
}

impl sparekey_guardian::Clock for Local {
    fn now(&self) -> i64 {
        self.computer.clock.now()
    }
}
