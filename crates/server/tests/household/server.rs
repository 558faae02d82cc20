//! The real server over real TLS, which can be down, and can be put back to an earlier state.

use std::{
    path::Path,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
};

use axum::{
    extract::{Request, State},
    http::StatusCode,
    middleware::{self, Next},
    response::{IntoResponse, Response},
};
use sparekey_crypto::SecretText;
use sparekey_server::{App, Database, Settings, Tls};
use sqlx::AssertSqlSafe;
use tokio::{net::TcpListener, runtime::Runtime};

use crate::{computer::Clock, mailbox::Post};

pub const USER: &str = "owner";

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

pub struct Server {
    app: Arc<App>,
    pub address: String,
    is_down: Arc<AtomicBool>,
    tables: Vec<String>,
}

/// As the proxy in front of a stopped server answers.
async fn refuse_if_down(
    State(is_down): State<Arc<AtomicBool>>,
    request: Request,
    next: Next,
) -> Response {
    if is_down.load(SeqCst) {
        StatusCode::BAD_GATEWAY.into_response()
    } else {
        next.run(request).await
    }
}

impl Server {
    pub fn start(folder: &Path, clock: Arc<Clock>) -> Self {
        RUNTIME.block_on(async {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let address = format!("https://{}", listener.local_addr().unwrap());
            let settings = Settings {
                url: address.clone(),
                quota_bytes: 16 << 20,
                proxies: Vec::new(),
                mailer: Some(Arc::new(Post)),
                clock,
            };
            let database = Database::sqlite(&folder.join("sparekey.db")).await.unwrap();
            // The curve that the server would pick takes most of a household's time to verify.
            let authority = rcgen::KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).unwrap();
            let store = sqlx::query("INSERT INTO settings VALUES ('authority key', $1)");
            store.bind(authority.serialize_der()).execute(&database.pool).await.unwrap();
            let (app, is_down) = (App::open(database, settings).await.unwrap(), Arc::default());
            let routes = sparekey_server::routes(&app)
                .layer(middleware::from_fn_with_state(Arc::clone(&is_down), refuse_if_down));
            let tls = Tls::own(&app, &[]).unwrap();
            tokio::spawn(sparekey_server::serve(app.clone(), listener, Some(tls), routes));
            let tables = "SELECT name FROM sqlite_master WHERE type = 'table' \
                AND name NOT IN ('migrations', 'nonces', 'settings') ORDER BY rowid";
            let tables = sqlx::query_scalar(tables).fetch_all(&app.database.pool).await.unwrap();
            Self { app, address, is_down, tables }
        })
    }

    pub fn fingerprint(&self) -> String {
        self.app.fingerprint()
    }

    pub fn invite(&self) -> SecretText {
        RUNTIME.block_on(self.app.invite()).unwrap()
    }

    pub fn set_down(&self, is_down: bool) {
        self.is_down.store(is_down, SeqCst);
    }

    /// The vault as it holds it, as a whole file.
    pub fn file(&self) -> Option<Vec<u8>> {
        RUNTIME.block_on(self.app.export(&USER.parse().unwrap(), 0)).ok()
    }

    pub fn save_as(&self, backup: &str) {
        self.for_each_table(|table| {
            format!(
                "CREATE TABLE IF NOT EXISTS {backup}_{table} AS SELECT * FROM {table} WHERE 0; \
                 DELETE FROM {backup}_{table}; INSERT INTO {backup}_{table} SELECT * FROM {table};"
            )
        });
    }

    pub fn restore(&self, backup: &str) {
        self.for_each_table(|table| {
            format!("DELETE FROM {table}; INSERT INTO {table} SELECT * FROM {backup}_{table};")
        });
    }

    fn for_each_table(&self, statements: impl Fn(&String) -> String) {
        let all: String = self.tables.iter().map(statements).collect();
        let all = sqlx::raw_sql(AssertSqlSafe(format!("BEGIN IMMEDIATE; {all} COMMIT;")));
        RUNTIME.block_on(all.execute(&self.app.database.pool)).unwrap();
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.app.stop();
    }
}
