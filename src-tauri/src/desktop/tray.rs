use sparekey_engine::vault::generator::PasswordRecipe;
use sparekey_platform::{notice, tray_host};
use tauri::image::Image;
use tauri::menu::{MenuBuilder, MenuItem, MenuItemBuilder};
use tauri::tray::{MouseButton, MouseButtonState, TrayIcon, TrayIconBuilder, TrayIconEvent};
use tauri::{Manager, Wry, include_image};

use super::windows::{self, Order};
use super::{copy, in_background, lock, quit};
use crate::shell::{Result, Shell};

const LOCKED: (Image, &str) = (include_image!("icons/tray-locked.png"), "Sparekey is locked");
const UNLOCKED: (Image, &str) = (include_image!("icons/tray-unlocked.png"), "Sparekey is unlocked");

struct Tray {
    icon: TrayIcon,
    lock: MenuItem<Wry>,
}

pub(super) fn start(shell: &Shell) {
    // Without an icon the main window stays open, so the app is complete.
    if let Ok(tray) = build(shell) {
        shell.app().manage(tray);
    }
    in_background(shell, |shell| tray_host::watch(&|| windows::order(shell, Order::CheckTray)));
}

pub fn is_visible(shell: &Shell) -> bool {
    shell.app().try_state::<Tray>().is_some() && tray_host::is_present()
}

pub(super) fn show_status(shell: &Shell, unlocked: bool) {
    let app = shell.app().clone();
    // This fails only once the program is ending.
    let _ = shell.app().run_on_main_thread(move || {
        let Some(tray) = app.try_state::<Tray>() else { return };
        let (image, words) = if unlocked { UNLOCKED } else { LOCKED };
        let _ = tray.lock.set_enabled(unlocked);
        let _ = tray.icon.set_icon(Some(image));
        let _ = tray.icon.set_tooltip(Some(words));
    });
}

fn build(shell: &Shell) -> tauri::Result<Tray> {
    let app = shell.app();
    let lock = MenuItemBuilder::with_id("lock", "Lock").enabled(false).build(app)?;
    let menu = MenuBuilder::new(app)
        .text("quick", "Quick access")
        .text("open", "Open Sparekey")
        .separator()
        .text("generate", "Generate a password")
        .item(&lock)
        .separator()
        .text("quit", "Quit")
        .build()?;
    let (image, words) = LOCKED;
    let icon = TrayIconBuilder::with_id("sparekey").icon(image).tooltip(words).menu(&menu);
    // Panels list the icon by its title; macOS would print it in the menu bar.
    let icon = if cfg!(target_os = "linux") { icon.title("Sparekey") } else { icon };
    let icon = icon
        .show_menu_on_left_click(false)
        .on_menu_event(|app, event| {
            in_background(&Shell::of(app), move |shell| choose(shell, event.id().as_ref()));
        })
        .on_tray_icon_event(|tray, event| {
            if let TrayIconEvent::Click {
                button: MouseButton::Left,
                button_state: MouseButtonState::Up,
                ..
            } = event
            {
                windows::order(&Shell::of(tray.app_handle()), Order::ShowQuick);
            }
        })
        .build(app)?;
    Ok(Tray { icon, lock })
}

fn choose(shell: &Shell, entry: &str) {
    match entry {
        "quick" => windows::order(shell, Order::ShowQuick),
        "open" => windows::order(shell, Order::OpenMain),
        "generate" => {
            let (title, text) = match copy_new_password(shell) {
                Ok(()) => {
                    ("New password copied", "It is not saved: paste it into an item too.".into())
                }
                Err(error) => ("No password was copied", error.to_string()),
            };
            notice::show(title.to_owned(), text, None);
        }
        "lock" => lock(shell),
        "quit" => quit(shell),
        _ => {}
    }
}

fn copy_new_password(shell: &Shell) -> Result<()> {
    let generated = PasswordRecipe::default().generate()?;
    copy(shell, &generated.text).map(drop)
}
