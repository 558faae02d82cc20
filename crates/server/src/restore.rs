//! Noticing that the database was put back from a backup, which may hold a wait that its owner has
//! cancelled since. An ordinary restart, however long, is no restore.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use sparekey_guardian::restart_stored_wait;
use sparekey_vault::private_file;
use sqlx::{AnyConnection, AnyExecutor};
use zeroize::Zeroizing;

use crate::{
    App, Database,
    database::Transaction,
    failure::{Failure, Result},
};

/// The setting that the operator's command, or `backup`, leaves in a database.
pub(crate) const DECLARED: &str = "restored";
/// On SQLite, a count that only grows. A file beside the database has it too, and is never ahead.
const COUNT: &str = "restore count";
/// On PostgreSQL, where the data was last seen.
const ORIGIN: &str = "restore origin";

/// Loading a dump makes the tables anew, and replaying a base backup starts a new timeline.
const TABLE_ID: &str = "SELECT 'settings'::regclass::oid::text";
const CLUSTER_ID: &str = "SELECT system_identifier || ' ' || \
    left(pg_walfile_name(pg_current_wal_lsn()), 8) FROM pg_control_system()";

const RESTORED: &str = "The server was restored from a backup.";
const RESTARTED: &str = "The recovery's wait started again, because the server was restored.";

impl Database {
    /// A serving instance acts on it, so that the new waits run only while owners can be warned.
    pub async fn declare_restored(&self) -> Result<()> {
        write(&self.pool, DECLARED, "").await
    }

    /// Call it when a wait starts or ends, and [`Self::mirror_count`] after the commit.
    pub(crate) async fn advance_count(&self, transaction: &mut Transaction) -> Result<()> {
        if self.file.is_none() {
            return Ok(());
        }
        let count = stored_count(transaction).await?.saturating_add(1);
        write(&mut **transaction, COUNT, &count.to_string()).await
    }

    /// What was committed stands whatever happens here, so a failure is only reported.
    pub(crate) async fn mirror_count(&self) {
        let Some(file) = &self.file.as_deref().map(count_file) else { return };
        let mirror = async {
            // The transaction only makes writers of the file take turns.
            let mut turn = self.begin().await?;
            let count = stored_count(&mut turn).await?;
            if mirrored_count(file)?.is_some_and(|mirrored| mirrored < count) {
                write_count(file, count)?;
            }
            Ok::<_, Failure>(turn.rollback().await?)
        };
        if let Err(fault) = mirror.await {
            eprintln!("{fault}");
        }
    }

    /// `None` if nothing needs doing, `Some(false)` if there is only no mark yet.
    async fn was_restored(
        &self,
        connection: &mut AnyConnection,
        origin: &str,
    ) -> Result<Option<bool>> {
        if read(&mut *connection, DECLARED).await?.is_some() {
            return Ok(Some(true));
        }
        let Some(file) = &self.file.as_deref().map(count_file) else {
            let seen = read(connection, ORIGIN).await?;
            return Ok(seen.map_or(Some(false), |seen| (seen != origin).then_some(true)));
        };
        // The file first: the database may move on meanwhile, but cannot fall behind it.
        let mirrored = mirrored_count(file)?;
        let count = stored_count(connection).await?;
        Ok(mirrored.map_or(Some(count > 0), |mirrored| (mirrored > count).then_some(true)))
    }

    async fn origin(&self) -> Result<String> {
        if self.file.is_some() {
            return Ok(String::new());
        }
        let table: String = sqlx::query_scalar(TABLE_ID).fetch_one(&self.pool).await?;
        match sqlx::query_scalar::<_, String>(CLUSTER_ID).fetch_one(&self.pool).await {
            Ok(cluster) => Ok(format!("{table} {cluster}")),
            // Some hosted services forbid those functions, or lack them.
            Err(sqlx::Error::Database(refusal))
                if refusal.code().is_some_and(|code| code.starts_with("42") || code == "0A000") =>
            {
                Ok(table)
            }
            Err(fault) => Err(fault.into()),
        }
    }

    async fn mark(
        &self,
        transaction: &mut Transaction,
        origin: &str,
        restored: bool,
    ) -> Result<()> {
        let forget = sqlx::query("DELETE FROM settings WHERE name = $1").bind(DECLARED);
        forget.execute(&mut **transaction).await?;
        let Some(file) = &self.file.as_deref().map(count_file) else {
            return write(&mut **transaction, ORIGIN, origin).await;
        };
        let highest = stored_count(transaction).await?.max(mirrored_count(file)?.unwrap_or(0));
        // Ahead of the database until the commit, so that a crash leaves the restore to be noticed.
        let count = highest.saturating_add(restored.into());
        write_count(file, count)?;
        write(&mut **transaction, COUNT, &count.to_string()).await
    }
}

impl App {
    /// If the database was restored, starts every open wait again. Call it before using a guardian.
    pub(crate) async fn notice_restore(&self) -> Result<()> {
        let (database, origin) = (&self.database, self.database.origin().await?);
        if database.was_restored(&mut *self.pool().acquire().await?, &origin).await?.is_none() {
            return Ok(());
        }
        // Of instances that notice together, the first acts for all.
        let mut transaction = database.begin_alone().await?;
        let Some(restored) = database.was_restored(&mut transaction, &origin).await? else {
            return Ok(());
        };
        let waits = if restored { self.restart_waits(&mut transaction).await? } else { 0 };
        database.mark(&mut transaction, &origin, restored).await?;
        transaction.commit().await?;
        if restored {
            eprintln!("The database was restored or moved. Waits that start again: {waits}.");
        }
        Ok(())
    }

    /// At the start and the end of serving, so that every copy made before is seen to be older.
    pub(crate) async fn outdate_copies(&self) -> Result<()> {
        if self.database.file.is_none() {
            return Ok(());
        }
        let mut transaction = self.database.begin().await?;
        // Counting on would hide a restore that has not been dealt with.
        if self.database.was_restored(&mut transaction, "").await?.is_some() {
            return Ok(());
        }
        self.database.advance_count(&mut transaction).await?;
        transaction.commit().await?;
        self.database.mirror_count().await;
        Ok(())
    }

    /// Returns how many waits start again.
    async fn restart_waits(&self, transaction: &mut Transaction) -> Result<usize> {
        let now = self.now();
        // This holds every account. The leap passes any count that a device heard before.
        let announce = sqlx::query("UPDATE accounts SET news = news + $1, news_at = $1");
        announce.bind(now).execute(&mut **transaction).await?;
        sqlx::query("DELETE FROM cancel_links").execute(&mut **transaction).await?;
        self.log_for_all(transaction, RESTORED, false).await?;

        let frozen = sqlx::query_as(
            "SELECT name, state FROM accounts JOIN guardians ON account = name WHERE frozen_until <> 0",
        );
        let frozen: Vec<(String, Vec<u8>)> = frozen.fetch_all(&mut **transaction).await?;
        let mut restarted = 0;
        for (account, state) in frozen {
            // A guardian that cannot be read hands out nothing, and must not stop the others.
            let Ok((state, status)) = restart_stored_wait(&Zeroizing::new(state), now) else {
                continue;
            };
            sqlx::query("UPDATE guardians SET has_mail = $2, state = $3 WHERE account = $1")
                .bind(&account)
                .bind(i64::from(status.queued_alerts > 0))
                .bind(&state[..])
                .execute(&mut **transaction)
                .await?;
            sqlx::query("UPDATE accounts SET frozen_until = $2 WHERE name = $1")
                .bind(&account)
                .bind(status.wait.map_or(0, |wait| wait.ends_at))
                .execute(&mut **transaction)
                .await?;
            restarted += usize::from(status.wait.is_some());
        }
        self.log_for_all(transaction, RESTARTED, true).await?;
        Ok(restarted)
    }

    async fn log_for_all(
        &self,
        transaction: &mut Transaction,
        text: &str,
        only_frozen: bool,
    ) -> Result<()> {
        let insert = sqlx::query(
            "INSERT INTO log
             SELECT name, (SELECT COALESCE(MAX(number), 0) + 1 FROM log WHERE account = name),
               $1, $2, 'the server'
             FROM accounts WHERE frozen_until >= $3",
        );
        let insert = insert.bind(self.now()).bind(text).bind(i64::from(only_frozen));
        insert.execute(&mut **transaction).await?;
        Ok(())
    }
}

pub(crate) fn count_file(database: &Path) -> PathBuf {
    database.with_extension("count")
}

async fn read(database: impl AnyExecutor<'_>, name: &str) -> Result<Option<String>> {
    let read = sqlx::query_scalar("SELECT value FROM settings WHERE name = $1").bind(name);
    let value: Option<Vec<u8>> = read.fetch_optional(database).await?;
    Ok(value.map(|value| String::from_utf8_lossy(&value).into_owned()))
}

async fn write(database: impl AnyExecutor<'_>, name: &str, value: &str) -> Result<()> {
    let write = "INSERT INTO settings VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2";
    sqlx::query(write).bind(name).bind(value.as_bytes()).execute(database).await?;
    Ok(())
}

async fn stored_count(connection: &mut AnyConnection) -> Result<u64> {
    Ok(read(connection, COUNT).await?.and_then(|count| count.parse().ok()).unwrap_or(0))
}

fn mirrored_count(file: &Path) -> Result<Option<u64>> {
    match fs::read(file) {
        Ok(text) => Ok(String::from_utf8_lossy(&text).trim().parse().ok()),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(unusable(file, &cause)),
    }
}

fn write_count(file: &Path, count: u64) -> Result<()> {
    private_file::replace_durably(file, format!("{count}\n").as_bytes())
        .map_err(|cause| unusable(file, &cause))
}

fn unusable(file: &Path, cause: &io::Error) -> Failure {
    let file = file.display();
    Failure::Other(format!("{file} cannot be used: {cause}. Check its owner, and the free space."))
}
