//! The desktop shell: windows, and the calls that they make into the engine.
#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

#[macro_use]
mod calls;
mod commands;
mod desktop;
#[cfg(debug_assertions)]
mod development;
mod shell;
mod webview;

use std::{error::Error, process::ExitCode};

use shell::Shell;

fn main() -> ExitCode {
    if let Some(outcome) = desktop::browser::host::run_if_started_by_browser() {
        return outcome;
    }
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("Sparekey could not start: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    #[cfg(debug_assertions)]
    if let Some(folder) = development::types_folder() {
        return Ok(development::write_types(&folder)?);
    }
    desktop::before_start();

    #[cfg(debug_assertions)]
    let context = tauri::generate_context!(assets = development::PagesOnDisk);
    #[cfg(not(debug_assertions))]
    let context = tauri::generate_context!();

    let builder = tauri::Builder::default()
        .manage(shell::Shared::new()?)
        .plugin(tauri_plugin_dialog::init())
        .on_window_event(commands::transfer::on_window_event)
        .invoke_handler(commands::handle)
        .setup(|app| start(&Shell::of(app.handle())));
    desktop::configure(builder)
        .build(context)?
        .run(|app, event| desktop::on_event(&Shell::of(app), event));
    Ok(())
}

/// Runs on the main thread, so each feature starts a thread for anything slow or needing the engine.
fn start(shell: &Shell) -> Result<(), Box<dyn Error>> {
    desktop::setup(shell)?;
    commands::sync::start(shell);
    Ok(())
}
