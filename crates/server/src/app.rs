//! What every request has to hand.

use std::{num::NonZero, sync::Arc, thread};

use ipnet::IpNet;
use sparekey_crypto::{Key, frame};
use sparekey_guardian::{Clock, mail::Mailer};
use tokio::sync::{Semaphore, watch};

use crate::{
    Database,
    authority::Authority,
    failure::{Failure, Result},
    news::Listeners,
    routes::Metrics,
};

pub struct Settings {
    /// Where users reach the server, as `https://host:port`.
    pub url: String,
    /// For each account.
    pub quota_bytes: i64,
    /// Only these may name the caller, in `X-Forwarded-For`.
    pub proxies: Vec<IpNet>,
    pub mailer: Option<Arc<dyn Mailer>>,
    pub clock: Arc<dyn Clock>,
}

pub struct App {
    pub database: Database,
    pub(crate) settings: Settings,
    pub(crate) authority: Authority,
    pub(crate) listeners: Listeners,
    pub(crate) metrics: Metrics,
    /// Bounds the memory that hashing takes.
    pub(crate) hashing: Semaphore,
    pub(crate) stopping: watch::Sender<bool>,
    hash_key: Key,
}

impl App {
    pub async fn open(database: Database, settings: Settings) -> Result<Arc<Self>> {
        let hash_key = database.setting("hash key", Key::random().expose().to_vec()).await?;
        let damaged = || Failure::other("The database's hash key is damaged. Restore a backup.");
        Ok(Arc::new(Self {
            authority: Authority::load(&database).await?,
            hash_key: Key::from_slice(&hash_key).ok_or_else(damaged)?,
            hashing: Semaphore::new(thread::available_parallelism().map_or(1, NonZero::get)),
            stopping: watch::Sender::new(false),
            listeners: Listeners::default(),
            metrics: Metrics::default(),
            database,
            settings,
        }))
    }

    pub fn fingerprint(&self) -> String {
        sparekey_sync::fingerprint(&self.authority.certificate)
    }

    /// Waits and invitations dated by a clock that was never set would lapse as soon as it is.
    pub fn check_clock(&self) -> Result<()> {
        const START_OF_2025: i64 = 1_735_689_600;
        if self.now() >= START_OF_2025 {
            return Ok(());
        }
        Err(Failure::Other(format!(
            "This machine's clock says {}, which cannot be right, and waits and invitations depend \
             on it. Set the clock, then try again.",
            sparekey_sync::utc_date(self.now())
        )))
    }

    /// Makes [`crate::serve`] finish the requests under way, and return.
    pub fn stop(&self) {
        self.stopping.send_replace(true);
    }

    pub(crate) async fn stopped(&self) {
        let _ = self.stopping.subscribe().wait_for(|stopping| *stopping).await;
    }

    pub(crate) fn now(&self) -> i64 {
        self.settings.clock.now()
    }

    pub(crate) fn pool(&self) -> &sqlx::AnyPool {
        &self.database.pool
    }

    pub(crate) fn keyed_hash(&self, label: &str, value: &[u8]) -> Vec<u8> {
        self.hash_key.mac(&frame(&[label.as_bytes(), value])).to_vec()
    }
}
