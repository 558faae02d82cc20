//! Starting at login. The system's own entry is the only record, since the user can remove it there.

use std::io;

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
pub enum AutostartError {
    #[error(
        "Starting at login could not be changed ({0}). Use your system's list of start-up programs instead."
    )]
    #[strum(serialize = "autostart_failed")]
    Failed(#[from] io::Error),
}

/// What the app is given when the system starts it.
pub const ARGUMENT: &str = "--background";

pub fn is_enabled() -> bool {
    system::is_enabled().unwrap_or(false)
}

pub fn set_enabled(enabled: bool) -> Result<(), AutostartError> {
    Ok(if enabled { system::enable() } else { system::disable() }?)
}

#[cfg(target_os = "linux")]
mod system {
    use std::path::PathBuf;
    use std::{env, fs, io};

    fn folder() -> io::Result<PathBuf> {
        Ok(dirs::config_dir().ok_or(io::ErrorKind::NotFound)?.join("autostart"))
    }

    fn entry() -> io::Result<PathBuf> {
        Ok(folder()?.join("sparekey.desktop"))
    }

    pub fn is_enabled() -> io::Result<bool> {
        let switched_off = ["Hidden=true", "X-GNOME-Autostart-enabled=false"];
        Ok(!fs::read_to_string(entry()?)?.lines().any(|line| switched_off.contains(&line)))
    }

    pub fn enable() -> io::Result<()> {
        let program = env::current_exe()?;
        let mut command = quote(&program.to_string_lossy());
        if let Some(home) = env::var_os("SPAREKEY_HOME").filter(|home| !home.is_empty()) {
            let setting = format!("SPAREKEY_HOME={}", std::path::absolute(home)?.display());
            command = format!("env {} {command}", quote(&setting));
        }
        fs::create_dir_all(folder()?)?;
        let head = "[Desktop Entry]\nType=Application\nName=Sparekey\nIcon=sparekey";
        fs::write(entry()?, format!("{head}\nExec={command} {}\n", super::ARGUMENT))
    }

    pub fn disable() -> io::Result<()> {
        match fs::remove_file(entry()?) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            outcome => outcome,
        }
    }

    /// A desktop entry is unescaped twice: as a value, then as a command line.
    fn quote(argument: &str) -> String {
        let escaped = argument.chars().map(|character| match character {
            '"' | '`' | '$' => format!(r"\\{character}"),
            '\\' => r"\\\\".to_owned(),
            '\n' => r"\n".to_owned(),
            '%' => "%%".to_owned(),
            _ => character.to_string(),
        });
        format!("\"{}\"", escaped.collect::<String>())
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use std::io;

    fn entry() -> io::Result<auto_launch::AutoLaunch> {
        let program = std::env::current_exe()?.display().to_string();
        auto_launch::AutoLaunchBuilder::new()
            .set_app_name("Sparekey")
            .set_app_path(&if cfg!(windows) { format!("\"{program}\"") } else { program })
            .set_use_launch_agent(true)
            .set_args(&[super::ARGUMENT])
            .build()
            .map_err(io::Error::other)
    }

    pub fn is_enabled() -> io::Result<bool> {
        entry()?.is_enabled().map_err(io::Error::other)
    }

    pub fn enable() -> io::Result<()> {
        entry()?.enable().map_err(io::Error::other)
    }

    pub fn disable() -> io::Result<()> {
        entry()?.disable().map_err(io::Error::other)
    }
}
