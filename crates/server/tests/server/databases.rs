//! An empty database of either kind.

use std::{
    io::{BufRead, BufReader},
    net::TcpListener,
    process::{Child, Command, Stdio},
    sync::LazyLock,
};

use sparekey_crypto::Id;
use sparekey_server::Database;
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tempfile::TempDir;
use tokio::runtime::Runtime;

pub static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

/// One for all tests. It stops when this process ends and so closes its input.
static CLUSTER: LazyLock<(Child, String)> = LazyLock::new(|| {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/servers/postgres.sh");
    let mut command = Command::new(script);
    command.arg(port.to_string()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let (mut cluster, mut line) = (command.spawn().unwrap(), String::new());
    BufReader::new(cluster.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "ready\n", "PostgreSQL is installed by scripts/setup");
    (cluster, format!("postgres://sparekey@127.0.0.1:{port}"))
});

pub enum Place {
    Sqlite(TempDir),
    Postgres(String),
}

impl Place {
    pub fn sqlite() -> Self {
        Self::Sqlite(tempfile::Builder::new().prefix("a folder? 100% ").tempdir().unwrap())
    }

    pub fn postgres() -> Self {
        Self::postgres_with("")
    }

    pub fn postgres_with(options: &str) -> Self {
        let (cluster, name) = (&CLUSTER.1, format!("test_{}", Id::random()));
        RUNTIME.block_on(async {
            let mut admin = PgConnection::connect(&format!("{cluster}/postgres")).await.unwrap();
            let create = AssertSqlSafe(format!("CREATE DATABASE {name} {options}"));
            sqlx::raw_sql(create).execute(&mut admin).await.unwrap();
        });
        Self::Postgres(format!("{cluster}/{name}"))
    }

    pub async fn open(&self) -> Result<Database, sparekey_server::Failure> {
        match self {
            Self::Sqlite(folder) => Database::sqlite(&folder.path().join("sparekey.db")).await,
            Self::Postgres(url) => Database::postgres(url).await,
        }
    }

    pub fn arguments(&self) -> [&str; 2] {
        match self {
            Self::Sqlite(folder) => ["--data", folder.path().to_str().unwrap()],
            Self::Postgres(url) => ["--database", url],
        }
    }
}
