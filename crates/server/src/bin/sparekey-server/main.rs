mod options;

use std::{
    io::{self, Write},
    net::SocketAddr,
    process::ExitCode,
    sync::Arc,
    time::SystemTime,
};

use clap::{CommandFactory, Parser};
use options::{Command, Options};
use sparekey_server::{App, Failure, Settings, Tls};
use tokio::net::TcpListener;

struct SystemClock;

impl sparekey_guardian::Clock for SystemClock {
    fn now(&self) -> i64 {
        SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs() as i64)
    }
}

#[tokio::main]
async fn main() -> ExitCode {
    match run(&Options::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("sparekey-server: {failure}");
            ExitCode::FAILURE
        }
    }
}

async fn run(options: &Options) -> Result<(), Failure> {
    let existing = || open(options, options.listen, false);
    match options.command.as_ref().unwrap_or(&Command::Serve) {
        Command::Serve => serve(options).await?,
        Command::Invite => {
            let app = existing().await?;
            app.check_clock()?;
            introduce(&app, &options.url(options.listen));
            invite(&app).await?;
        }
        Command::Accounts => {
            for (name, bytes) in existing().await?.accounts().await? {
                say(&format!("{name}\t{bytes}"));
            }
        }
        Command::Export { username, file, back } => {
            let vault = existing().await?.export(username, *back).await?;
            sparekey_vault::Location::new(file, file)
                .create_from(&vault)
                .map_err(|error| Failure::Other(error.to_string()))?;
        }
        Command::Remove { username } => existing().await?.remove(username).await?,
        Command::Backup { file } => {
            let database = options.open_database(false).await?;
            let outcome = database.back_up(file).await;
            database.pool.close().await;
            outcome?;
        }
        Command::Restored => {
            let database = options.open_database(false).await?;
            database.declare_restored().await?;
            database.pool.close().await;
            say("Noted. Once the server runs, every open wait starts again and its owner is told.");
        }
        Command::Completions { shell } => {
            clap_complete::generate(
                *shell,
                &mut Options::command(),
                "sparekey-server",
                &mut io::stdout(),
            );
        }
    }
    Ok(())
}

async fn open(
    options: &Options,
    listening: SocketAddr,
    may_create: bool,
) -> Result<Arc<App>, Failure> {
    let settings = Settings {
        url: options.url(listening),
        quota_bytes: options.quota_mib << 20,
        proxies: options.proxies.clone(),
        mailer: options.mailer()?,
        clock: Arc::new(SystemClock),
    };
    App::open(options.open_database(may_create).await?, settings).await
}

async fn serve(options: &Options) -> Result<(), Failure> {
    let unusable = |cause| {
        Failure::Other(format!(
            "Cannot listen on {}: {cause}. Choose another with --listen.",
            options.listen
        ))
    };
    let listener = TcpListener::bind(options.listen).await.map_err(unusable)?;
    let listening = listener.local_addr().map_err(unusable)?;
    let app = open(options, listening, true).await?;
    app.check_clock()?;
    let tls = match options.certificate.as_ref().zip(options.key.as_ref()) {
        Some((chain, key)) => Some(Tls::supplied(chain, key)?),
        None if options.plain_http => None,
        None => Some(Tls::own(&app, &options.hosts)?),
    };
    let (stopper, signal) = (Arc::clone(&app), stop_signal().map_err(unusable)?);
    tokio::spawn(async move {
        signal.await;
        stopper.stop();
    });

    introduce(&app, &options.url(listening));
    if !app.has_accounts().await? {
        invite(&app).await?;
    }
    if options.mailer()?.is_none() {
        say("No mail is set up (--smtp-host), so only their devices can warn users of a recovery.");
    }
    say(&format!("Listening on {listening}."));
    sparekey_server::serve(Arc::clone(&app), listener, tls, sparekey_server::routes(&app)).await;
    app.database.pool.close().await;
    say("Stopped.");
    Ok(())
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

fn introduce(app: &App, url: &str) {
    say(&format!("Address:     {url}\nFingerprint: {}", app.fingerprint()));
}

async fn invite(app: &App) -> Result<(), Failure> {
    say(&format!("Invitation:  {}", app.invite().await?.expose()));
    Ok(())
}

/// A closed pipe is no reason for a server to stop.
fn say(text: &str) {
    let _ = writeln!(io::stdout(), "{text}");
}
