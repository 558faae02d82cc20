//! What an instance does without being asked.

use std::{sync::Arc, time::Duration};

use tokio::time::sleep;

use crate::{App, failure::Result};

const NEWS_EVERY: Duration = Duration::from_secs(1);
const CHORES_EVERY: Duration = Duration::from_secs(60);

impl App {
    /// Never returns.
    pub(crate) async fn keep_up(self: &Arc<Self>) {
        let news = async {
            loop {
                // The chores report a database that is down, and less often.
                let _ = self.spread_news().await;
                sleep(NEWS_EVERY).await;
            }
        };
        let chores = async {
            loop {
                if let Err(fault) = self.do_chores().await {
                    eprintln!("{fault}");
                }
                sleep(CHORES_EVERY).await;
            }
        };
        tokio::join!(news, chores);
    }

    /// Drops what has expired, and sends the mail that is due.
    pub async fn do_chores(self: &Arc<Self>) -> Result<()> {
        self.notice_restore().await?;
        for expired in [
            "DELETE FROM nonces WHERE expires_at < $1",
            "DELETE FROM throttles WHERE resets_at < $1",
            "DELETE FROM invitations WHERE expires_at < $1",
        ] {
            sqlx::query(expired).bind(self.now()).execute(self.pool()).await?;
        }
        let with_mail = sqlx::query_scalar("SELECT account FROM guardians WHERE has_mail = 1");
        let accounts: Vec<String> = with_mail.fetch_all(self.pool()).await?;
        for account in accounts {
            self.deliver_mail(&account).await;
        }
        Ok(())
    }
}
