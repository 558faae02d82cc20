//! This program as the native-messaging host that a browser starts.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc;
use std::{env, io, thread};

use sparekey_engine::Home;
use sparekey_engine::browser::host;

use super::server;

pub fn run_if_started_by_browser() -> Option<ExitCode> {
    host::is_started_by_browser(env::args_os()).then(|| match relay() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("Sparekey cannot serve the browser: {error}.");
            ExitCode::FAILURE
        }
    })
}

/// Ends as soon as either side leaves, which is how the other learns of it.
fn relay() -> io::Result<()> {
    let home = Home::from_environment().map_err(io::Error::other)?;
    let to_app = server::connect(&home).map_err(|_| {
        io::Error::other("start the app, and turn on filling in its settings, under Browser")
    })?;
    let from_app = to_app.try_clone()?;
    let (browser_left, left) = mpsc::channel();
    let app_left = browser_left.clone();
    thread::spawn(move || browser_left.send(host::carry_to_app(io::stdin(), to_app)));
    thread::spawn(move || app_left.send(host::carry_to_browser(from_app, io::stdout())));
    left.recv().map_err(io::Error::other)?
}

/// What browsers are told to start. They know nothing of `SPAREKEY_HOME`, so a script sets that.
pub fn program(#[cfg_attr(windows, allow(unused_variables))] home: &Home) -> io::Result<PathBuf> {
    let program = env::current_exe()?;
    #[cfg(unix)]
    if env::var_os("SPAREKEY_HOME").is_some_and(|folder| !folder.is_empty()) {
        use std::os::unix::fs::PermissionsExt;
        use std::{fs, path::Path};

        let quote = |path: &Path| format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"));
        let command = format!("SPAREKEY_HOME={} exec {}", quote(home.path()), quote(&program));
        let script = home.browser_folder().join("host");
        fs::write(&script, format!("#!/bin/sh\n{command} \"$@\"\n"))?;
        fs::set_permissions(&script, fs::Permissions::from_mode(0o700))?;
        return Ok(script);
    }
    Ok(program)
}
