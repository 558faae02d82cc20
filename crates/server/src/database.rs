//! SQLite or PostgreSQL behind one set of queries, and the migrations.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use sparekey_sync::Refusal;
use sqlx::{Any, AnyConnection, AnyPool, AssertSqlSafe, Connection, any::AnyPoolOptions};
use url::Url;

use crate::{
    failure::{Failure, Result},
    restore::count_file,
};

/// A released migration never changes: add the next one.
const MIGRATIONS: &[&str] = &[include_str!("../migrations/1.sql")];
const CONNECTIONS: u32 = 10;
const LAST_TRY_PATIENCE: Duration = Duration::from_secs(5);
const SQLITE_SETTINGS: &str =
    "PRAGMA busy_timeout = 30000; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON";
/// An instance that vanishes in a transaction must not keep an account locked, and a commit must be
/// on the disk when it returns, whatever the cluster's default. Stricter settings are left alone.
const POSTGRES_SETTINGS: &str = "SET idle_in_transaction_session_timeout = '60s'; \
    SET default_transaction_isolation = 'read committed'; \
    SELECT set_config('synchronous_commit', 'on', false) \
    WHERE current_setting('synchronous_commit') = 'off'";

pub(crate) type Transaction = sqlx::Transaction<'static, Any>;

#[derive(Clone)]
pub struct Database {
    pub pool: AnyPool,
    /// `None` for PostgreSQL.
    pub(crate) file: Option<PathBuf>,
}

/// An account's row, which nobody else can change until the transaction ends.
pub(crate) struct HeldAccount {
    pub transaction: Transaction,
    pub owner_key: Vec<u8>,
    pub frozen_until: i64,
}

impl Database {
    /// Creates the file, for its owner only, if it is not there.
    pub async fn sqlite(file: &Path) -> Result<Self> {
        let unusable =
            |cause| Failure::Other(format!("{} cannot be used: {cause}.", file.display()));
        let file = std::path::absolute(file).map_err(unusable)?;
        let (mut folder, mut options) = (fs::DirBuilder::new(), fs::OpenOptions::new());
        #[cfg(unix)]
        {
            std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        folder.recursive(true).create(file.parent().unwrap_or(&file)).map_err(unusable)?;
        match file.metadata() {
            Err(_) => drop(options.create(true).append(true).open(&file).map_err(unusable)?),
            // SQLite would take it for a new database, and the server for a new identity.
            Ok(found) if found.len() == 0 && count_file(&file).exists() => {
                return Err(damaged(&file));
            }
            Ok(_) => {}
        }
        let url = Url::from_file_path(&file).map_err(|()| Failure::other("Not a file's path."))?;
        let url = format!("sqlite://{}", url.path());
        let open = async {
            check_whole(&url, &file).await?;
            Self::open(&url, Some(file.clone())).await
        };
        open.await.map_err(|failure| match failure {
            Failure::Database(cause) if is_damage(&cause) => damaged(&file),
            Failure::Database(cause) => Failure::Other(format!(
                "{} cannot be used: {cause}. Check its owner, and the free space.",
                file.display()
            )),
            failure => failure,
        })
    }

    pub async fn postgres(url: &str) -> Result<Self> {
        if !["postgres://", "postgresql://"].iter().any(|scheme| url.starts_with(scheme)) {
            return Err(Failure::other("The database's URL must start with postgres://."));
        }
        let outcome = Self::open(url, None).await;
        if !matches!(outcome, Err(Failure::Database(sqlx::Error::PoolTimedOut))) {
            return outcome;
        }
        // The pool waits for a database that is starting, and does not say what it met.
        let cause = match tokio::time::timeout(LAST_TRY_PATIENCE, AnyConnection::connect(url)).await
        {
            Ok(Err(cause)) => cause.to_string(),
            _ => "it did not answer in time".to_owned(),
        };
        let advice = "Check --database, and that it is running";
        Err(Failure::Other(format!("PostgreSQL cannot be reached ({cause}). {advice}.")))
    }

    async fn open(url: &str, file: Option<PathBuf>) -> Result<Self> {
        sqlx::any::install_default_drivers();
        let is_postgres = file.is_none();
        let settings = if is_postgres { POSTGRES_SETTINGS } else { SQLITE_SETTINGS };
        let options = AnyPoolOptions::new()
            .max_connections(CONNECTIONS)
            .acquire_timeout(Duration::from_secs(20))
            .test_before_acquire(is_postgres)
            .after_connect(move |connection, _| {
                Box::pin(
                    async move { sqlx::Executor::execute(connection, settings).await.map(drop) },
                )
            });
        let database = Self { pool: options.connect(url).await?, file };
        if is_postgres {
            database.check_encoding().await?;
        } else {
            sqlx::raw_sql("PRAGMA journal_mode = WAL").execute(&database.pool).await?;
        }
        database.migrate().await?;
        Ok(database)
    }

    /// PostgreSQL refuses characters outside a database's encoding, and every enrolment logs some.
    async fn check_encoding(&self) -> Result<()> {
        let read = sqlx::query_scalar("SELECT current_setting('server_encoding')");
        let encoding: String = read.fetch_one(&self.pool).await?;
        // SQL_ASCII stores whatever it is given.
        if ["UTF8", "SQL_ASCII"].contains(&encoding.as_str()) {
            return Ok(());
        }
        let message = format!("The database's encoding is {encoding}. Create it with UTF8.");
        Err(Failure::Other(message))
    }

    async fn migrate(&self) -> Result<()> {
        let mut transaction = self.begin_alone().await?;
        let create = "CREATE TABLE IF NOT EXISTS migrations (number BIGINT PRIMARY KEY)";
        sqlx::raw_sql(create).execute(&mut *transaction).await?;
        let count = sqlx::query_scalar("SELECT COUNT(*) FROM migrations");
        let applied: i64 = count.fetch_one(&mut *transaction).await?;
        let due = MIGRATIONS.get(applied as usize..).ok_or_else(|| {
            Failure::other("A newer sparekey-server wrote this database. Update this one.")
        })?;
        for (number, migration) in (applied + 1..).zip(due) {
            let bytes = if self.is_postgres() { "BYTEA" } else { "BLOB" };
            let statements = AssertSqlSafe(migration.replace("BYTEA", bytes));
            sqlx::raw_sql(statements).execute(&mut *transaction).await?;
            let note = sqlx::query("INSERT INTO migrations VALUES ($1)").bind(number);
            note.execute(&mut *transaction).await?;
        }
        Ok(transaction.commit().await?)
    }

    /// For writing. SQLite cannot wait for its lock once a transaction has read.
    pub(crate) async fn begin(&self) -> Result<Transaction> {
        Ok(self
            .pool
            .begin_with(if self.is_postgres() { "BEGIN" } else { "BEGIN IMMEDIATE" })
            .await?)
    }

    /// For work on the whole database, at which instances take turns.
    pub(crate) async fn begin_alone(&self) -> Result<Transaction> {
        let mut transaction = self.begin().await?;
        if self.is_postgres() {
            // The number is arbitrary.
            sqlx::query("SELECT 1 FROM pg_advisory_xact_lock(7727353)")
                .execute(&mut *transaction)
                .await?;
        }
        Ok(transaction)
    }

    fn is_postgres(&self) -> bool {
        self.file.is_none()
    }

    pub(crate) async fn hold(&self, account: &str) -> Result<HeldAccount> {
        let query = if self.is_postgres() {
            "SELECT owner_key, frozen_until FROM accounts WHERE name = $1 FOR UPDATE"
        } else {
            "SELECT owner_key, frozen_until FROM accounts WHERE name = $1"
        };
        let mut transaction = self.begin().await?;
        let row = sqlx::query_as(query).bind(account).fetch_optional(&mut *transaction).await?;
        let (owner_key, frozen_until) = row.ok_or(Refusal::DeviceRefused)?;
        Ok(HeldAccount { transaction, owner_key, frozen_until })
    }

    /// The stored value. Of instances that offer their first at once, one wins for all.
    pub(crate) async fn setting(&self, name: &str, first: Vec<u8>) -> Result<Vec<u8>> {
        let offer = sqlx::query("INSERT INTO settings VALUES ($1, $2) ON CONFLICT DO NOTHING");
        offer.bind(name).bind(first).execute(&self.pool).await?;
        let read = sqlx::query_scalar("SELECT value FROM settings WHERE name = $1").bind(name);
        Ok(read.fetch_one(&self.pool).await?)
    }
}

/// On a connection of its own, because the pool would retry for 20 seconds and hide the cause.
async fn check_whole(url: &str, file: &Path) -> Result<()> {
    sqlx::any::install_default_drivers();
    let mut connection = AnyConnection::connect(url).await?;
    sqlx::raw_sql(SQLITE_SETTINGS).execute(&mut connection).await?;
    sqlx::raw_sql("SELECT COUNT(*) FROM sqlite_master").execute(&mut connection).await?;
    let page: i64 = sqlx::query_scalar("PRAGMA page_size").fetch_one(&mut connection).await?;
    // SQLite reads the missing part of a last page as zeros. Its log may still hold that page.
    let length = |path: &Path| path.metadata().map_or(0, |found| found.len());
    let mut log = file.as_os_str().to_owned();
    log.push("-wal");
    let is_cut = !length(file).is_multiple_of(page as u64) && length(log.as_ref()) == 0;
    connection.close().await?;
    if is_cut { Err(damaged(file)) } else { Ok(()) }
}

pub(crate) fn is_damage(error: &sqlx::Error) -> bool {
    const CORRUPT: u32 = 11;
    const NOT_A_DATABASE: u32 = 26;
    let code = error.as_database_error().and_then(|error| error.code()?.parse::<u32>().ok());
    code.is_some_and(|code| matches!(code & 0xff, CORRUPT | NOT_A_DATABASE))
}

pub(crate) fn damaged(file: &Path) -> Failure {
    Failure::Other(format!(
        "The database {} is damaged or cut short. Move it aside with any -wal and -shm files, and \
         put a backup in its place. With no backup, the server then starts empty, and users link \
         again: their computers still have their vaults.",
        file.display()
    ))
}
