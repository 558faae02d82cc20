//! Accepting connections, TLS, and stopping cleanly.

use std::{net::IpAddr, path::Path, sync::Arc, time::Duration};

use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::{GracefulShutdown, Watcher},
    service::TowerToHyperService,
};
use rustls::{
    ServerConfig,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpListener,
    time::{sleep, timeout},
};
use tokio_rustls::TlsAcceptor;
use url::{Host, Url};

use crate::{
    App,
    caller::Peer,
    failure::{Failure, Result},
};

const GREETING_PATIENCE: Duration = Duration::from_secs(20);
const STOP_PATIENCE: Duration = Duration::from_secs(30);
/// Accepting fails while the process is out of file descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Tls(TlsAcceptor);

impl Tls {
    /// Signed by the server's own authority, for the host in its URL and for `other_hosts`.
    pub fn own(app: &App, other_hosts: &[String]) -> Result<Self> {
        let url = Url::parse(&app.settings.url).map_err(Failure::other)?;
        let host = url.host().map(|host| match host {
            Host::Ipv6(ip) => ip.to_string(),
            host => host.to_string(),
        });
        let local = ["localhost", "127.0.0.1", "::1"].map(str::to_owned);
        let hosts = host.into_iter().chain(local).chain(other_hosts.iter().cloned());
        let (chain, key) = app.authority.certify_hosts(hosts.collect())?;
        Self::new(chain, key)
    }

    pub fn supplied(chain: &Path, key: &Path) -> Result<Self> {
        let unreadable = |path: &Path, what| {
            Failure::Other(format!("{} is not a readable PEM file with {what}.", path.display()))
        };
        let certificates = CertificateDer::pem_file_iter(chain).and_then(Iterator::collect);
        let certificates = certificates.ok().filter(|found: &Vec<_>| !found.is_empty());
        Self::new(
            certificates.ok_or_else(|| unreadable(chain, "certificates"))?,
            PrivateKeyDer::from_pem_file(key).map_err(|_| unreadable(key, "a private key"))?,
        )
    }

    fn new(chain: Vec<CertificateDer<'static>>, key: PrivateKeyDer<'static>) -> Result<Self> {
        #[allow(deprecated, reason = "ring is the one TLS provider that the whole program uses")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let config = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
            .map_err(|cause| {
                Failure::Other(format!("The certificate and key cannot be used: {cause}."))
            })?;
        Ok(Self(Arc::new(config).into()))
    }
}

/// Serves until [`App::stop`]. Without `tls`, a proxy in front must provide it.
pub async fn serve(app: Arc<App>, listener: TcpListener, tls: Option<Tls>, routes: Router) {
    report(app.notice_restore().await);
    report(app.outdate_copies().await);
    let connections = GracefulShutdown::new();
    let accepting = async {
        loop {
            let Ok((stream, peer)) = listener.accept().await else {
                sleep(ACCEPT_PAUSE).await;
                continue;
            };
            let _ = stream.set_nodelay(true);
            let (tls, routes, watcher) = (tls.clone(), routes.clone(), connections.watcher());
            tokio::spawn(async move {
                let Some(Tls(acceptor)) = tls else {
                    return converse(stream, peer.ip(), routes, watcher).await;
                };
                if let Ok(Ok(stream)) = timeout(GREETING_PATIENCE, acceptor.accept(stream)).await {
                    converse(stream, peer.ip(), routes, watcher).await;
                }
            });
        }
    };
    tokio::select! {
        () = accepting => {}
        () = app.keep_up() => {}
        () = app.stopped() => {}
    }
    drop(listener);
    let _ = timeout(STOP_PATIENCE, connections.shutdown()).await;
    report(app.outdate_copies().await);
}

/// Serving goes on: no guardian answers until a restore has been ruled out or dealt with.
fn report(outcome: Result<()>) {
    if let Err(fault) = outcome {
        eprintln!("{fault}");
    }
}

async fn converse(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    peer: IpAddr,
    routes: Router,
    watcher: Watcher,
) {
    let service = Router::new().fallback_service(routes).layer(Extension(Peer(peer)));
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(GREETING_PATIENCE)
        .serve_connection(TokioIo::new(stream), TowerToHyperService::new(service));
    // A caller that goes away is no fault of the server's.
    let _ = watcher.watch(connection).await;
}
