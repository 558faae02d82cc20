//! What a start of the program asks for, whether it is the first or a later one.

use std::process::exit;

use sparekey_platform::autostart;
#[cfg(unix)]
use sparekey_platform::instance::Instance;

use super::windows::{self, Order};
use super::{in_background, lock};
use crate::commands::vault::select_vault;
use crate::shell::Shell;

const HELP: &str = "Usage: sparekey [OPTION | VAULT]

Opens Sparekey, or brings it to the front if it is running.

  --quick       open quick access
  --lock        lock the vault
  --background  start in the tray, without a window
  --version     print the version
  --help        print this help";

#[cfg(unix)]
static CLAIMED: std::sync::Mutex<Option<Instance>> = std::sync::Mutex::new(None);

/// An option, a vault's full path, or nothing.
fn own_request() -> String {
    let word = std::env::args_os().nth(1).unwrap_or_default();
    let is_option = word.as_encoded_bytes().starts_with(b"-");
    let path = std::path::absolute(&word).ok().filter(|_| !is_option);
    path.map_or(word, Into::into).to_string_lossy().into_owned()
}

pub fn claim_or_hand_over() {
    let request = own_request();
    let is_known = ["--quick", "--lock", autostart::ARGUMENT].contains(&request.as_str());
    match request.as_str() {
        _ if (is_known || !request.starts_with('-')) && std::env::args_os().len() <= 2 => {}
        "--help" | "-h" => print_and_exit(HELP),
        "--version" | "-V" => print_and_exit(concat!("sparekey ", env!("CARGO_PKG_VERSION"))),
        _ => {
            eprintln!("Sparekey takes one of these options or one vault.\n\n{HELP}");
            exit(2);
        }
    }
    #[cfg(unix)]
    match sparekey_engine::Home::from_environment()
        .map_err(std::io::Error::other)
        .and_then(|home| Instance::claim(home.path(), &request))
    {
        Ok(Some(instance)) => *super::hold(&CLAIMED) = Some(instance),
        Ok(None) => exit(0),
        // Saves are safe between programs, and a full disk must not keep anyone from their vault.
        Err(error) => eprintln!("Sparekey could not check whether it is already running: {error}"),
    }
    #[cfg(unix)]
    if request == "--lock" {
        exit(0);
    }
}

fn print_and_exit(text: &str) {
    println!("{text}");
    exit(0);
}

#[cfg(windows)]
pub fn single_instance() -> tauri::plugin::TauriPlugin<tauri::Wry> {
    tauri_plugin_single_instance::init(|app, arguments, _| {
        let request = arguments.into_iter().nth(1).unwrap_or_default();
        in_background(&Shell::of(app), move |shell| obey(shell, &request));
    })
}

pub fn start(shell: &Shell) {
    let request = own_request();
    if request == autostart::ARGUMENT {
        windows::order(shell, Order::WarmUp);
    }
    in_background(shell, move |shell| {
        obey(shell, &request);
        #[cfg(unix)]
        if let Some(instance) = { super::hold(&CLAIMED).take() } {
            instance.serve(|request| obey(shell, request));
        }
    });
}

fn obey(shell: &Shell, request: &str) {
    match request {
        "--quick" => windows::order(shell, Order::ShowQuick),
        "--lock" => lock(shell),
        autostart::ARGUMENT => {}
        "" => windows::order(shell, Order::OpenMain),
        path => {
            if let Err(error) = select_vault(shell, path.into()) {
                eprintln!("Sparekey could not open that vault: {}", error.message);
            }
            windows::order(shell, Order::OpenMain);
        }
    }
}
