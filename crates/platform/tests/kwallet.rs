//! The system keychain against the real KWallet, on a bus and in a home folder of its own.
#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used, reason = "a failed step fails the test")]

use std::{
    env,
    process::{Child, Command},
    thread,
    time::Duration,
};

use sparekey_platform::keychain::{Keychain, SystemKeychain};
use zbus::blocking::Connection;

const IN_OWN_SESSION: &str = "SPAREKEY_TEST_IN_OWN_SESSION";

struct KWallet(Child);

impl KWallet {
    /// Opens the wallet as PAM does. The first login creates it.
    fn log_in() -> Self {
        let daemon = Self(Command::new("kwalletd5").spawn().unwrap());
        let bus = Connection::session().unwrap();
        let (name, login) = (Some("org.kde.kwalletd5"), ("kdewallet", vec![7_u8; 56], 0));
        let opened = (0..600).any(|_| {
            thread::sleep(Duration::from_millis(100));
            bus.call_method(name, "/modules/kwalletd5", None::<&str>, "pamOpen", &login).is_ok()
        });
        assert!(opened);
        daemon
    }
}

impl Drop for KWallet {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

/// The bus is found through the environment, so the test runs again in a process that has its own.
fn run_in_own_session() {
    let home = tempfile::tempdir().unwrap();
    let config =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/window/harness/session-bus.conf");
    let status = Command::new("dbus-run-session")
        .args(["--config-file", config, "--", "timeout", "600"])
        .arg(env::current_exe().unwrap())
        .env_clear()
        .env("PATH", env::var_os("PATH").unwrap())
        .envs([("HOME", home.path()), ("XDG_RUNTIME_DIR", home.path())])
        .envs([("QT_QPA_PLATFORM", "offscreen"), (IN_OWN_SESSION, "1")])
        .status();
    assert!(status.unwrap().success());
}

#[test]
fn a_wallet_opened_at_login_is_ready_and_no_failed_session_shows() {
    if env::var_os(IN_OWN_SESSION).is_none() {
        return run_in_own_session();
    }
    drop(KWallet::log_in());
    let _daemon = KWallet::log_in();
    assert!(SystemKeychain.is_ready());

    // Over 800 sessions, of which KWallet fails about one in a hundred.
    for round in 0..100_u8 {
        let name = format!("guardian/vault/a{round}");
        for secret in [vec![round; 1_900], vec![round; 3]] {
            SystemKeychain.set(&name, &secret).unwrap();
            assert_eq!(*SystemKeychain.get(&name).unwrap().unwrap(), secret);
        }
        SystemKeychain.delete(&name).unwrap();
        assert_eq!(SystemKeychain.get(&name), Ok(None));
    }
}
