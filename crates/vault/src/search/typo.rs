//! Finds a mistyped word: a letter wrong, missing, extra or swapped with its neighbour.

use memchr::memmem::Finder;

use super::fold::occurrences;

const MAX_TYPOS: usize = 2;
/// One bit for each character, and one for "nothing matched yet".
const MAX_CHARACTERS: usize = u64::BITS as usize - 1;

/// A word of the query, prepared for Wu and Manber's bit-parallel matching.
pub(super) struct Typos {
    allowed: usize,
    length: usize,
    /// For each character, bit `n` is set if it is the word's `n`th, counting from one.
    ascii: [u64; 128],
    others: Vec<(char, u64)>,
    /// One more piece than there are typos, a character apart, so one always survives whole.
    /// Each comes with the number of characters before it.
    pieces: Vec<(usize, Finder<'static>)>,
}

impl Typos {
    /// `None` for words that must be exact: short ones, where a typo is another word, and numbers.
    pub(super) fn new(word: &str) -> Option<Self> {
        let characters: Vec<char> = word.chars().collect();
        let length = characters.len();
        let allowed = match length {
            _ if !word.contains(char::is_alphabetic) => return None,
            4..=7 => 1,
            8..=MAX_CHARACTERS => MAX_TYPOS,
            _ => return None,
        };
        let (mut ascii, mut others) = ([0; 128], Vec::new());
        for (index, &c) in characters.iter().enumerate() {
            match ascii.get_mut(c as usize) {
                Some(places) => *places |= 2 << index,
                None => others.push((c, 2 << index)),
            }
        }
        let edge = |piece: usize| piece * (length + 1) / (allowed + 1);
        let pieces = (0..=allowed)
            .map(|piece| {
                let text = String::from_iter(&characters[edge(piece)..edge(piece + 1) - 1]);
                (edge(piece), Finder::new(&text).into_owned())
            })
            .collect();
        Some(Self { allowed, length, ascii, others, pieces })
    }

    /// Calls `visit` with the few places in `text` where the word may start, some more than once.
    /// It answers whether places further on still interest it.
    pub(super) fn possible_starts(&self, text: &str, mut visit: impl FnMut(usize) -> bool) {
        // Of the pieces that survive, one has no more typos before it than pieces.
        for (slack, (before, piece)) in self.pieces.iter().enumerate() {
            for found in occurrences(piece, text.as_bytes()) {
                let backwards = (0..=found).rev().filter(|&at| text.is_char_boundary(at));
                // The last is the earliest, so its answer holds for later finds too.
                let near = backwards.take(before + slack + 1).skip(before - slack);
                if !near.fold(true, |_, at| visit(at)) {
                    break;
                }
            }
        }
    }

    /// The fewest typos with which the word is the start of `text`, if within the allowance.
    pub(super) fn at_start_of(&self, text: &str) -> Option<usize> {
        // Bit `n` of `rows[t]`: the word's first `n` characters match the text read so far with
        // at most `t` typos.
        let mut rows: [u64; MAX_TYPOS + 1] = [0b1, 0b11, 0b111];
        let mut earlier_rows = [0; MAX_TYPOS + 1];
        let mut earlier_places = 0;
        let mut fewest = None;
        for c in text.chars().take(self.length + self.allowed).take_while(|&c| c != '\n') {
            let places = self.places(c);
            let mut next = [rows[0] << 1 & places, 0, 0];
            for typos in 1..=self.allowed {
                let same = rows[typos] << 1 & places;
                let extra_or_wrong = rows[typos - 1] | rows[typos - 1] << 1;
                let missing = next[typos - 1] << 1;
                let swapped = (earlier_rows[typos - 1] << 1 & places) << 1 & earlier_places;
                next[typos] = same | extra_or_wrong | missing | swapped;
            }
            if next[self.allowed] == 0 {
                break;
            }
            let whole = next.iter().position(|row| row >> self.length & 1 == 1);
            fewest = fewest.into_iter().chain(whole).min();
            (earlier_rows, rows, earlier_places) = (rows, next, places);
        }
        fewest
    }

    fn places(&self, c: char) -> u64 {
        self.ascii.get(c as usize).copied().unwrap_or_else(|| {
            self.others.iter().filter(|(other, _)| *other == c).map(|(_, place)| place).sum()
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Typos;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 4000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn agrees_with_an_independent_edit_distance(word in "[abя]{4,10}", text in "[abя]{0,13}") {
            let typos = Typos::new(&word).unwrap();
            let prefixes = (0..=text.len()).filter_map(|end| text.get(..end));
            let distance = prefixes.map(|prefix| strsim::osa_distance(&word, prefix)).min();
            let expected = distance.filter(|&distance| distance <= typos.allowed);
            prop_assert_eq!(typos.at_start_of(&text), expected);
            let mut starts = Vec::new();
            typos.possible_starts(&text, |at| {
                starts.push(at);
                true
            });
            for (at, _) in text.char_indices() {
                prop_assert!(typos.at_start_of(&text[at..]).is_none() || starts.contains(&at));
            }
        }
    }
}
