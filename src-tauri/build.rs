#[path = "build/pages.rs"]
mod pages;

use std::{env, error::Error, path::Path, process::ExitCode};

use tauri_build::{AppManifest, Attributes};

/// Naming the commands here makes each one need a permission in capabilities/.
const GROUPS: &[&str] =
    &["vault", "recovery", "guardian", "transfer", "desktop", "quick", "sync", "browser"];

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    // Release builds embed the pages; debug builds read ui/dist as they run.
    if env::var("PROFILE")? == "release" {
        let pages = pages::build(Path::new(&env::var("OUT_DIR")?))?;
        // Canonical, or Tauri would read a Windows drive letter as the scheme of an address.
        let config = serde_json::json!({ "build": { "frontendDist": pages.canonicalize()? } });
        println!("cargo:rustc-env=TAURI_CONFIG={config}");
    }
    Ok(tauri_build::try_build(Attributes::new().app_manifest(AppManifest::new().commands(GROUPS)))?)
}
