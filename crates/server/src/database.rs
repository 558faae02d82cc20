//! SQLite or PostgreSQL behind one set of queries, and the migrations.

use std::{fs, path::Path, time::Duration};

use sparekey_sync::Refusal;
use sqlx::{Any, AnyPool, AssertSqlSafe, any::AnyPoolOptions};
use url::Url;

use crate::failure::{Failure, Result};

/// A released migration never changes: add the next one.
const MIGRATIONS: &[&str] = &[include_str!("../migrations/1.sql")];
const CONNECTIONS: u32 = 10;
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
    is_postgres: bool,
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
        if !file.exists() {
            options.create(true).append(true).open(&file).map_err(unusable)?;
        }
        let url = Url::from_file_path(&file).map_err(|()| Failure::other("Not a file's path."))?;
        Self::open(&format!("sqlite://{}", url.path()), false).await
    }

    pub async fn postgres(url: &str) -> Result<Self> {
        if !["postgres://", "postgresql://"].iter().any(|scheme| url.starts_with(scheme)) {
            return Err(Failure::other("The database's URL must start with postgres://."));
        }
        Self::open(url, true).await
    }

    async fn open(url: &str, is_postgres: bool) -> Result<Self> {
        sqlx::any::install_default_drivers();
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
        let database = Self { pool: options.connect(url).await?, is_postgres };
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
        let mut transaction = self.begin().await?;
        if self.is_postgres {
            // Instances that start together take turns. The number is arbitrary.
            sqlx::raw_sql("SELECT pg_advisory_xact_lock(7727353)")
                .execute(&mut *transaction)
                .await?;
        }
        let create = "CREATE TABLE IF NOT EXISTS migrations (number BIGINT PRIMARY KEY)";
        sqlx::raw_sql(create).execute(&mut *transaction).await?;
        let count = sqlx::query_scalar("SELECT COUNT(*) FROM migrations");
        let applied: i64 = count.fetch_one(&mut *transaction).await?;
        let due = MIGRATIONS.get(applied as usize..).ok_or_else(|| {
            Failure::other("A newer sparekey-server wrote this database. Update this one.")
        })?;
        for (number, migration) in (applied + 1..).zip(due) {
            let bytes = if self.is_postgres { "BYTEA" } else { "BLOB" };
            let statements = AssertSqlSafe(migration.replace("BYTEA", bytes));
            sqlx::raw_sql(statements).execute(&mut *transaction).await?;
            let note = sqlx::query("INSERT INTO migrations VALUES ($1)").bind(number);
            note.execute(&mut *transaction).await?;
        }
        Ok(transaction.commit().await?)
    }

    /// For writing. SQLite cannot wait for its lock once a transaction has read.
    pub(crate) async fn begin(&self) -> Result<Transaction> {
        Ok(self.pool.begin_with(if self.is_postgres { "BEGIN" } else { "BEGIN IMMEDIATE" }).await?)
    }

    pub(crate) async fn hold(&self, account: &str) -> Result<HeldAccount> {
        let query = if self.is_postgres {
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
