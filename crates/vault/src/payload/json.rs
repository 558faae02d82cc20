//! The payload as JSON. Items are nearly all of it, so several threads share a long list.

use std::sync::Arc;

use memchr::memmem;
use sparekey_crypto::Id;
use zeroize::Zeroizing;

use super::Payload;
use crate::{Item, parallel};

/// Growing a large buffer means copying and wiping it, so buffers start near their likely size.
pub(crate) const TYPICAL_ITEM_BYTES: usize = 448;

const BEFORE_ITEMS: &[u8] = br#","items":["#;
const AFTER_ITEMS: &[u8] = b"]}";
/// How an item starts, but for the 32 digits between these.
const BEFORE_ID: &[u8] = br#",{"id":""#;
const AFTER_ID: &[u8] = br#"","edits":["#;

impl Payload {
    pub fn write_json(&self, json: &mut Vec<u8>) {
        serde_json::to_writer(&mut *json, self).expect("the payload is plain JSON");
        json.pop();
        json.extend(BEFORE_ITEMS);
        let items: Vec<&Arc<Item>> = self.items.values().collect();
        for mut run in parallel::map_runs(&items, write_items) {
            json.extend(&run);
            run.fill(0);
            zeroize::optimization_barrier(run.as_slice());
        }
        json.pop_if(|last| *last == b',');
        json.extend(AFTER_ITEMS);
    }

    /// The parser's own errors can quote the text, so they go no further.
    pub fn from_json(json: &[u8]) -> Option<Self> {
        let threads = parallel::threads_for(json.len() / TYPICAL_ITEM_BYTES);
        read_in_runs(json, threads)
            .or_else(|| serde_json::from_str(str::from_utf8(json).ok()?).ok())
    }
}

fn write_items(items: &[&Arc<Item>]) -> Vec<u8> {
    let mut json = Vec::with_capacity(items.len() * TYPICAL_ITEM_BYTES);
    for item in items {
        serde_json::to_writer(&mut json, item).expect("an item is plain JSON");
        json.push(b',');
    }
    json
}

/// Reads JSON that is laid out as [`Payload::write_json`] does it. The cuts are guesses, but every
/// piece must parse to its last byte, so a wrong one gives `None` and never other contents.
fn read_in_runs(json: &[u8], runs: usize) -> Option<Payload> {
    let (head, items) = json.split_at(memmem::find(json, BEFORE_ITEMS)? + BEFORE_ITEMS.len());
    let items = items.strip_suffix(AFTER_ITEMS)?;
    let without_items = Zeroizing::new([head, AFTER_ITEMS].concat());
    let payload: Payload = serde_json::from_slice(&without_items).ok()?;
    let runs = parallel::map(cut_between_items(items, runs), read_items);
    let runs = runs.into_iter().collect::<Option<Vec<_>>>()?;
    Some(Payload { items: runs.into_iter().flatten().collect(), ..payload })
}

/// At most `runs` pieces of about one size, without the commas between them.
fn cut_between_items(mut items: &[u8], runs: usize) -> Vec<&[u8]> {
    let mut pieces = Vec::new();
    for left in (2..=runs).rev() {
        let from = items.len() / left;
        let comma = memmem::find_iter(&items[from..], AFTER_ID)
            .filter_map(|at| (from + at).checked_sub(BEFORE_ID.len() + 32))
            .find(|&at| items[at..].starts_with(BEFORE_ID));
        let Some(comma) = comma else { break };
        pieces.push(&items[..comma]);
        items = &items[comma + 1..];
    }
    pieces.push(items);
    pieces
}

/// One or more items, with commas between.
fn read_items(json: &[u8]) -> Option<Vec<(Id, Arc<Item>)>> {
    let mut rest = str::from_utf8(json).ok()?;
    let mut items = Vec::with_capacity(json.len() / TYPICAL_ITEM_BYTES * 2);
    loop {
        let mut stream = serde_json::Deserializer::from_str(rest).into_iter::<Item>();
        let item = stream.next()?.ok()?;
        items.push((item.id(), Arc::new(item)));
        rest = match &rest[stream.byte_offset()..] {
            "" => return Some(items),
            more => more.strip_prefix(',')?,
        };
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::{Content, kinds};

    const LOOK_ALIKE: &str = r#",{"id":"00000000000000000000000000000000","edits":[]}"#;

    fn written(payload: &Payload) -> Vec<u8> {
        let mut json = Vec::new();
        payload.write_json(&mut json);
        json
    }

    fn sample(count: usize) -> Vec<u8> {
        let mut payload = Payload::default();
        for number in 0..count {
            let mut content = Content::new(kinds::LOGIN, format!("Café {number}"));
            content.notes = LOOK_ALIKE.repeat(number % 3);
            let item = Item::new(&content, 1).unwrap();
            payload.items.insert(item.id(), Arc::new(item));
        }
        written(&payload)
    }

    fn plain(json: &[u8]) -> Value {
        serde_json::from_slice(json).unwrap()
    }

    #[test]
    fn any_number_of_runs_reads_the_same() {
        let json = sample(40);
        assert_eq!(cut_between_items(&json, 5).len(), 5);
        for runs in 1..60 {
            assert_eq!(written(&read_in_runs(&json, runs).unwrap()), json, "{runs} runs");
        }
    }

    #[test]
    fn a_cut_inside_an_item_is_noticed() {
        let json = String::from_utf8(sample(1)).unwrap();
        let nested = format!(r#"}}],"later":[0{}]}}]}}"#, LOOK_ALIKE.repeat(20));
        let json = format!("{}{nested}", json.strip_suffix("}]}]}").unwrap()).into_bytes();
        assert!(read_in_runs(&json, 2).is_none());
        assert_eq!(plain(&written(&Payload::from_json(&json).unwrap())), plain(&json));
    }

    #[test]
    fn other_layouts_are_read_too() {
        let mut payload = plain(&sample(5));
        payload["earlier"] = json!({ "a": 1, "items": [] });
        for json in [serde_json::to_vec(&payload), serde_json::to_vec_pretty(&payload)] {
            assert_eq!(plain(&written(&Payload::from_json(&json.unwrap()).unwrap())), payload);
        }
    }

    #[test]
    fn a_changed_byte_is_judged_as_by_the_plain_parser() {
        let whole = sample(3);
        for (place, byte) in (0..whole.len()).flat_map(|at| b",]}\" ".map(|byte| (at, byte))) {
            let mut json = whole.clone();
            json[place] = byte;
            if let Some(payload) = read_in_runs(&json, 3) {
                assert_eq!(written(&payload), written(&serde_json::from_slice(&json).unwrap()));
            }
        }
    }
}
