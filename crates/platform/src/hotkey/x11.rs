//! A passive key grab. The `global-hotkey` crate polls twenty times a second instead, which costs
//! up to 50 ms a press and keeps an idle program awake.

use std::sync::{Mutex, PoisonError};

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{ConnectionExt, GrabMode, Keycode, ModMask, Window};
use x11rb::rust_connection::RustConnection;

use super::shortcut::{Key, Modifier};
use super::{Hotkey, HotkeyError, Shortcut};

const KEYSYM_F1: u32 = 0xffbe;

pub struct Grab {
    display: RustConnection,
    root: Window,
    held: Mutex<Option<Chord>>,
}

#[derive(Clone, Copy, PartialEq)]
struct Chord {
    modifiers: ModMask,
    keycode: Keycode,
}

impl Grab {
    pub fn connect() -> Result<Self, HotkeyError> {
        let (display, screen) = x11rb::connect(None).map_err(unavailable)?;
        let root = display.setup().roots[screen].root;
        Ok(Self { display, root, held: Mutex::default() })
    }

    fn chord(&self, shortcut: &Shortcut) -> Result<Chord, HotkeyError> {
        let keysym = match shortcut.key {
            Key::Space => u32::from(' '),
            Key::Character(character) => u32::from(character),
            Key::Function(number) => KEYSYM_F1 + u32::from(number) - 1,
        };
        let (first, last) = (self.display.setup().min_keycode, self.display.setup().max_keycode);
        let request = self.display.get_keyboard_mapping(first, last - first + 1);
        let map = request.map_err(unavailable)?.reply().map_err(unavailable)?;
        let width = usize::from(map.keysyms_per_keycode);
        // Column by column, so that the first layout's plain keys win.
        let keycode = (0..width)
            .find_map(|column| {
                let mut keys = (first..=last).zip(map.keysyms.chunks(width));
                keys.find(|(_, keysyms)| keysyms[column] == keysym).map(|(keycode, _)| keycode)
            })
            .ok_or(HotkeyError::NotOnKeyboard)?;
        let masks = shortcut.modifiers.iter().map(|modifier| match modifier {
            Modifier::Ctrl => ModMask::CONTROL,
            Modifier::Alt => ModMask::M1,
            Modifier::Shift => ModMask::SHIFT,
            Modifier::Super => ModMask::M4,
        });
        Ok(Chord { modifiers: masks.fold(ModMask::default(), |all, mask| all | mask), keycode })
    }

    fn grab(&self, chord: Chord) -> Result<(), HotkeyError> {
        for modifiers in chord.with_any_locks() {
            let mode = GrabMode::ASYNC;
            let request =
                self.display.grab_key(false, self.root, modifiers, chord.keycode, mode, mode);
            if request.map_err(unavailable)?.check().is_err() {
                self.release(chord)?;
                return Err(HotkeyError::Taken);
            }
        }
        Ok(())
    }

    fn release(&self, chord: Chord) -> Result<(), HotkeyError> {
        chord.with_any_locks().into_iter().try_for_each(|modifiers| {
            let request = self.display.ungrab_key(chord.keycode, self.root, modifiers);
            request.map_err(unavailable)?.check().map_err(unavailable)
        })
    }
}

impl Chord {
    /// X11 counts Caps Lock and Num Lock as modifiers.
    fn with_any_locks(self) -> [ModMask; 4] {
        [ModMask::default(), ModMask::LOCK, ModMask::M2, ModMask::LOCK | ModMask::M2]
            .map(|locks| self.modifiers | locks)
    }
}

impl Hotkey for Grab {
    fn bind(&self, shortcut: Option<&Shortcut>) -> Result<(), HotkeyError> {
        let wanted = shortcut.map(|shortcut| self.chord(shortcut)).transpose()?;
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        if *held == wanted {
            return Ok(());
        }
        wanted.map_or(Ok(()), |chord| self.grab(chord))?;
        std::mem::replace(&mut *held, wanted).map_or(Ok(()), |chord| self.release(chord))
    }

    fn listen(&self, on_press: &dyn Fn()) {
        while let Ok(event) = self.display.wait_for_event() {
            if let Event::KeyPress(_) = event {
                // A press grabs the whole keyboard until its release, which would hold up focus.
                let _ = self.display.ungrab_keyboard(x11rb::CURRENT_TIME).map(|sent| sent.check());
                on_press();
            }
        }
    }
}

fn unavailable<E>(_: E) -> HotkeyError {
    HotkeyError::Unavailable
}
