//! Import, export and health. Paths come from the system's dialogs or a drop, never from a web view.

mod export;
mod health;
mod import;

use serde::Serialize;
use sparekey_engine::{
    health::HealthReport,
    transfer::{ExportFormat, ExportPlan, ImportOutcome, ImportPreview, UndoOutcome},
    vault::Id,
};

pub use self::import::on_window_event;
use self::{export::*, health::*, import::*};
use crate::shell::{Secret, Shell};

const PROGRESS_STEPS: usize = 50;

calls! {
    transfer;
    choose_file() -> Option<String>;
    take_dropped_file() -> Option<String>;
    choose_key_file() -> Option<String>;
    preview(settings: ImportSettings, password: Option<Secret>) -> ImportPreview;
    forget_file() -> ();
    import() -> ImportOutcome;
    last_import() -> Option<ImportOutcome>;
    undo_import() -> UndoOutcome;
    forget_import() -> ();
    exposed_file() -> Option<String>;
    delete_exposed_file() -> ();

    plan_export(format: ExportFormat) -> ExportPlan;
    export(format: ExportFormat, password: Secret, file_password: Option<Secret>) -> Option<String>;

    health() -> HealthReport;
    use_https(id: Id) -> ();
    breach_server() -> String;
    check_breaches(server: String) -> usize;
    stop_breach_check() -> ();
}

#[derive(Clone, Serialize)]
struct Progress {
    done: usize,
    total: usize,
}

/// Often enough for a bar to move smoothly, however long the work is.
fn report_progress(shell: &Shell, event: &str, done: usize, total: usize) {
    if done == total || done.is_multiple_of(total / PROGRESS_STEPS + 1) {
        shell.emit(event, Progress { done, total });
    }
}
