//! A database that is put back from a backup, as against one that is only restarted.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Output},
    sync::{Arc, atomic::Ordering::SeqCst},
};

use sparekey_crypto::{Id, Key, sha256};
use sparekey_guardian::{
    AnyGuardian, Claim, Gate, Standing, Update, WaitStatus,
    mail::{Mailer, Security},
};
use sparekey_server::{App, Settings, Tls};
use sparekey_sync::{
    Client, DeviceKey, Server,
    wire::{AddressStep, Recovery},
};
use tempfile::TempDir;
use tokio::{net::TcpListener, task::JoinHandle};

use crate::{
    computer::ADDRESS,
    databases::{Place, RUNTIME},
    raw_account::RawAccount,
    rig::{DAY, HOUR, Offset, QUOTA, eventually},
    smtp_server::{SmtpServer, code_in},
};

on_both_databases!(
    a_cancelled_freeze_that_is_restored_starts_again_with_its_mail,
    a_restored_wait_keeps_its_secret_for_the_full_length_again,
    a_long_restart_starts_no_wait_again,
    the_operator_can_say_so_while_it_runs,
);

/// One account on a server that can be stopped, and started again on the same database.
struct Site {
    place: Place,
    smtp: SmtpServer,
    clock: Arc<Offset>,
    running: Option<Running>,
    account: RawAccount,
    device: DeviceKey,
    backups: TempDir,
}

struct Running {
    app: Arc<App>,
    server: Server,
    serving: JoinHandle<()>,
}

fn serve(place: &Place, smtp: &SmtpServer, clock: &Arc<Offset>) -> Running {
    let (app, url, serving) = RUNTIME.block_on(async {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("https://{}", listener.local_addr().unwrap());
        let settings = Settings {
            url: url.clone(),
            quota_bytes: QUOTA as i64,
            proxies: Vec::new(),
            mailer: Some(Arc::new(smtp.account.clone()) as Arc<dyn Mailer>),
            clock: clock.clone(),
        };
        let app = App::open(place.open().await.unwrap(), settings).await.unwrap();
        let (tls, routes) = (Tls::own(&app, &[]).unwrap(), sparekey_server::routes(&app));
        (app.clone(), url, tokio::spawn(sparekey_server::serve(app, listener, Some(tls), routes)))
    });
    Running { server: Server::find_verified(&url, &app.fingerprint()).unwrap(), app, serving }
}

pub fn operate(place: &Place, arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sparekey-server"));
    command.args(place.arguments()).args(arguments).output().unwrap()
}

#[track_caller]
fn succeeds(output: &Output) {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

impl Site {
    fn new(place: Place) -> Self {
        let (smtp, clock) = (SmtpServer::start(Security::Tls), Arc::default());
        let running = serve(&place, &smtp, &clock);
        let invitation = RUNTIME.block_on(running.app.invite()).unwrap();
        let (account, client) = RawAccount::open(&running.server, &invitation, "owner");
        client.confirm_address(&AddressStep::Send { address: ADDRESS.parse().unwrap() }).unwrap();
        let code = smtp.received().iter().find_map(|mail| code_in(&mail.body)).unwrap();
        client.confirm_address(&AddressStep::Confirm { code: code.into() }).unwrap();
        let (device, backups) = (account.enrol(), TempDir::new().unwrap());
        Self { place, smtp, clock, running: Some(running), account, device, backups }
    }

    fn stop(&mut self) {
        let Some(Running { app, serving, .. }) = self.running.take() else { return };
        app.stop();
        RUNTIME.block_on(serving).unwrap();
        RUNTIME.block_on(app.database.pool.close());
    }

    fn start_after(&mut self, seconds: i64) {
        self.pass(seconds);
        let running = self.running.insert(serve(&self.place, &self.smtp, &self.clock));
        self.account.server = running.server.clone();
    }

    fn pass(&self, seconds: i64) {
        self.clock.0.fetch_add(seconds, SeqCst);
    }

    fn client(&self) -> Client {
        self.account.client(Some(&self.device), true)
    }

    fn guardian(&self) -> AnyGuardian {
        AnyGuardian::Hosted(Arc::new(self.client()))
    }

    /// `None` once the vault is handed out.
    fn freeze(&self) -> Option<WaitStatus> {
        match self.account.server.recover(&self.account.recovery_token).unwrap() {
            Recovery::Frozen { wait } => Some(wait),
            Recovery::Released { .. } => None,
        }
    }

    /// The path of the link in the `number`th warning.
    fn cancel_link(&self, number: usize) -> String {
        let app = &self.running.as_ref().unwrap().app;
        eventually("the warning", || {
            RUNTIME.block_on(app.do_chores()).unwrap();
            let link = |body: &str| Some(body[body.find("/cancel/")?..].lines().next()?.to_owned());
            let link =
                self.smtp.received().iter().filter_map(|mail| link(&mail.body)).nth(number - 1);
            let queued = sqlx::query("SELECT account FROM guardians WHERE has_mail = 1");
            let queued = RUNTIME.block_on(queued.fetch_all(&app.database.pool)).unwrap();
            link.filter(|_| queued.is_empty())
        })
    }

    fn press(&self, link: &str) -> u16 {
        let server = &self.account.server;
        server
            .agent()
            .post(format!("{}{link}", server.address))
            .send_empty()
            .unwrap()
            .status()
            .as_u16()
    }

    fn log_says(&self, words: &str) -> usize {
        self.client()
            .account()
            .unwrap()
            .log
            .iter()
            .filter(|entry| entry.text.contains(words))
            .count()
    }

    fn backup(&self) -> PathBuf {
        self.backups.path().join("a 'backup'?")
    }

    /// With the database's own tools, which leave no mark in the copy.
    fn back_up(&self) {
        match &self.place {
            Place::Sqlite(_) => {
                let copy = sqlx::query("VACUUM INTO $1").bind(self.backup().display().to_string());
                fs::write(self.backup(), "").unwrap();
                RUNTIME
                    .block_on(copy.execute(&self.running.as_ref().unwrap().app.database.pool))
                    .unwrap();
            }
            Place::Postgres(url) => {
                let mut dump = Command::new("pg_dump");
                succeeds(
                    &dump
                        .args(["--format", "custom", url, "--file"])
                        .arg(self.backup())
                        .output()
                        .unwrap(),
                );
            }
        }
    }

    fn restore_after(&mut self, seconds: i64) {
        self.stop();
        match &self.place {
            Place::Sqlite(folder) => put_in(folder.path(), &self.backup()),
            Place::Postgres(url) => {
                let mut load = Command::new("pg_restore");
                load.args(["--clean", "--if-exists", "--single-transaction", "--dbname", url]);
                succeeds(&load.arg(self.backup()).output().unwrap());
            }
        }
        self.start_after(seconds);
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        self.stop();
    }
}

fn put_in(folder: &Path, backup: &Path) {
    for name in ["sparekey.db", "sparekey.db-wal", "sparekey.db-shm"] {
        let _ = fs::remove_file(folder.join(name));
    }
    fs::copy(backup, folder.join("sparekey.db")).unwrap();
}

fn a_cancelled_freeze_that_is_restored_starts_again_with_its_mail(place: Place) {
    let mut site = Site::new(place);
    let first = site.freeze().unwrap();
    let old_link = site.cancel_link(1);
    site.back_up();
    assert_eq!(site.press(&old_link), 200);
    let heard = site.client().news(None).unwrap();

    site.restore_after(2 * DAY);
    let again = site.freeze().unwrap();
    assert!(again.started_at >= first.started_at + 2 * DAY);
    assert_eq!(again.ends_at - again.started_at, DAY);
    assert!(site.client().news(heard).unwrap() > heard);
    assert_eq!((site.log_says("from a backup"), site.log_says("started again")), (1, 1));
    assert_eq!((site.press(&old_link), site.press(&site.cancel_link(2))), (404, 200));

    // The same backup is noticed a second time, and an owner who did start it still gets in.
    site.restore_after(2 * DAY);
    assert!(site.freeze().is_some());
    site.stop();
    site.start_after(DAY);
    assert_eq!(site.freeze(), None);
}

fn a_restored_wait_keeps_its_secret_for_the_full_length_again(place: Place) {
    let mut site = Site::new(place);
    let [proof, secret, token] = [(); 3].map(|()| Key::random());
    let update = Update {
        id: Id::random(),
        vault_name: "Personal".into(),
        starters: vec![sha256(proof.expose()).into()],
        secrets: vec![(Gate::Wait, secret.clone())],
        passkeys: vec![],
        address: None,
        wait_seconds: Some(2 * HOUR),
        alerts: Default::default(),
        events: vec![],
    };
    site.guardian().apply(&update).unwrap();
    let verifiers = site.guardian().status().unwrap().secrets.into_iter().map(|held| held.verifier);
    let claim = Claim { standing: Standing::Proofs(vec![proof]), verifiers: verifiers.collect() };
    site.guardian().start_wait(&claim, &token).unwrap();
    site.cancel_link(1);
    site.back_up();
    site.guardian().cancel_wait().unwrap();

    site.restore_after(DAY);
    site.cancel_link(2);
    site.pass(HOUR);
    let early = site.guardian().finish_wait(&claim, &token);
    assert!(matches!(early, Err(sparekey_guardian::Error::WaitNotOver { .. })));
    site.pass(HOUR);
    assert!(site.guardian().finish_wait(&claim, &token).unwrap() == secret);
}

fn a_long_restart_starts_no_wait_again(place: Place) {
    let mut site = Site::new(place);
    let wait = site.freeze();
    site.back_up();
    site.stop();
    succeeds(&operate(&site.place, &["accounts"]));
    site.start_after(HOUR);
    assert_eq!(site.freeze(), wait);
    site.stop();
    site.start_after(5 * DAY);
    assert_eq!((site.freeze(), site.log_says("restored")), (None, 0));
}

fn the_operator_can_say_so_while_it_runs(place: Place) {
    let site = Site::new(place);
    site.freeze().unwrap();
    site.pass(2 * DAY);
    succeeds(&operate(&site.place, &["restored"]));
    let second = serve(&site.place, &site.smtp, &site.clock);
    let wait = site.freeze().unwrap();
    let at_second = second.server.recover(&site.account.recovery_token).unwrap();
    assert!(matches!(at_second, Recovery::Frozen { wait: same } if same == wait));
    assert_eq!(site.log_says("started again"), 1);
    second.app.stop();
    RUNTIME.block_on(second.serving).unwrap();
}

#[test]
fn a_backup_is_private_and_is_known_for_one_whatever_comes_with_it() {
    let mut site = Site::new(Place::sqlite());
    site.freeze().unwrap();
    let backup = site.backup();
    let back_up = |place| operate(place, &["backup", backup.to_str().unwrap()]);
    succeeds(&back_up(&site.place));
    assert!(!back_up(&site.place).status.success(), "it never overwrites");
    assert_eq!(fs::read_dir(site.backups.path()).unwrap().count(), 1);
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&backup.metadata().unwrap()) & 0o777, 0o600);
    assert_eq!(site.log_says("restored"), 0);

    // A new machine, with a count file that is as old as the backup.
    let (lost, fresh) = (Path::new(site.place.arguments()[1]), Place::sqlite());
    let folder = Path::new(fresh.arguments()[1]);
    fs::copy(lost.join("sparekey.count"), folder.join("sparekey.count")).unwrap();
    put_in(folder, &backup);
    site.stop();
    site.place = fresh;
    site.start_after(2 * DAY);
    assert!(site.freeze().is_some());
}

#[test]
fn a_plain_copy_is_noticed_in_a_new_folder() {
    let mut site = Site::new(Place::sqlite());
    site.freeze().unwrap();
    site.back_up();
    site.stop();
    site.place = Place::sqlite();
    site.restore_after(2 * DAY);
    assert!(site.freeze().is_some());
}
