//! Printing through CUPS. The PDF travels on a pipe, so the app writes it to no file.

use std::io::Write;
use std::process::{Command, Stdio};

use super::KitError;

/// The names of the system's printers, the default one first; at least one.
pub fn list() -> Result<Vec<String>, KitError> {
    let status = |option: &str| {
        let output = Command::new("lpstat").arg(option).output().ok()?;
        Some(String::from_utf8_lossy(&output.stdout).into_owned())
    };
    let mut names: Vec<_> = status("-e").unwrap_or_default().lines().map(str::to_owned).collect();
    // The sentence is translated, but it always ends with the name.
    let default = status("-d").unwrap_or_default();
    names.sort_by_key(|name| default.split_whitespace().last() != Some(name));
    if names.is_empty() { Err(KitError::NoPrinter) } else { Ok(names) }
}

pub fn print(printer: &str, pdf: &[u8]) -> Result<(), KitError> {
    let failed = |error: std::io::Error| KitError::PrintFailed(error.to_string());
    // One-sided, or two trustees' shares would end up on the same piece of paper.
    let mut job = Command::new("lp")
        .args(["-d", printer, "-t", "Sparekey", "-o", "sides=one-sided", "-o", "number-up=1"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(|_| KitError::NoPrinter)?;
    let sent = job.stdin.take().map_or(Ok(()), |mut pipe| pipe.write_all(pdf));
    let output = job.wait_with_output().map_err(failed)?;
    if !output.status.success() {
        return Err(KitError::PrintFailed(String::from_utf8_lossy(&output.stderr).trim().into()));
    }
    sent.map_err(failed)
}
