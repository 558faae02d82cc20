//! Typing through XTEST, with the check of focus and the key press made one step.

use std::time::Duration;

use x11rb::connection::Connection;
use x11rb::errors::{ConnectionError, ReplyError};
use x11rb::protocol::Event;
use x11rb::protocol::xkb::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ChangeWindowAttributesAux, ClientMessageEvent, ConnectionExt as _, EventMask,
    KEY_PRESS_EVENT, KEY_RELEASE_EVENT, Keycode, Keysym, ModMask,
};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

use super::keymap::{Keymap, Stroke, keysym_of};
use super::{PATIENCE, TypingError, wait_for};

type Result<T> = std::result::Result<T, TypingError>;

/// How long a program that answers no ping gets to read its keys.
const CATCH_UP: Duration = Duration::from_secs(1);
/// Window managers obey a request for focus that says it comes from a pager.
const FROM_PAGER: u32 = 2;

#[derive(Debug, Clone)]
pub struct Window {
    /// The program's own window, as the window manager knows it.
    client: u32,
    /// The child of the root that holds it.
    frame: u32,
}

pub fn focused() -> Result<Window> {
    let desktop = Desktop::connect()?;
    let frame = desktop.focused_frame()?.ok_or(TypingError::NoWindow)?;
    let name = desktop.atom("_NET_ACTIVE_WINDOW")?;
    let active = desktop.display.get_property(false, desktop.root, name, AtomEnum::WINDOW, 0, 1)?;
    match active.reply()?.value32().and_then(|mut windows| windows.next()) {
        Some(NONE) => Err(TypingError::NoWindow),
        client => Ok(Window { client: client.unwrap_or(frame), frame }),
    }
}

struct Desktop {
    display: RustConnection,
    root: u32,
}

impl Desktop {
    fn connect() -> Result<Self> {
        if crate::on_wayland() {
            return Err(TypingError::Unavailable);
        }
        let (display, screen) = x11rb::connect(None).map_err(|_| TypingError::Unavailable)?;
        display.xkb_use_extension(1, 0)?.reply()?;
        let root = display.setup().roots[screen].root;
        Ok(Self { display, root })
    }

    fn atom(&self, name: &str) -> Result<Atom> {
        Ok(self.display.intern_atom(false, name.as_bytes())?.reply()?.atom)
    }

    fn focused_frame(&self) -> Result<Option<u32>> {
        let mut window = self.display.get_input_focus()?.reply()?.focus;
        // The root, the two values that stand for no window, and a closed window have no parent.
        while let Ok(tree) = self.display.query_tree(window)?.reply() {
            if tree.parent == self.root {
                return Ok(Some(window));
            }
            window = tree.parent;
        }
        Ok(None)
    }

    fn state(&self) -> Result<xkb::GetStateReply> {
        Ok(self.display.xkb_get_state(xkb::ID::USE_CORE_KBD.into())?.reply()?)
    }

    fn no_key_is_down(&self) -> Result<bool> {
        Ok(self.display.query_keymap()?.reply()?.keys == [0; 32])
    }

    fn set_caps_lock(&self, on: bool) -> Result<()> {
        let (keyboard, none) = (xkb::ID::USE_CORE_KBD.into(), ModMask::default());
        let (caps, group) = (ModMask::LOCK, xkb::Group::M1);
        let locks = if on { caps } else { none };
        self.display.xkb_latch_lock_state(keyboard, caps, locks, false, group, none, false, 0)?;
        Ok(())
    }
}

/// Dropping it puts Caps Lock and the layout back as they were.
pub struct Keyboard {
    desktop: Desktop,
    target: Window,
    keymap: Keymap,
    /// What the first unused keycodes currently make.
    lent: Vec<Keysym>,
    caps_lock_was_on: bool,
}

impl Keyboard {
    pub fn aim_at(target: &Window) -> Result<Self> {
        let desktop = Desktop::connect()?;
        let request = [FROM_PAGER, CURRENT_TIME, 0, 0, 0];
        let activate = ClientMessageEvent::new(
            32,
            target.client,
            desktop.atom("_NET_ACTIVE_WINDOW")?,
            request,
        );
        let manager = EventMask::SUBSTRUCTURE_REDIRECT | EventMask::SUBSTRUCTURE_NOTIFY;
        desktop.display.send_event(false, desktop.root, manager, activate)?;
        if !wait_for(PATIENCE, || Ok(desktop.focused_frame()? == Some(target.frame)))? {
            return Err(TypingError::FocusMoved);
        }
        let state = desktop.state()?;
        let keymap = Keymap::read(&desktop.display, state.group)?;
        let caps_lock_was_on = state.locked_mods.contains(ModMask::LOCK);
        desktop.set_caps_lock(false)?;
        Ok(Self { desktop, target: target.clone(), keymap, lent: Vec::new(), caps_lock_was_on })
    }

    /// `upcoming` is the rest of the text.
    pub fn press(&mut self, character: char, upcoming: &[char]) -> Result<()> {
        // With Ctrl still down from the shortcut, letters would be commands.
        if !wait_for(PATIENCE, || self.desktop.no_key_is_down())? {
            return Err(TypingError::KeyHeld);
        }
        let stroke = self.stroke_for(character, upcoming)?;
        // No other program can move the focus while the server is held.
        self.desktop.display.grab_server()?;
        let outcome = self.strike_if_focused(&stroke);
        self.desktop.display.ungrab_server()?.check()?;
        outcome
    }

    fn strike_if_focused(&self, stroke: &[Keycode]) -> Result<()> {
        if self.desktop.focused_frame()? != Some(self.target.frame) {
            return Err(TypingError::FocusMoved);
        }
        let keys = stroke.iter().copied();
        let presses = keys.clone().map(|key| (KEY_PRESS_EVENT, key));
        for (event, key) in presses.chain(keys.rev().map(|key| (KEY_RELEASE_EVENT, key))) {
            self.desktop.display.xtest_fake_input(event, key, CURRENT_TIME, NONE, 0, 0, 0)?;
        }
        Ok(())
    }

    fn stroke_for(&mut self, character: char, upcoming: &[char]) -> Result<Stroke> {
        let keysym = keysym_of(character);
        if let Some(stroke) = self.keymap.strokes.get(&keysym) {
            return Ok(stroke.clone());
        }
        if !self.lent.contains(&keysym) {
            let mut missing = vec![keysym];
            for keysym in upcoming.iter().copied().map(keysym_of) {
                if !self.keymap.strokes.contains_key(&keysym) && !missing.contains(&keysym) {
                    missing.push(keysym);
                }
            }
            missing.truncate(self.keymap.unused.len());
            self.lend_keys(missing)?;
        }
        let mut lent = self.lent.iter().zip(&self.keymap.unused);
        let (_, &keycode) =
            lent.find(|(lent, _)| **lent == keysym).ok_or(TypingError::Unavailable)?;
        Ok(vec![keycode])
    }

    fn lend_keys(&mut self, keysyms: Vec<Keysym>) -> Result<()> {
        if self.lent == keysyms {
            return Ok(());
        }
        if !self.lent.is_empty() {
            self.let_target_catch_up()?;
        }
        self.lent = keysyms;
        self.keymap.lend(&self.desktop.display, &self.lent)
    }

    /// A program looks a key up when it gets to the event, so the key must keep its meaning until
    /// then. Its answer to a ping comes after everything sent earlier.
    fn let_target_catch_up(&self) -> Result<()> {
        let Desktop { display, root } = &self.desktop;
        let (client, ping) = (self.target.client, self.desktop.atom("_NET_WM_PING")?);
        let protocols = self.desktop.atom("WM_PROTOCOLS")?;
        let request = [ping, CURRENT_TIME, client, 0, 0];
        let answers = ChangeWindowAttributesAux::new().event_mask(EventMask::SUBSTRUCTURE_NOTIFY);
        display.change_window_attributes(*root, &answers)?;
        let message = ClientMessageEvent::new(32, client, protocols, request);
        display.send_event(false, client, EventMask::NO_EVENT, message)?;
        display.flush()?;
        let listed = display.get_property(false, client, protocols, AtomEnum::ATOM, 0, 32)?.reply();
        let will_answer =
            listed.is_ok_and(|list| list.value32().into_iter().flatten().any(|atom| atom == ping));
        wait_for(if will_answer { 4 * PATIENCE } else { CATCH_UP }, || {
            while let Some(event) = display.poll_for_event()? {
                if matches!(event, Event::ClientMessage(answer) if answer.data.as_data32()[..3] == request[..3])
                {
                    return Ok(true);
                }
            }
            Ok(false)
        })?;
        Ok(())
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        // These fail only when the display is gone.
        let _ = self.lend_keys(Vec::new());
        let _ = self.desktop.set_caps_lock(self.caps_lock_was_on);
        let _ = self.desktop.display.sync();
    }
}

impl From<ConnectionError> for TypingError {
    fn from(_: ConnectionError) -> Self {
        Self::Unavailable
    }
}

impl From<ReplyError> for TypingError {
    fn from(_: ReplyError) -> Self {
        Self::Unavailable
    }
}
