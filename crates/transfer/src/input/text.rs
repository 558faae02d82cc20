//! Turns bytes into text: the one place that deals with encodings.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use zeroize::Zeroizing;

use crate::error::{Error, Result};

pub(crate) struct Text {
    content: Zeroizing<String>,
    pub guess: Option<Guess>,
}

/// A legacy code page that the file does not declare.
pub(crate) struct Guess {
    pub encoding: &'static str,
    /// The first line that depends on the guess.
    pub line: usize,
}

impl Text {
    /// The text, without the code fence that a copy from a chat or a web page brings along.
    pub fn as_str(&self) -> &str {
        let fenced = self.content.trim().strip_prefix("```").and_then(|t| t.strip_suffix("```"));
        let inside = fenced.and_then(|text| text.find(['\r', '\n']).map(|at| &text[at..]));
        inside.unwrap_or(&self.content)
    }
}

/// Decodes by the byte-order mark, else as the user chose, else as UTF-8, else by a guess.
pub(crate) fn decode(bytes: &[u8], chosen: Option<&str>) -> Result<Text> {
    let chosen = chosen.map(encoding_named).transpose()?;
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark_length.unwrap_or(0)..];
    let known = marked.or(chosen).or_else(|| unmarked_utf16(bytes)).or_else(|| declared(bytes));
    let (encoding, guess) = match (known, std::str::from_utf8(bytes)) {
        (Some(encoding), _) => (encoding, None),
        (None, Ok(_)) => (UTF_8, None),
        (None, Err(_)) if is_mostly_utf8(bytes) => (UTF_8, None),
        (None, Err(invalid)) => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            let encoding = detector.guess(None, Utf8Detection::Deny);
            let line = line_at(&bytes[..invalid.valid_up_to()]);
            (encoding, Some(Guess { encoding: encoding.name(), line }))
        }
    };
    let (content, malformed) = encoding.decode_without_bom_handling(bytes);
    let content = Zeroizing::new(Cow::into_owned(content));
    if malformed {
        let before = content.split('\u{fffd}').next().unwrap_or_default();
        return Err(Error::Encoding {
            encoding: encoding.name(),
            line: line_at(before.as_bytes()),
        });
    }
    Ok(Text { content, guess })
}

/// Whether the bytes are no text in any encoding. A tenth of random bytes are control characters.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(4096)];
    let controls = start.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    Encoding::for_bom(bytes).is_none()
        && unmarked_utf16(bytes).is_none()
        && controls * 40 > start.len()
}

/// The number of the line that follows this text, for any kind of line end.
pub(crate) fn line_at(before: &[u8]) -> usize {
    let ends_line = |at: usize| match before[at] {
        b'\n' => true,
        b'\r' => before.get(at + 1) != Some(&b'\n'),
        _ => false,
    };
    1 + (0..before.len()).filter(|&at| ends_line(at)).count()
}

/// Multi-line text with Unix line ends, so that it does not matter where the file was last saved.
pub(crate) fn unix_lines(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// A heading or keyword reduced to its lower-case letters and digits: `Login_URI ` is `loginuri`.
pub(crate) fn keyword(text: &str) -> String {
    // Whole notes are tried as headings too, and none is that long.
    const LONGEST: usize = 200;
    let start = text.chars().take(LONGEST);
    start.filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(crate) fn is_yes(text: &str) -> bool {
    let yes = ["1", "true", "yes", "y", "x", "wahr", "vrai", "verdadero"];
    yes.iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}

fn encoding_named(name: &str) -> Result<&'static Encoding> {
    let label = match keyword(name).as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| Error::UnknownEncoding(name.to_owned()))
}

/// Exports start with ASCII, which in UTF-16 makes every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The legacy encoding that an XML declaration names, unless an editor has since saved it as UTF-8.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())?;
    let is_legacy = encoding != UTF_8 && encoding.is_ascii_compatible();
    (is_legacy && std::str::from_utf8(bytes).is_err()).then_some(encoding)
}

/// UTF-8 with a few stray bytes. Reading it as a code page would garble all the rest.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    valid >= stray
}
