//! What Sparekey needs from the operating system, behind small interfaces.

pub mod autostart;
pub mod browser;
pub mod clipboard;
#[cfg(target_os = "linux")]
pub mod graphics;
pub mod hardening;
pub mod hotkey;
#[cfg(unix)]
pub mod instance;
pub mod keychain;
pub mod local_socket;
pub mod memory;
pub mod notice;
pub mod passkey_browser;
pub mod passkey_native;
pub mod presence;
pub mod tray_host;
pub mod typing;
pub mod uptime;

/// Whether the desktop is Wayland, where programs may neither grab keys nor see other windows.
#[cfg(target_os = "linux")]
fn on_wayland() -> bool {
    std::env::var_os("WAYLAND_DISPLAY").is_some_and(|name| !name.is_empty())
}
