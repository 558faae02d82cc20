//! The system's file dialogs. They open from here, so no web view needs a permission for files.

use std::path::PathBuf;

use tauri::{Manager, Wry};
use tauri_plugin_dialog::{DialogExt, FileDialogBuilder};

use super::Shell;

impl Shell {
    /// Waits for the user, so the engine must not be held. Each filter is a name and its extensions.
    pub fn pick_file(&self, title: &str, filters: &[(&str, &[&str])]) -> Option<PathBuf> {
        let dialog = filters
            .iter()
            .fold(self.dialog(title), |dialog, (name, endings)| dialog.add_filter(*name, endings));
        dialog.blocking_pick_file()?.into_path().ok()
    }

    /// Waits for the user, so the engine must not be held.
    pub fn save_file(&self, title: &str, suggested_name: &str) -> Option<PathBuf> {
        self.dialog(title).set_file_name(suggested_name).blocking_save_file()?.into_path().ok()
    }

    /// Waits for the user, so the engine must not be held.
    pub fn pick_folder(&self, title: &str) -> Option<PathBuf> {
        self.dialog(title).blocking_pick_folder()?.into_path().ok()
    }

    fn dialog(&self, title: &str) -> FileDialogBuilder<Wry> {
        let dialog = self.app().dialog().file().set_title(title);
        match self.app().get_webview_window("main") {
            Some(window) => dialog.set_parent(&window),
            None => dialog,
        }
    }
}
