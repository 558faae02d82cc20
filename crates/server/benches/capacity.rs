//! Measures a real `sparekey-server` over TLS on loopback, with 100 accounts and with 100,000.
//!
//! `cargo bench -p sparekey-server` uses SQLite. Set `BENCH_DATABASES` to the URLs of two empty
//! PostgreSQL databases, with a space between, to use those.

#![allow(clippy::unwrap_used, reason = "a failed step ends the benchmark")]

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use sparekey_crypto::{Bytes, Id, Key, SigningKey, random, sha256};
use sparekey_server::Database;
use sparekey_sync::{
    Client, Fetched, Server,
    signature::{self, Covered},
    wire::Recover,
};
use tempfile::TempDir;

#[allow(dead_code, reason = "shared with the tests")]
#[path = "../tests/server/raw_account.rs"]
mod raw_account;
use raw_account::RawAccount;

const SIZES: [usize; 2] = [100, 100_000];
const CONNECTIONS: usize = 16;
const READS_EACH: usize = 2_000;
const LOOKUPS: usize = 100;
const WRITES: usize = 100;
/// A vault of about 250 items.
const VAULT_BYTES: usize = 100 << 10;
const ETAG: &str = "\"seeded\"";

struct Instance {
    process: Child,
    server: Server,
    account: RawAccount,
    client: Client,
    _folder: TempDir,
}

/// Seeded devices share a key, but each has a certificate and a row of its own.
fn device_key() -> SigningKey {
    Key::from_slice(&[7; 32]).unwrap().into()
}

/// As long as a real one.
fn certificate(number: usize) -> Vec<u8> {
    sha256(&number.to_be_bytes()).repeat(11)
}

async fn seed(database: Database, accounts: usize) {
    let (mut transaction, key) =
        (database.pool.begin().await.unwrap(), device_key().public_key().0);
    for number in 1..accounts {
        let (name, certificate) = (format!("user{number}"), certificate(number));
        let hash = sha256(&certificate).to_vec();
        let rows = [
            sqlx::query(
                "INSERT INTO accounts (name, created_at, owner_key, etag) VALUES ($1, 0, $2, $3)",
            )
            .bind(&name)
            .bind(&key)
            .bind(ETAG),
            sqlx::query(
                "INSERT INTO devices VALUES ($1, $1, 'Laptop', $2, $3, $4, 0, 9000000000, 0)",
            )
            .bind(&name)
            .bind(&key)
            .bind(certificate)
            .bind(hash),
            sqlx::query("INSERT INTO recovery_tokens VALUES ($2, $1, $2, $2, $2)")
                .bind(&name)
                .bind(Bytes::random(32).0),
        ];
        for row in rows {
            row.execute(&mut *transaction).await.unwrap();
        }
    }
    transaction.commit().await.unwrap();
    sqlx::raw_sql("ANALYZE").execute(&database.pool).await.unwrap();
    database.pool.close().await;
}

impl Instance {
    fn start(accounts: usize, postgres: Option<&str>) -> Self {
        let folder = TempDir::new().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_sparekey-server"));
        command
            .args(["--listen", "127.0.0.1:0", "--proxy", "127.0.0.1", "--data"])
            .arg(folder.path());
        command.args(postgres.iter().flat_map(|url| ["--database", url]));
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
        let [address, fingerprint, invitation] =
            [(); 3].map(|()| lines.next().unwrap().unwrap().rsplit(' ').next().unwrap().to_owned());
        let server = Server::find_verified(&address, &fingerprint).unwrap();
        let (account, client) = RawAccount::open(&server, &invitation.into(), "owner");
        tokio::runtime::Runtime::new().unwrap().block_on(async {
            let database = match postgres {
                Some(url) => Database::postgres(url).await,
                None => Database::sqlite(&folder.path().join("sparekey.db")).await,
            };
            seed(database.unwrap(), accounts).await;
        });
        Self { process, server, account, client, _folder: folder }
    }

    /// Signed beforehand, since the client shares the processor with the server here.
    fn signed_reads(&self, accounts: usize) -> Vec<ureq::http::Request<()>> {
        let (key, time) = (device_key(), std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64);
        let read = |number: usize| {
            let (path, certificate) =
                (format!("/la0.2/users/user{number}/recovery"), certificate(number));
            let covered = Covered {
                server_id: &self.server.id(),
                method: "GET",
                path: &path,
                time,
                nonce: Id::random(),
                digest: &sha256(&[]),
                certificate: &certificate,
            };
            ureq::http::Request::get(format!("{}{path}", self.server.address))
                .header("if-none-match", ETAG)
                .header(signature::TIME, time)
                .header(signature::NONCE, covered.nonce.to_string())
                .header(signature::DIGEST, signature::encode(covered.digest))
                .header(signature::CERTIFICATE, signature::encode(&certificate))
                .header(
                    signature::DEVICE_SIGNATURE,
                    signature::encode(&key.sign(&covered.message())),
                )
                .body(())
                .unwrap()
        };
        (0..READS_EACH).map(|_| read(1 + random::below(accounts - 1))).collect()
    }

    fn reads_a_second(&self, accounts: usize) -> f64 {
        let batches: Vec<_> = (0..CONNECTIONS).map(|_| self.signed_reads(accounts)).collect();
        let started = Instant::now();
        thread::scope(|scope| {
            for batch in batches {
                let agent = self.server.agent();
                scope.spawn(move || {
                    for request in batch {
                        let mut response = agent.run(request).unwrap();
                        assert_eq!(response.status(), 304);
                        response.body_mut().read_to_vec().unwrap();
                    }
                });
            }
        });
        (CONNECTIONS * READS_EACH) as f64 / started.elapsed().as_secs_f64()
    }

    /// Each from an address of its own, which the limits count apart.
    fn look_up(
        &self,
        agent: &ureq::Agent,
        token: Key,
        caller: usize,
        expected: &[u16],
    ) -> Duration {
        let body = serde_json::to_vec(&Recover { token }).unwrap();
        let request = agent.post(format!("{}/api/auth/recover", self.server.address));
        let started = Instant::now();
        let mut response = request
            .header("x-forwarded-for", format!("2001:db8:{caller:x}::1"))
            .send(&body)
            .unwrap();
        response.body_mut().read_to_vec().unwrap();
        assert!(expected.contains(&response.status().as_u16()));
        started.elapsed()
    }

    fn writes_a_second(&self) -> f64 {
        let (data, started) = (Bytes::random(VAULT_BYTES), Instant::now());
        let mut etag = raw_account::stored(&self.client).etag;
        for _ in 0..WRITES {
            assert!(matches!(self.client.fetch(Some(&etag)), Ok(Fetched::Unchanged)));
            let lock = self.client.lock(Some(&etag)).unwrap();
            etag =
                self.client.write(&self.account.upload(lock.lock_identifier, &data)).unwrap().etag;
        }
        WRITES as f64 / started.elapsed().as_secs_f64()
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn median_ms(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1000.0
}

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let urls = std::env::var("BENCH_DATABASES").unwrap_or_default();
    let mut urls = urls.split_whitespace();
    let instances = SIZES.map(|accounts| Instance::start(accounts, urls.next()));
    let reads = [0, 1].map(|size| instances[size].reads_a_second(SIZES[size]));
    let writes = instances.each_ref().map(Instance::writes_a_second);

    // Interleaved, so that the machine's moods fall on both sizes alike.
    let agents = instances.each_ref().map(|instance| instance.server.agent());
    let (mut hits, mut misses): ([Vec<Duration>; 2], [Vec<Duration>; 2]) = Default::default();
    for caller in 0..LOOKUPS {
        for (size, instance) in instances.iter().enumerate() {
            let known = instance.account.recovery_token.clone();
            hits[size].push(instance.look_up(&agents[size], known, 2 * caller, &[200]));
            misses[size].push(instance.look_up(
                &agents[size],
                Key::random(),
                2 * caller + 1,
                &[404, 429],
            ));
        }
    }
    println!("accounts  conditional GETs/s  writes/s (one writer)  key lookup: hit  miss");
    for (size, (hits, misses)) in hits.into_iter().zip(misses).enumerate() {
        let (accounts, reads, writes) = (SIZES[size], reads[size], writes[size]);
        println!(
            "{accounts:>8}  {reads:>18.0}  {writes:>21.0}  {:>12.1} ms  {:.1} ms",
            median_ms(hits),
            median_ms(misses)
        );
    }
}
