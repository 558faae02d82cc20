//! Hears that the user has left: the computer is going to sleep, or the screen has locked.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Absence {
    Sleep,
    ScreenLock,
}

/// Whether [`watch`] hears anything on this system.
pub const IS_SUPPORTED: bool = cfg!(target_os = "linux");

/// Calls `on_absence` from background threads. Sleep is held back until it returns, for as long as
/// the system allows, so that keys are gone before memory is written to disk.
pub fn watch(on_absence: impl Fn(Absence) + Clone + Send + 'static) {
    #[cfg(target_os = "linux")]
    for listen in [linux::listen_to_logind, linux::listen_to_screen_savers] {
        let on_absence = on_absence.clone();
        // Without that bus there is nothing to hear.
        std::thread::spawn(move || listen(&on_absence));
    }
    #[cfg(not(target_os = "linux"))]
    drop(on_absence);
}

#[cfg(target_os = "linux")]
mod linux {
    use std::collections::HashMap;

    use zbus::blocking::fdo::DBusProxy;
    use zbus::blocking::{Connection, MessageIterator, Proxy};
    use zbus::zvariant::{OwnedFd, OwnedObjectPath, OwnedValue};
    use zbus::{MatchRule, Message};

    use super::Absence;

    const LOGIND: &str = "org.freedesktop.login1";
    const MANAGER: &str = "org.freedesktop.login1.Manager";
    const SCREEN_SAVERS: [&str; 5] = ["freedesktop", "gnome", "cinnamon", "mate", "xfce"];

    pub fn listen_to_logind(on_absence: &dyn Fn(Absence)) -> zbus::Result<()> {
        let bus = Connection::system()?;
        let manager = Proxy::new(&bus, LOGIND, "/org/freedesktop/login1", MANAGER)?;
        // If our own session is unknown, any session's lock counts.
        let session = manager
            .call::<_, _, OwnedObjectPath>("GetSession", &("auto",))
            .map(|path| format!(",path='{}'", path.as_str()))
            .unwrap_or_default();
        let rules = [
            format!("interface='{MANAGER}',member='PrepareForSleep'"),
            format!("interface='{LOGIND}.Session',member='Lock'{session}"),
            format!("member='PropertiesChanged',arg0='{LOGIND}.Session'{session}"),
        ];
        let messages = subscribe(&bus, rules.map(|rule| format!("sender='{LOGIND}',{rule}")))?;
        let delay_sleep = || {
            let request = ("sleep", "Sparekey", "Locking the vault", "delay");
            manager.call::<_, _, OwnedFd>("Inhibit", &request).ok()
        };
        let mut delay = delay_sleep();
        for message in messages {
            match message.header().member().map(|member| member.as_str()) {
                Some("PrepareForSleep") if says_true(&message) => {
                    on_absence(Absence::Sleep);
                    drop(delay.take());
                }
                Some("PrepareForSleep") => delay = delay_sleep(),
                Some("Lock") => on_absence(Absence::ScreenLock),
                Some("PropertiesChanged") if sets_locked_hint(&message) => {
                    on_absence(Absence::ScreenLock);
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn listen_to_screen_savers(on_absence: &dyn Fn(Absence)) -> zbus::Result<()> {
        let rules = SCREEN_SAVERS
            .map(|desktop| format!("interface='org.{desktop}.ScreenSaver',member='ActiveChanged'"));
        subscribe(&Connection::session()?, rules)?
            .filter(|message| message.header().member().is_some_and(|name| name == "ActiveChanged"))
            .filter(says_true)
            .for_each(|_| on_absence(Absence::ScreenLock));
        Ok(())
    }

    fn subscribe<const N: usize>(
        bus: &Connection,
        rules: [String; N],
    ) -> zbus::Result<impl Iterator<Item = Message> + use<N>> {
        let messages = MessageIterator::from(bus);
        let daemon = DBusProxy::new(bus)?;
        for rule in rules {
            daemon
                .add_match_rule(MatchRule::try_from(format!("type='signal',{rule}").as_str())?)?;
        }
        Ok(messages.map_while(Result::ok))
    }

    fn says_true(message: &Message) -> bool {
        message.body().deserialize().unwrap_or(false)
    }

    fn sets_locked_hint(message: &Message) -> bool {
        type Changes = (String, HashMap<String, OwnedValue>, Vec<String>);
        message.body().deserialize().is_ok_and(|(_, changed, _): Changes| {
            changed.get("LockedHint").is_some_and(|hint| hint.downcast_ref() == Ok(true))
        })
    }
}
