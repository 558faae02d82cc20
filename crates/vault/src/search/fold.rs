//! Reduces text to the form in which it is compared: no case, accents or apostrophes.

use std::iter;

use memchr::memmem::Finder;
use unicode_normalization::UnicodeNormalization;

/// Appends `text`, folded. Control characters become spaces, so none can pose as a separator.
pub(super) fn push_folded(out: &mut String, text: &str) {
    // No early exit: without one the check is vectorised, and it runs on every field.
    if text.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'&' | b'('..=b'~')) {
        let start = out.len();
        out.push_str(text);
        out[start..].make_ascii_lowercase();
        return;
    }
    for c in text.nfkd().flat_map(char::to_lowercase) {
        match c {
            // Latin, Greek and Cyrillic accents, Hebrew points and Arabic vowel marks. Other
            // scripts' marks are letters in their own right.
            '\u{300}'..='\u{36f}' | '\u{5b0}'..='\u{5bd}' | '\u{64b}'..='\u{655}' => {}
            '\'' | '’' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{fe0f}' | '\u{feff}' => {}
            '\u{2010}'..='\u{2015}' => out.push('-'),
            'ß' => out.push_str("ss"),
            'æ' => out.push_str("ae"),
            'œ' => out.push_str("oe"),
            'þ' => out.push_str("th"),
            'ø' => out.push('o'),
            'ł' => out.push('l'),
            'đ' | 'ð' => out.push('d'),
            'ħ' => out.push('h'),
            'ı' => out.push('i'),
            'ς' => out.push('σ'),
            c if c.is_control() => out.push(' '),
            c => out.push(c),
        }
    }
}

/// An address's host and port. The rest is left out: `user:password@`, paths and queries can all
/// hold secrets, and the scheme and `www.` would match everything.
pub(super) fn site(address: &str) -> &str {
    let address = address.trim();
    let end_of = |text: &str| text.bytes().position(|byte| matches!(byte, b'/' | b'?' | b'#'));
    let rest = match end_of(address) {
        Some(at) if address[..at].ends_with(':') => address[at..].trim_start_matches('/'),
        _ => address,
    };
    let authority = &rest[..end_of(rest).unwrap_or(rest.len())];
    let host = authority.bytes().rposition(|byte| byte == b'@').map_or(0, |at| at + 1);
    let host = &authority[host..];
    host.strip_prefix("www.").unwrap_or(host)
}

/// Whether a word starts or ends at byte `at` of folded text.
pub(super) fn is_word_edge(text: &[u8], at: usize) -> bool {
    let (Some(before), Some(after)) = (text.get(at.wrapping_sub(1)), text.get(at)) else {
        return true;
    };
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    !(is_letter(before) && is_letter(after) || before.is_ascii_digit() && after.is_ascii_digit())
}

/// Every place where `finder` matches. Its own iterator would skip those that overlap.
pub(super) fn occurrences(finder: &Finder, text: &[u8]) -> impl Iterator<Item = usize> {
    let mut from = 0;
    iter::from_fn(move || {
        let at = from + finder.find(text.get(from..)?)?;
        from = at + 1;
        Some(at)
    })
}
