//! Whether the desktop shows tray icons. Stock GNOME does not, and a panel can crash.

#[cfg(target_os = "linux")]
use zbus::blocking::{Connection, Proxy, fdo::DBusProxy};

#[cfg(target_os = "linux")]
const WATCHER: &str = "org.kde.StatusNotifierWatcher";

/// Asks afresh each time.
pub fn is_present() -> bool {
    #[cfg(target_os = "linux")]
    return Connection::session()
        .and_then(|bus| {
            Proxy::new(&bus, WATCHER, "/StatusNotifierWatcher", WATCHER)?
                .get_property("IsStatusNotifierHostRegistered")
        })
        .unwrap_or(false);
    #[cfg(not(target_os = "linux"))]
    return true;
}

/// Blocks, calling `on_change` whenever a tray starts or ends. Returns if that cannot happen.
pub fn watch(on_change: &dyn Fn()) {
    #[cfg(target_os = "linux")]
    if let Ok(changes) = Connection::session()
        .and_then(|bus| DBusProxy::new(&bus)?.receive_name_owner_changed_with_args(&[(0, WATCHER)]))
    {
        changes.for_each(|_| on_change());
    }
    #[cfg(not(target_os = "linux"))]
    let _ = on_change;
}
