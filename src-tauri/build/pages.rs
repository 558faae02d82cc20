//! Builds the interface from a copy of its sources, so that a bare checkout is enough and stays clean.

use std::{
    error::Error,
    fs, io,
    path::{Path, PathBuf},
    process::Command,
};

const LOCK_FILE: &str = "package-lock.json";
const SOURCES: &[&str] = &[
    ".npmrc",
    "icons/icon.svg",
    "package.json",
    LOCK_FILE,
    "ui/index.html",
    "ui/quick.html",
    "ui/src",
    "ui/svelte.config.js",
    "ui/tsconfig.json",
    "ui/vite.config.ts",
];

/// Returns the folder of built pages, which is inside `scratch`.
pub fn build(scratch: &Path) -> Result<PathBuf, Box<dyn Error>> {
    let project = scratch.join("interface");
    if project.join("ui").exists() {
        fs::remove_dir_all(project.join("ui"))?;
    }
    for source in SOURCES {
        println!("cargo:rerun-if-changed={source}");
        copy(Path::new(source), &project.join(source))
            .map_err(|cause| format!("Could not copy {source}: {cause}"))?;
    }
    let installed_from = project.join("node_modules/.installed-from");
    if fs::read(&installed_from).ok() != Some(fs::read(LOCK_FILE)?) {
        npm(
            &project,
            &["ci", "--include=dev", "--ignore-scripts", "--prefer-offline", "--no-audit"],
        )?;
        fs::copy(LOCK_FILE, installed_from)?;
    }
    npm(&project, &["run", "build"])?;
    Ok(project.join("ui/dist"))
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name))
        });
    }
    fs::create_dir_all(to.parent().unwrap_or(to))?;
    // Not `fs::copy`: a read-only source would give a copy that the next build cannot replace.
    fs::write(to, fs::read(from)?)
}

fn npm(project: &Path, arguments: &[&str]) -> Result<(), String> {
    let program = if cfg!(windows) { "npm.cmd" } else { "npm" };
    // Cargo reads a build script's standard output as instructions.
    let status =
        Command::new(program).args(arguments).current_dir(project).stdout(io::stderr()).status();
    let fault = match status {
        Ok(status) if status.success() => return Ok(()),
        Ok(_) => format!("`npm {}` failed, as shown above", arguments.join(" ")),
        Err(cause) => format!("npm did not start: {cause}"),
    };
    Err(format!("The interface was not built ({fault}). It needs Node 20.19 or later, with npm."))
}
