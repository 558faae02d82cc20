//! Lenient access to JSON: other programs leave out, null and retype what they please.

use std::borrow::Cow;

use serde_json::Value;

use super::text::is_yes;
use super::{check_count, time};
use crate::error::{Error, Result};

/// The parser's own limit.
const MAX_DEPTH: usize = 128;

/// Whether text is meant as JSON, so that a fault in it is reported as one and not read as a table.
pub(crate) fn looks_like(text: &str) -> bool {
    let text = text.trim_start();
    let after = |start| text.strip_prefix(start).map(str::trim_start);
    after("{").is_some_and(|rest| rest.is_empty() || rest.starts_with(['"', '}', '\'', '/']))
        || after("[").is_some_and(|rest| rest.starts_with(['{', ']', '[', '"']))
        || after("//").or_else(|| after("/*")).is_some_and(|rest| rest.contains('{'))
}

/// Parses JSON, nested at most 128 deep. An error gives the place, never the content.
pub(crate) fn parse(bytes: &[u8]) -> Result<Value> {
    check_count(longest_list(bytes))?;
    serde_json::from_slice(bytes).map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default().to_owned();
        if cause.contains("recursion") {
            return Error::TooDeep;
        }
        let is_comment = bytes.trim_ascii_start().starts_with(b"/");
        let cause = if is_comment { "JSON has no comments".to_owned() } else { cause };
        Error::Syntax { language: "JSON", line: error.line(), cause }
    })
}

/// The most elements that any list or object has. Parsed, each takes many times its own length.
fn longest_list(json: &[u8]) -> usize {
    let (mut outer, mut length, mut longest) = (Vec::new(), 0, 0);
    let mut in_string = false;
    let mut bytes = json.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => drop(bytes.next()),
            _ if in_string => {}
            b'[' | b'{' if outer.len() == MAX_DEPTH => break,
            b'[' | b'{' => outer.push(std::mem::replace(&mut length, 1)),
            b']' | b'}' => length = outer.pop().unwrap_or(0),
            b',' => {
                length += 1;
                longest = longest.max(length);
            }
            _ => {}
        }
    }
    longest
}

pub(crate) trait Json {
    /// A string, number or boolean as text; anything else is empty.
    fn text(&self) -> Cow<'_, str>;
    /// An array's elements; anything else has none.
    fn list(&self) -> &[Value];
    /// An object's members; anything else has none.
    fn members(&self) -> impl Iterator<Item = (&str, &Value)>;
    fn integer(&self) -> Option<i64>;
    fn flag(&self) -> bool;
    fn time(&self) -> Option<i64>;
    fn has(&self, key: &str) -> bool;
    /// The non-empty members with these keys, in this order, joined into one text.
    fn joined(&self, keys: &[&str], separator: &str) -> String;
}

impl Json for Value {
    fn text(&self) -> Cow<'_, str> {
        match self {
            Value::String(text) => text.into(),
            Value::Number(_) | Value::Bool(_) => self.to_string().into(),
            _ => "".into(),
        }
    }

    fn list(&self) -> &[Value] {
        self.as_array().map_or(&[], Vec::as_slice)
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value))
    }

    fn integer(&self) -> Option<i64> {
        let text = self.text();
        text.trim().strip_suffix(".0").unwrap_or(text.trim()).parse().ok()
    }

    fn flag(&self) -> bool {
        self.integer().map_or_else(|| is_yes(&self.text()), |number| number != 0)
    }

    fn time(&self) -> Option<i64> {
        time::parse(&self.text())
    }

    fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    fn joined(&self, keys: &[&str], separator: &str) -> String {
        let parts = keys.iter().map(|&key| self[key].text()).filter(|part| !part.is_empty());
        parts.collect::<Vec<_>>().join(separator)
    }
}
