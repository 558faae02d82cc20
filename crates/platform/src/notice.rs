//! Desktop notices.

/// A button on a notice, and what pressing it does.
pub struct Action {
    pub label: &'static str,
    pub run: Box<dyn FnOnce() + Send>,
}

/// Returns at once. A desktop with no notices shows nothing, so say what matters in the window too.
/// The button appears only on Linux.
pub fn show(title: String, text: String, action: Option<Action>) {
    std::thread::spawn(move || show_and_wait(&title, &text, action).ok());
}

#[cfg(target_os = "linux")]
fn show_and_wait(title: &str, text: &str, action: Option<Action>) -> zbus::Result<()> {
    use std::collections::HashMap;

    use zbus::{
        blocking::{Connection, Proxy},
        zvariant::Value,
    };

    const SERVICE: &str = "org.freedesktop.Notifications";
    const ACTION: &str = "act";
    const NORMAL: u8 = 1;
    const CRITICAL: u8 = 2;

    let bus = Connection::session()?;
    let notices = Proxy::new(&bus, SERVICE, "/org/freedesktop/Notifications", SERVICE)?;
    let signals = notices.receive_all_signals()?;
    // The text may be read as markup, and may hold names that a user typed.
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let buttons: Vec<&str> = action.iter().flat_map(|action| [ACTION, action.label]).collect();
    // A critical notice stays until it is answered.
    let urgency = if action.is_some() { CRITICAL } else { NORMAL };
    let hints = HashMap::from([("urgency", Value::U8(urgency))]);
    let notice = ("Sparekey", 0_u32, "sparekey", title, text, buttons, hints, -1_i32);
    let id: u32 = notices.call("Notify", &notice)?;

    let Some(action) = action else { return Ok(()) };
    for signal in signals {
        let body = signal.body();
        match signal.header().member().map(|name| name.as_str()) {
            Some("ActionInvoked") if body.deserialize::<(u32, &str)>()? == (id, ACTION) => {
                (action.run)();
                break;
            }
            Some("NotificationClosed") if body.deserialize::<(u32, u32)>()?.0 == id => break,
            _ => {}
        }
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn show_and_wait(title: &str, text: &str, _: Option<Action>) -> notify_rust::error::Result<()> {
    notify_rust::Notification::new().appname("Sparekey").summary(title).body(text).show().map(drop)
}
