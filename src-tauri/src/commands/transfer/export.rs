use sparekey_engine::transfer::{ExportFormat, ExportPlan, ExportTarget};

use crate::shell::{Result, Secret, Shell};

pub fn plan_export(shell: &Shell, format: ExportFormat) -> Result<ExportPlan> {
    shell.engine().plan_export(format)
}

/// Gives the file's path, or `None` if the user chose no place for it.
pub fn export(
    shell: &Shell,
    format: ExportFormat,
    password: Secret,
    file_password: Option<Secret>,
) -> Result<Option<String>> {
    // Nobody should choose a place only to hear that the password was wrong.
    shell.engine().check_password(&password)?;
    let name = format!("Sparekey export.{}", format.extension());
    let Some(path) = shell.save_file("Save the export", &name) else { return Ok(None) };
    // The dialog has already asked about replacing a file.
    let target =
        ExportTarget { path: &path, format, password: file_password.as_ref(), replace: true };
    shell.engine().export(&password, &target)?;
    Ok(Some(path.display().to_string()))
}
