use std::path::{Path, PathBuf};

use serde::Deserialize;
use sparekey_engine::transfer::{
    ImportOutcome, ImportPreview, Options, Role, UndoOutcome, read_file, read_key_file,
};
use tauri::{DragDropEvent, Manager, Window, WindowEvent};
use ts_rs::TS;

use super::report_progress;
use crate::shell::{Result, Secret, Shell};

/// What the user corrected in the preview.
#[derive(Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ImportSettings {
    encoding: Option<String>,
    columns: Option<Vec<Role>>,
    has_header: Option<bool>,
    reveals_examples: bool,
}

/// The chosen file and what opens it, so that a correction need not ask again.
#[derive(Clone, Default)]
struct Chosen {
    path: PathBuf,
    options: Options,
}

#[derive(Default)]
struct Dropped(Option<PathBuf>);

pub fn on_window_event(window: &Window, event: &WindowEvent) {
    let WindowEvent::DragDrop(drag) = event else { return };
    let shell = Shell::of(window.app_handle());
    match drag {
        DragDropEvent::Enter { .. } => shell.emit("file-hovering", true),
        DragDropEvent::Leave => shell.emit("file-hovering", false),
        DragDropEvent::Drop { paths, .. } => {
            shell.with_state(|dropped: &mut Dropped| dropped.0 = paths.first().cloned());
            shell.emit("file-hovering", false);
            shell.emit("file-dropped", paths.len());
        }
        _ => {}
    }
}

pub fn choose_file(shell: &Shell) -> Result<Option<String>> {
    Ok(shell.pick_file("Choose a file to import", &[]).map(|path| choose(shell, path)))
}

pub fn take_dropped_file(shell: &Shell) -> Result<Option<String>> {
    Ok(shell.with_state(|dropped: &mut Dropped| dropped.0.take()).map(|path| choose(shell, path)))
}

pub fn choose_key_file(shell: &Shell) -> Result<Option<String>> {
    let path = shell.pick_file("Choose the key file", &[]);
    let key_file = path.as_deref().map(read_key_file).transpose()?;
    shell.with_state(|chosen: &mut Chosen| {
        shell.engine().vault()?;
        chosen.options.key_file = key_file;
        Ok(path.as_deref().map(file_name))
    })
}

pub fn preview(
    shell: &Shell,
    settings: ImportSettings,
    password: Option<Secret>,
) -> Result<ImportPreview> {
    let Chosen { path, options } = shell.with_state(|chosen: &mut Chosen| {
        chosen.options.password = password.or(chosen.options.password.take());
        chosen.clone()
    });
    let ImportSettings { encoding, columns, has_header, reveals_examples } = settings;
    let now = shell.engine().now();
    let source = read_file(
        &path,
        &Options { encoding, columns, has_header, reveals_examples, ..options },
        now,
    )?;
    shell.engine().preview_import(source)
}

pub fn forget_file(shell: &Shell) -> Result<()> {
    shell.with_state(|chosen: &mut Chosen| *chosen = Chosen::default());
    shell.engine().cancel_import();
    Ok(())
}

pub fn import(shell: &Shell) -> Result<ImportOutcome> {
    let progress = |done, total| report_progress(shell, "import-progress", done, total);
    let outcome = shell.engine().import_previewed(progress)?;
    forget_file(shell).map(|()| outcome)
}

pub fn last_import(shell: &Shell) -> Result<Option<ImportOutcome>> {
    Ok(shell.engine().last_import().cloned())
}

pub fn undo_import(shell: &Shell) -> Result<UndoOutcome> {
    shell.engine().undo_import()
}

pub fn forget_import(shell: &Shell) -> Result<()> {
    shell.engine().keep_import();
    forget_file(shell)
}

pub fn exposed_file(shell: &Shell) -> Result<Option<String>> {
    Ok(shell.engine().exposed_import_file().map(|path| path.display().to_string()))
}

pub fn delete_exposed_file(shell: &Shell) -> Result<()> {
    shell.engine().delete_exposed_import_file()
}

fn choose(shell: &Shell, path: PathBuf) -> String {
    let name = file_name(&path);
    shell.with_state(|chosen: &mut Chosen| *chosen = Chosen { path, options: Options::default() });
    name
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
