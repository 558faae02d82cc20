//! Each account's audit log, which its owner reads in the app.

use sparekey_sync::wire::LogEntry;

use crate::{App, caller::Caller, database::Transaction, failure::Result};

const ENTRIES_KEPT: i64 = 500;

impl App {
    pub(crate) async fn log(&self, account: &str, caller: Caller, text: &str) -> Result<()> {
        let mut transaction = self.database.hold(account).await?.transaction;
        self.log_within(&mut transaction, account, caller, text).await?;
        Ok(transaction.commit().await?)
    }

    /// The transaction holds the account.
    pub(crate) async fn log_within(
        &self,
        transaction: &mut Transaction,
        account: &str,
        caller: Caller,
        text: &str,
    ) -> Result<()> {
        let newest = "SELECT number, text FROM log WHERE account = $1 ORDER BY number DESC LIMIT 1";
        let newest: Option<(i64, String)> =
            sqlx::query_as(newest).bind(account).fetch_optional(&mut **transaction).await?;
        // A run of the same event takes one entry, so that strangers cannot push the others out.
        let number = newest.map_or(1, |(number, last)| number + i64::from(last != text));
        sqlx::query(
            "INSERT INTO log VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (account, number) DO UPDATE SET at = $3, caller = $5",
        )
        .bind(account)
        .bind(number)
        .bind(self.now())
        .bind(text)
        .bind(caller.to_string())
        .execute(&mut **transaction)
        .await?;
        let trim = sqlx::query("DELETE FROM log WHERE account = $1 AND number <= $2").bind(account);
        trim.bind(number - ENTRIES_KEPT).execute(&mut **transaction).await?;
        self.announce(transaction, account).await
    }

    pub(crate) async fn read_log(&self, account: &str) -> Result<Vec<LogEntry>> {
        let read = "SELECT at, text, caller FROM log WHERE account = $1 ORDER BY number DESC";
        let rows = sqlx::query_as(read).bind(account).fetch_all(self.pool()).await?;
        Ok(rows.into_iter().map(|(at, text, from)| LogEntry { at, text, from }).collect())
    }
}
