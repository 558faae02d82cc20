//! Every window is opened and destroyed on one thread, in the order asked for.
//!
//! A web view cannot wipe its strings, so locking destroys them all, and their processes with them.

mod frame;
mod main_window;

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use sparekey_platform::{hardening, memory};
use tauri::Manager;

#[cfg(target_os = "linux")]
pub(super) use self::frame::with_frame;
pub(super) use self::frame::{bring_forward, destroy};
use self::main_window::{Arrival, MainWindow};
use super::preferences::Preferences;
use super::{browser, in_background, locking, quick, quit, tray};
use crate::shell::Shell;

pub const MAIN: &str = "main";
pub const QUICK: &str = "quick";

/// Tidying waits for this much quiet, so that it does not compete with what the user asked for.
const QUIET: Duration = Duration::from_secs(1);
/// At login, and when a panel restarts, the tray can be this late.
const TRAY_GRACE: Duration = Duration::from_secs(3);

pub enum Order {
    OpenMain,
    CloseMain,
    ShowQuick,
    /// Quick access, to unlock or to answer a question. It goes again once that is done.
    ShowForBrowser,
    /// Brings quick access back to the front, if it is still shown.
    RaiseQuick,
    HideQuick,
    QuestionSettled,
    /// Loads the web engine once, so that the first hotkey is as fast as later ones.
    WarmUp,
    Locked,
    Unlocked,
    CheckTray,
    /// Answers once the orders before it are carried out.
    Report(Sender<()>),
}

struct Orders(Sender<Order>);

pub(super) fn start(shell: &Shell) {
    let (sender, orders) = mpsc::channel();
    shell.app().manage(Orders(sender));
    in_background(shell, move |shell| serve(shell, &orders));
}

pub fn order(shell: &Shell, order: Order) {
    // The thread lasts as long as the program.
    let _ = shell.app().state::<Orders>().0.send(order);
}

/// Not for the main thread, which the orders need.
pub fn wait_until_settled(shell: &Shell) {
    let (done, settled) = mpsc::channel();
    order(shell, Order::Report(done));
    let _ = settled.recv();
}

fn serve(shell: &Shell, orders: &Receiver<Order>) {
    type Chore = fn(&Shell, &mut MainWindow) -> tauri::Result<()>;
    let chores: [(Duration, Chore); 2] = [(QUIET, tidy), (TRAY_GRACE, keep_reachable)];
    let mut main = MainWindow::default();
    let mut chores_left = chores.as_slice();
    loop {
        let pause = chores_left.first().map_or(Duration::MAX, |(pause, _)| *pause);
        let outcome = match orders.recv_timeout(pause) {
            Ok(order) => {
                chores_left = &chores;
                carry_out(shell, &mut main, order)
            }
            Err(RecvTimeoutError::Timeout) => {
                chores_left.split_off_first().map_or(Ok(()), |(_, chore)| chore(shell, &mut main))
            }
            Err(RecvTimeoutError::Disconnected) => return,
        };
        if let Err(error) = outcome {
            eprintln!("Sparekey could not change its windows: {error}");
        }
    }
}

fn carry_out(shell: &Shell, main: &mut MainWindow, order: Order) -> tauri::Result<()> {
    match order {
        // Just after waking. Locking queues its own order, and this one goes behind it.
        Order::OpenMain | Order::ShowQuick if locking::is_overdue(shell) => {
            locking::lock(shell);
            self::order(shell, order);
            Ok(())
        }
        Order::OpenMain => main.open(shell, Arrival::InFront),
        Order::CloseMain if Preferences::of(shell).close_to_tray && tray::is_visible(shell) => {
            main.close(shell).map(drop)
        }
        Order::CloseMain => {
            quit(shell);
            Ok(())
        }
        Order::ShowQuick => quick::show_for_user(shell),
        Order::ShowForBrowser => quick::show_for_browser(shell),
        Order::RaiseQuick if quick::is_shown(shell) => quick::show(shell),
        Order::HideQuick => {
            browser::questions::dismiss_all(shell);
            quick::hide(shell)
        }
        Order::Unlocked | Order::QuestionSettled => quick::hide_if_browser_is_served(shell),
        Order::WarmUp => quick::load(shell).map(drop),
        Order::Locked => {
            let quick_gone = quick::close(shell);
            let as_it_was = main.close(shell)?;
            shell.app().run_on_main_thread(hardening::wipe_stack)?;
            as_it_was.map_or(Ok(()), |arrival| main.open(shell, arrival))?;
            quick_gone
        }
        Order::RaiseQuick | Order::CheckTray => Ok(()),
        Order::Report(done) => {
            let _ = done.send(());
            Ok(())
        }
    }
}

/// Unlocked, quick access waits ready but hidden. Locked, nothing is kept that can be given back.
fn tidy(shell: &Shell, _: &mut MainWindow) -> tauri::Result<()> {
    if locking::is_unlocked(shell) {
        return quick::load(shell).map(drop);
    }
    if !quick::is_shown(shell) {
        quick::close(shell)?;
    }
    shell.app().run_on_main_thread(hardening::wipe_stack)?;
    if shell.app().webview_windows().is_empty() {
        memory::give_back();
    }
    Ok(())
}

fn keep_reachable(shell: &Shell, main: &mut MainWindow) -> tauri::Result<()> {
    let is_open = shell.app().get_webview_window(MAIN).is_some();
    if is_open || quick::is_shown(shell) || tray::is_visible(shell) {
        return Ok(());
    }
    main.open(shell, Arrival::Minimised)
}
