//! The breach service's answer for one prefix of a SHA-1 hash.

use std::collections::HashMap;

pub const PREFIX_LENGTH: usize = 5;
const HASH_LENGTH: usize = 40;

/// `SUFFIX:COUNT` on each line. Anything else, an empty page too, must not pass for "not found".
pub fn parse(answer: &str) -> Option<HashMap<&str, u64>> {
    let entries = answer.trim_start_matches('\u{feff}').split_whitespace().map(|line| {
        let (suffix, count) = line.split_once(':')?;
        Some((suffix, count.parse().ok()?)).filter(|_| suffix.len() == HASH_LENGTH - PREFIX_LENGTH)
    });
    entries.collect::<Option<HashMap<_, _>>>().filter(|counts| !counts.is_empty())
}
