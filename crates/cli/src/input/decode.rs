//! Turns a secret file's bytes into text, however an editor or shell saved it.

use zeroize::Zeroizing;

/// Decodes UTF-8 or UTF-16, then drops the byte-order mark and one trailing line end.
///
/// `None` for anything else: guessing a code page would silently change a password.
pub fn decode(bytes: &[u8]) -> Option<Zeroizing<String>> {
    let mut text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest)?,
        // Text has no zero bytes, except as the high half of UTF-16's Latin characters.
        _ => match bytes.iter().position(|&byte| byte == 0) {
            None => utf8(bytes)?,
            Some(at) if at % 2 == 1 => utf16(bytes, u16::from_le_bytes)?,
            Some(_) => utf16(bytes, u16::from_be_bytes)?,
        },
    };
    if text.ends_with('\n') {
        text.pop();
    }
    if text.ends_with('\r') {
        text.pop();
    }
    (!text.contains('\0')).then_some(text)
}

fn utf8(bytes: &[u8]) -> Option<Zeroizing<String>> {
    Some(Zeroizing::new(str::from_utf8(bytes).ok()?.to_owned()))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<Zeroizing<String>> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    // Sized up front, so that growing leaves no unwiped copy behind.
    let mut text = Zeroizing::new(String::with_capacity(pairs.len() * 3));
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(c.ok()?);
    }
    Some(text)
}
