//! What Tauri's own window calls leave undone.

use std::time::Duration;

use tauri::{Manager, WebviewWindow};

use crate::shell::Shell;

/// Returns once the window is gone and its label is free again.
pub fn destroy(shell: &Shell, label: &str) -> tauri::Result<()> {
    let find = || shell.app().get_webview_window(label);
    find().map_or(Ok(()), |window| window.destroy())?;
    while find().is_some() {
        std::thread::sleep(Duration::from_millis(2));
    }
    Ok(())
}

/// X11 window managers give focus only to a request that is newer than the user's last key.
#[cfg(target_os = "linux")]
pub fn bring_forward(window: &WebviewWindow) -> tauri::Result<()> {
    use gtk::prelude::{Cast, GtkWindowExt, WidgetExt};

    with_frame(window, |frame| {
        frame.realize();
        let surface = frame.window().and_then(|surface| surface.downcast().ok());
        let now = surface.map_or(0, |surface: gdkx11::X11Window| {
            let now = gdkx11::x11_get_server_time(&surface);
            surface.set_user_time(now);
            now
        });
        frame.show_all();
        frame.deiconify();
        frame.present_with_time(now);
    })
}

#[cfg(target_os = "linux")]
pub fn with_frame(
    window: &WebviewWindow,
    work: impl FnOnce(gtk::ApplicationWindow) + Send + 'static,
) -> tauri::Result<()> {
    let target = window.clone();
    window.run_on_main_thread(move || {
        // It may have closed meanwhile.
        if let Ok(frame) = target.gtk_window() {
            work(frame);
        }
    })
}

#[cfg(not(target_os = "linux"))]
pub fn bring_forward(window: &WebviewWindow) -> tauri::Result<()> {
    window.show()?;
    window.unminimize()?;
    window.set_focus()
}
