//! Telling devices of a change, whichever instance made it.

use std::{
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

use tokio::sync::watch;

use crate::{App, database::Transaction, failure::Result};

/// Covers a slow commit, and clocks that differ between instances.
const LOOK_BACK_SECONDS: i64 = 30;

/// The accounts that a device is waiting on here, each with its count of news.
#[derive(Default)]
pub(crate) struct Listeners(Mutex<HashMap<String, watch::Sender<i64>>>);

impl Listeners {
    pub fn listen(&self, account: &str) -> watch::Receiver<i64> {
        self.all().entry(account.to_owned()).or_default().subscribe()
    }

    fn all(&self) -> MutexGuard<'_, HashMap<String, watch::Sender<i64>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl App {
    pub(crate) async fn announce(
        &self,
        transaction: &mut Transaction,
        account: &str,
    ) -> Result<()> {
        let update =
            sqlx::query("UPDATE accounts SET news = news + 1, news_at = $2 WHERE name = $1");
        update.bind(account).bind(self.now()).execute(&mut **transaction).await?;
        Ok(())
    }

    /// One query serves every listener.
    pub(crate) async fn spread_news(&self) -> Result<()> {
        self.listeners.all().retain(|_, count| count.receiver_count() > 0);
        if self.listeners.all().is_empty() {
            return Ok(());
        }
        let recent = sqlx::query_as("SELECT name, news FROM accounts WHERE news_at >= $1");
        let recent: Vec<(String, i64)> =
            recent.bind(self.now() - LOOK_BACK_SECONDS).fetch_all(self.pool()).await?;
        let listeners = self.listeners.all();
        for (account, count) in recent {
            listeners.get(&account).map(|listener| listener.send_replace(count));
        }
        Ok(())
    }
}
