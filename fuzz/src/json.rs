//! Changes JSON as a tree. Changed as bytes, it would seldom get past the library's parser.

use serde_json::{Value, json};

/// Returns the new size, or `None` to leave this input to the fuzzer's own changes.
pub fn mutate(input: &mut [u8], size: usize, most: usize, seed: u32) -> Option<usize> {
    let mut dice = Dice(seed.into());
    if dice.below(8) == 0 {
        return None;
    }
    let mut tree = serde_json::from_slice(&input[..size]).ok().filter(Value::is_object)?;
    let donor = pick(&mut tree, &mut dice).clone();
    match (dice.below(6), pick(&mut tree, &mut dice)) {
        (0..3, Value::String(text)) => *text = garble(text),
        (0..3, Value::Number(number)) => *number = dice.below(12).into(),
        (0..2, Value::Array(list)) => list.push(list.first().cloned().unwrap_or(donor)),
        (0..2, Value::Object(members)) => drop(members.insert(garble(""), donor)),
        (change @ 2..4, Value::Object(members)) => {
            let name = members.keys().nth(dice.below(members.len().max(1)))?.clone();
            let value = members.remove(&name)?;
            members.extend((change == 2).then(|| (garble(&name), value)));
        }
        (4, node) => *node = donor,
        (_, node) => {
            let odd =
                json!([null, true, "", "é", [], {}, -1, 0.5, 1e300, i64::MIN, i64::MAX, u64::MAX]);
            *node = odd[dice.below(odd.as_array()?.len())].clone();
        }
    }
    let text = tree.to_string();
    input[..most].get_mut(..text.len())?.copy_from_slice(text.as_bytes());
    Some(text.len())
}

fn pick<'a>(tree: &'a mut Value, dice: &mut Dice) -> &'a mut Value {
    fn count(node: &Value) -> usize {
        let list = node.as_array().into_iter().flatten();
        let members = node.as_object().into_iter().flat_map(|members| members.values());
        1 + list.chain(members).map(count).sum::<usize>()
    }
    fn nth<'a>(node: &'a mut Value, left: &mut usize) -> Option<&'a mut Value> {
        let Some(rest) = left.checked_sub(1) else { return Some(node) };
        *left = rest;
        match node {
            Value::Array(list) => list.iter_mut().find_map(|child| nth(child, left)),
            Value::Object(members) => members.values_mut().find_map(|child| nth(child, left)),
            _ => None,
        }
    }
    let mut place = dice.below(count(tree));
    nth(tree, &mut place).expect("a place within the count")
}

/// The fuzzer's own change, which draws on the dictionary and on comparisons that it has seen.
fn garble(text: &str) -> String {
    let most = text.len() + 32;
    let mut bytes = text.as_bytes().to_vec();
    bytes.resize(most, 0);
    let size = libfuzzer_sys::fuzzer_mutate(&mut bytes, text.len(), most);
    String::from_utf8_lossy(&bytes[..size]).into_owned()
}

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }
}
