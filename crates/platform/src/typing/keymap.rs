//! Which keys make which characters in the X11 layout that is active.

use std::collections::HashMap;

use x11rb::NO_SYMBOL;
use x11rb::protocol::xkb::{self, ConnectionExt, KeySymMap, MapPart, SetMapAux};
use x11rb::protocol::xproto::{Keycode, Keysym, ModMask};
use x11rb::rust_connection::RustConnection;

use super::TypingError;

const TAB: Keysym = 0xff09;
const SHIFT: Keysym = 0xffe1;
const ALT_GR: Keysym = 0xfe03;
const UNICODE: Keysym = 0x0100_0000;

/// The keys to hold, then the key to press.
pub type Stroke = Vec<Keycode>;

pub struct Keymap {
    /// Dead keys have keysyms of their own, so they never match a character.
    pub strokes: HashMap<Keysym, Stroke>,
    /// Keycodes that make nothing, which can be lent to the other characters.
    pub unused: Vec<Keycode>,
    /// Every key as it was found, from `first` to `last`.
    keys: Vec<KeySymMap>,
    first: Keycode,
    last: Keycode,
}

pub fn keysym_of(character: char) -> Keysym {
    match character {
        '\t' => TAB,
        ..='\u{ff}' => character.into(),
        _ => UNICODE | Keysym::from(character),
    }
}

impl Keymap {
    pub fn read(display: &RustConnection, group: xkb::Group) -> Result<Self, TypingError> {
        let (keyboard, parts) =
            (xkb::ID::USE_CORE_KBD.into(), MapPart::KEY_TYPES | MapPart::KEY_SYMS);
        // The zeros are ranges of partial requests, of which there are none.
        #[rustfmt::skip]
        let reply = display
            .xkb_get_map(keyboard, parts, 0u16.into(), 0, 0, 0, 0, 0, 0, 0, 0, 0u16.into(), 0, 0, 0, 0, 0, 0)?
            .reply()?;
        let (first, last) = (reply.min_key_code, reply.max_key_code);
        let types = reply.map.types_rtrn.unwrap_or_default();
        let keys = reply.map.syms_rtrn.unwrap_or_default();
        let made_with = |modifiers: ModMask| {
            let types = &types;
            (first..=last).zip(&keys).filter_map(move |(keycode, key)| {
                Some((keysym_at(key, types, group, modifiers)?, keycode))
            })
        };
        let key_for = |wanted| made_with(ModMask::default()).find(|(keysym, _)| *keysym == wanted);
        let [shift, alt_gr] = [SHIFT, ALT_GR].map(|keysym| Some(key_for(keysym)?.1));

        let mut strokes = HashMap::new();
        for (modifiers, held) in [
            (ModMask::default(), vec![]),
            (ModMask::SHIFT, vec![shift]),
            (ModMask::M5, vec![alt_gr]),
            (ModMask::SHIFT | ModMask::M5, vec![shift, alt_gr]),
        ] {
            let Some(held) = held.into_iter().collect::<Option<Stroke>>() else { continue };
            for (keysym, keycode) in made_with(modifiers) {
                strokes.entry(keysym).or_insert_with(|| [&held[..], &[keycode]].concat());
            }
        }
        let is_unused = |key: &KeySymMap| key.syms.iter().all(|&keysym| keysym == NO_SYMBOL);
        // Toolkits ignore the lowest keycode.
        let unused = (first..=last).zip(&keys).skip(1).filter(|(_, key)| is_unused(key));
        Ok(Self {
            strokes,
            unused: unused.map(|(keycode, _)| keycode).collect(),
            keys,
            first,
            last,
        })
    }

    /// Makes the first unused keys give `keysyms`, and puts every other key back as it was found.
    /// It is one request, because every program on the desktop reloads the layout after each.
    pub fn lend(&self, display: &RustConnection, keysyms: &[Keysym]) -> Result<(), TypingError> {
        let mut keys = self.keys.clone();
        for (&keycode, &keysym) in self.unused.iter().zip(keysyms) {
            // One group with one level: the same whatever layout and modifiers are on.
            keys[usize::from(keycode - self.first)] =
                KeySymMap { kt_index: [0; 4], group_info: 1, width: 1, syms: vec![keysym] };
        }
        let (count, total) = (keys.len() as u8, keys.iter().map(|key| key.syms.len() as u16).sum());
        let (keyboard, map) = (xkb::ID::USE_CORE_KBD.into(), SetMapAux::new().syms(keys));
        let (first, last) = (self.first, self.last);
        // The zeros are ranges of the parts that stay.
        #[rustfmt::skip]
        let request = display.xkb_set_map(
            keyboard, 0u16.into(), first, last, 0, 0, first, count, total,
            0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0u16.into(), &map,
        );
        Ok(request?.check()?)
    }
}

/// What `key` makes in `group` with exactly `modifiers`, if they mean anything to it.
fn keysym_at(
    key: &KeySymMap,
    types: &[xkb::KeyType],
    group: xkb::Group,
    modifiers: ModMask,
) -> Option<Keysym> {
    let group = usize::from(u8::from(group).checked_rem(key.group_info & 0x0f)?);
    let level = if modifiers == ModMask::default() {
        0
    } else {
        let kind = types.get(usize::from(*key.kt_index.get(group)?))?;
        kind.map.iter().find(|entry| entry.active && entry.mods_mask == modifiers)?.level
    };
    key.syms.get(group * usize::from(key.width) + usize::from(level)).copied()
}
