use tauri::{LogicalPosition, LogicalSize, Manager, WebviewWindow};

use super::{MAIN, bring_forward, destroy};
use crate::shell::Shell;
use crate::webview;

/// Remembers the window's place, since locking replaces the window.
pub struct MainWindow {
    position: Option<LogicalPosition<f64>>,
    size: LogicalSize<f64>,
    maximised: bool,
}

/// An automatic lock must not push the new window in front of the user's work.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrival {
    InFront,
    Behind,
    Minimised,
}

impl Default for MainWindow {
    fn default() -> Self {
        Self { position: None, size: LogicalSize::new(1120.0, 740.0), maximised: false }
    }
}

impl MainWindow {
    pub fn open(&self, shell: &Shell, arrival: Arrival) -> tauri::Result<()> {
        let window = match shell.app().get_webview_window(MAIN) {
            Some(window) => window,
            None => self.build(shell, arrival)?,
        };
        match arrival {
            Arrival::InFront => bring_forward(&window),
            Arrival::Behind => window.show(),
            Arrival::Minimised => window.minimize().and_then(|()| window.show()),
        }
    }

    /// Returns how to bring it back as it was, if it was open.
    pub fn close(&mut self, shell: &Shell) -> tauri::Result<Option<Arrival>> {
        let Some(window) = shell.app().get_webview_window(MAIN) else { return Ok(None) };
        // Whatever goes wrong in measuring, the web view must go.
        let arrival = self.remember(&window).unwrap_or(Arrival::InFront);
        destroy(shell, MAIN)?;
        Ok(Some(arrival))
    }

    fn build(&self, shell: &Shell, arrival: Arrival) -> tauri::Result<WebviewWindow> {
        let builder = webview::builder(shell.app(), MAIN, "index.html")
            .inner_size(self.size.width, self.size.height)
            .min_inner_size(800.0, 560.0)
            .maximized(self.maximised)
            .focused(arrival != Arrival::Behind)
            .visible(false);
        match self.position {
            Some(position) => builder.position(position.x, position.y),
            None => builder.center().prevent_overflow(),
        }
        .build()
    }

    fn remember(&mut self, window: &WebviewWindow) -> tauri::Result<Arrival> {
        if window.is_minimized()? {
            return Ok(Arrival::Minimised);
        }
        self.maximised = window.is_maximized()?;
        if !self.maximised {
            let scale = window.scale_factor()?;
            self.size = window.inner_size()?.to_logical(scale);
            self.position = Some(window.outer_position()?.to_logical(scale));
        }
        Ok(if window.is_focused()? { Arrival::InFront } else { Arrival::Behind })
    }
}
