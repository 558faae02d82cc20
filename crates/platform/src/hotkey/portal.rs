//! The desktop portal's `GlobalShortcuts` interface.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use zbus::blocking::{Connection, Proxy, connection};
use zbus::zvariant::{DynamicType, OwnedObjectPath, OwnedValue, Value};

use super::shortcut::{Key, Modifier};
use super::{Hotkey, HotkeyError, Shortcut};

const SERVICE: &str = "org.freedesktop.portal.Desktop";
const PATH: &str = "/org/freedesktop/portal/desktop";
const SHORTCUTS: &str = "org.freedesktop.portal.GlobalShortcuts";
const SHORTCUT_ID: &str = "quick-access";
/// Bounds how long a portal that hangs can delay start-up. The user's consent is not timed.
const CALL_LIMIT: Duration = Duration::from_secs(5);

type Options<'a> = HashMap<&'a str, Value<'a>>;

pub struct Portal {
    bus: Connection,
    session: Mutex<Option<OwnedObjectPath>>,
    tokens: AtomicU32,
}

impl Portal {
    pub fn connect(app_id: &str) -> zbus::Result<Self> {
        let bus = connection::Builder::session()?.method_timeout(CALL_LIMIT).build()?;
        // Newer portals want a name for programs outside a sandbox; older ones lack the interface.
        let registry = Some("org.freedesktop.host.portal.Registry");
        let _ =
            bus.call_method(Some(SERVICE), PATH, registry, "Register", &(app_id, Options::new()));
        let portal = Self { bus, session: Mutex::default(), tokens: AtomicU32::new(0) };
        // The portal remembers who we are from this first request.
        portal.close(&portal.create_session()?);
        Ok(portal)
    }

    fn token(&self) -> String {
        format!("sparekey{}", self.tokens.fetch_add(1, Ordering::Relaxed))
    }

    /// Where the portal will put the request or session that we name `token`.
    fn path_for(&self, kind: &str, token: &str) -> zbus::Result<OwnedObjectPath> {
        let name = self.bus.unique_name().ok_or(zbus::Error::MissingField)?;
        let sender = name.trim_start_matches(':').replace('.', "_");
        Ok(format!("{PATH}/{kind}/{sender}/{token}").try_into()?)
    }

    fn request(
        &self,
        method: &str,
        token: &str,
        arguments: &(impl serde::Serialize + DynamicType),
    ) -> zbus::Result<()> {
        let path = self.path_for("request", token)?;
        let request = Proxy::new(&self.bus, SERVICE, path, "org.freedesktop.portal.Request")?;
        let mut responses = request.receive_signal("Response")?;
        self.bus.call_method(Some(SERVICE), PATH, Some(SHORTCUTS), method, arguments)?;
        let response = responses.next().ok_or(zbus::Error::InvalidReply)?;
        match response.body().deserialize::<(u32, HashMap<String, OwnedValue>)>()? {
            (0, _) => Ok(()),
            _ => Err(zbus::Error::Failure("declined".to_owned())),
        }
    }

    fn create_session(&self) -> zbus::Result<OwnedObjectPath> {
        let token = self.token();
        let options = Options::from([
            ("handle_token", token.as_str().into()),
            ("session_handle_token", token.as_str().into()),
        ]);
        self.request("CreateSession", &token, &(options,))?;
        self.path_for("session", &token)
    }

    /// A session binds only once, so each shortcut gets its own.
    fn session_with(&self, shortcut: &Shortcut) -> zbus::Result<OwnedObjectPath> {
        let (session, token) = (self.create_session()?, self.token());
        let details = Options::from([
            ("description", "Open Sparekey's quick access".into()),
            ("preferred_trigger", trigger(shortcut).into()),
        ]);
        let options = Options::from([("handle_token", token.as_str().into())]);
        let arguments = (&session, vec![(SHORTCUT_ID, details)], "", options);
        self.request("BindShortcuts", &token, &arguments).inspect_err(|_| self.close(&session))?;
        Ok(session)
    }

    fn close(&self, session: &OwnedObjectPath) {
        // The desktop may have closed it already.
        let interface = Some("org.freedesktop.portal.Session");
        let _ = self.bus.call_method(Some(SERVICE), session, interface, "Close", &());
    }
}

impl Hotkey for Portal {
    fn bind(&self, shortcut: Option<&Shortcut>) -> Result<(), HotkeyError> {
        let new = shortcut.map(|shortcut| self.session_with(shortcut)).transpose();
        let new = new.map_err(|_| HotkeyError::Unavailable)?;
        let mut session = self.session.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(old) = std::mem::replace(&mut *session, new) {
            self.close(&old);
        }
        Ok(())
    }

    fn listen(&self, on_press: &dyn Fn()) {
        let Ok(portal) = Proxy::new(&self.bus, SERVICE, PATH, SHORTCUTS) else { return };
        for _ in
            portal.receive_signal_with_args("Activated", &[(1, SHORTCUT_ID)]).into_iter().flatten()
        {
            on_press();
        }
    }

    fn is_managed_by_desktop(&self) -> bool {
        true
    }
}

/// The notation of the freedesktop.org shortcuts specification.
fn trigger(shortcut: &Shortcut) -> String {
    let modifiers = shortcut.modifiers.iter().map(|modifier| match modifier {
        Modifier::Ctrl => "CTRL+",
        Modifier::Alt => "ALT+",
        Modifier::Shift => "SHIFT+",
        Modifier::Super => "LOGO+",
    });
    let key = match shortcut.key {
        Key::Space => "space".to_owned(),
        Key::Character(character) => character.to_string(),
        Key::Function(number) => format!("F{number}"),
    };
    modifiers.collect::<String>() + &key
}
