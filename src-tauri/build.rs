use tauri_build::{AppManifest, Attributes};

/// Naming the commands here makes each one need a permission in capabilities/.
const GROUPS: &[&str] =
    &["vault", "recovery", "guardian", "transfer", "desktop", "quick", "sync", "browser"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Release builds embed the pages.
    if std::env::var("PROFILE")? == "release" {
        println!("cargo:rerun-if-changed=ui/dist");
    }
    Ok(tauri_build::try_build(Attributes::new().app_manifest(AppManifest::new().commands(GROUPS)))?)
}
