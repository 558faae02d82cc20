//! The real server over real TLS, with a clock to move and a tap on what is said.

use std::{
    net::IpAddr,
    sync::{
        Arc, Mutex,
        atomic::{AtomicI64, Ordering::SeqCst},
    },
};

use axum::{
    body::{Body, to_bytes},
    extract::{Request, State},
    http::{self, HeaderMap, Method},
    middleware::{self, Next},
    response::Response,
};
use sparekey_crypto::SecretText;
use sparekey_guardian::mail::{Mailer, Security};
use sparekey_server::{App, Settings, Tls};
use sparekey_sync::Server;
use sparekey_vault::{Clock, SystemClock};
use sqlx::{AssertSqlSafe, Row};
use tokio::net::TcpListener;

use crate::{
    databases::{Place, RUNTIME},
    smtp_server::{Received, SmtpServer},
};

pub const HOUR: i64 = 3600;
pub const DAY: i64 = 24 * HOUR;
pub const QUOTA: usize = 1 << 20;

/// Seconds ahead of the real time.
#[derive(Default)]
pub struct Offset(pub AtomicI64);

impl Clock for Offset {
    fn now(&self) -> i64 {
        SystemClock.now() + self.0.load(SeqCst)
    }
}

impl sparekey_guardian::Clock for Offset {
    fn now(&self) -> i64 {
        Clock::now(self)
    }
}

#[derive(Clone)]
pub struct Exchange {
    pub method: Method,
    pub path: String,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
    pub status: u16,
    pub answer: Vec<u8>,
}

type Lie = Box<dyn Fn(&mut Exchange) + Send>;

#[derive(Default)]
struct Tap {
    heard: Mutex<Vec<Exchange>>,
    lie: Mutex<Option<Lie>>,
}

pub struct Rig {
    pub app: Arc<App>,
    pub server: Server,
    smtp: Option<SmtpServer>,
    clock: Arc<Offset>,
    tap: Arc<Tap>,
    _place: Place,
}

async fn listen_in(State(tap): State<Arc<Tap>>, request: Request, next: Next) -> Response {
    let (parts, body) = request.into_parts();
    let body = to_bytes(body, usize::MAX).await.unwrap().to_vec();
    let (method, path, headers) =
        (parts.method.clone(), parts.uri.to_string(), parts.headers.clone());
    let (mut parts, answer) =
        next.run(Request::from_parts(parts, body.clone().into())).await.into_parts();
    let answer = to_bytes(answer, usize::MAX).await.unwrap().to_vec();
    let mut exchange =
        Exchange { method, path, headers, body, status: parts.status.as_u16(), answer };
    tap.lie.lock().unwrap().iter().for_each(|lie| lie(&mut exchange));
    tap.heard.lock().unwrap().push(exchange.clone());
    parts.status = exchange.status.try_into().unwrap();
    parts.headers.remove("content-length");
    Response::from_parts(parts, Body::from(exchange.answer))
}

impl Rig {
    pub fn start(place: Place) -> Self {
        Self::with(place, None, Vec::new())
    }

    pub fn with_mail(place: Place) -> Self {
        Self::with(place, Some(SmtpServer::start(Security::Tls)), Vec::new())
    }

    pub fn with(place: Place, smtp: Option<SmtpServer>, proxies: Vec<IpAddr>) -> Self {
        let (clock, tap) = (Arc::<Offset>::default(), Arc::<Tap>::default());
        let (app, url) = RUNTIME.block_on(async {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let url = format!("https://{}", listener.local_addr().unwrap());
            let settings = Settings {
                url: url.clone(),
                quota_bytes: QUOTA as i64,
                proxies: proxies.into_iter().map(Into::into).collect(),
                mailer: smtp.as_ref().map(|smtp| Arc::new(smtp.account.clone()) as Arc<dyn Mailer>),
                clock: clock.clone(),
            };
            let app = App::open(place.open().await.unwrap(), settings).await.unwrap();
            let routes = sparekey_server::routes(&app)
                .layer(middleware::from_fn_with_state(tap.clone(), listen_in));
            let tls = Tls::own(&app, &[]).unwrap();
            tokio::spawn(sparekey_server::serve(app.clone(), listener, Some(tls), routes));
            (app, url)
        });
        let server = Server::find_verified(&url, &app.fingerprint()).unwrap();
        Self { app, server, smtp, clock, tap, _place: place }
    }

    pub fn invite(&self) -> SecretText {
        RUNTIME.block_on(self.app.invite()).unwrap()
    }

    pub fn pass(&self, seconds: i64) {
        self.clock.0.fetch_add(seconds, SeqCst);
    }

    pub fn heard(&self) -> Vec<Exchange> {
        self.tap.heard.lock().unwrap().clone()
    }

    pub fn last(&self) -> Exchange {
        self.heard().pop().unwrap()
    }

    /// Makes it a misbehaving server: `lie` rewrites each answer.
    pub fn lie(&self, lie: impl Fn(&mut Exchange) + Send + 'static) {
        *self.tap.lie.lock().unwrap() = Some(Box::new(lie));
    }

    pub fn send(&self, request: &Exchange) -> (u16, String) {
        let mut built = http::Request::new(&request.body[..]);
        *built.method_mut() = request.method.clone();
        *built.uri_mut() = format!("{}{}", self.server.address, request.path).parse().unwrap();
        *built.headers_mut() = request.headers.clone();
        built.headers_mut().remove("content-length");
        let mut response = self.server.agent().run(built).unwrap();
        (response.status().as_u16(), response.body_mut().read_to_string().unwrap())
    }

    /// A request with no signature.
    pub fn plain(&self, method: Method, path: &str) -> (u16, String) {
        self.send(&unsigned(method, path))
    }

    pub fn smtp(&self) -> &SmtpServer {
        self.smtp.as_ref().unwrap()
    }

    /// The newest of at least `count` messages whose subject has `subject`.
    pub fn mail(&self, subject: &str, count: usize) -> Received {
        eventually(subject, || {
            RUNTIME.block_on(self.app.do_chores()).unwrap();
            let mut found = self.smtp().received();
            found.retain(|mail| mail.subject.contains(subject));
            found.into_iter().skip(count - 1).last()
        })
    }

    pub fn holds(&self, bytes: &[u8]) -> bool {
        self.stored().iter().any(|value| memchr::memmem::find(value, bytes).is_some())
    }

    pub fn count(&self, rows: &str) -> i64 {
        let query = sqlx::query_scalar(AssertSqlSafe(format!("SELECT COUNT(*) FROM {rows}")));
        RUNTIME.block_on(query.fetch_one(&self.app.database.pool)).unwrap()
    }

    /// Every text and blob in every table.
    pub fn stored(&self) -> Vec<Vec<u8>> {
        let schema = include_str!("../../migrations/1.sql");
        let tables =
            schema.split("CREATE TABLE ").skip(1).map(|rest| rest.split(' ').next().unwrap());
        let rows = tables.flat_map(|table| {
            let all = sqlx::query(AssertSqlSafe(format!("SELECT * FROM {table}")));
            RUNTIME.block_on(all.fetch_all(&self.app.database.pool)).unwrap()
        });
        let values = rows.flat_map(|row| {
            let value = |column| {
                let text = || row.try_get::<String, _>(column).map(String::into_bytes);
                row.try_get::<Vec<u8>, _>(column).or_else(|_| text()).ok()
            };
            (0..row.len()).filter_map(value).collect::<Vec<_>>()
        });
        values.collect()
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        self.app.stop();
    }
}

pub fn unsigned(method: Method, path: &str) -> Exchange {
    let (headers, body, answer) = Default::default();
    Exchange { method, path: path.to_owned(), headers, body, status: 0, answer }
}

pub fn eventually<T>(what: &str, check: impl Fn() -> Option<T>) -> T {
    for _ in 0..600 {
        if let Some(found) = check() {
            return found;
        }
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    panic!("gave up waiting for {what}");
}
