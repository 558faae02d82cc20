//! What was typed, and how well one item's text answers it.

use memchr::memmem::Finder;

use super::fold::{is_word_edge, occurrences, push_folded, site};
use super::typo::Typos;

/// Bounds on the work that a careless paste can cause.
const MAX_WORDS: usize = 16;
const MAX_CHARACTERS: usize = 512;

// How well a word matched, to be multiplied by where it matched.
const WHOLE_WORD: u16 = 10;
const START_OF_WORD: u16 = 8;
const INSIDE_WORD: u16 = 3;
const BY_TYPOS: [u16; 3] = [START_OF_WORD, 5, 4];

const IN_TITLE: u16 = 10;
const IN_ACCOUNT: u16 = 6;
const IN_DETAILS: u16 = 3;

/// Notes are long, so they are searched only as typed, and not for the first letter or two.
const FOUND_IN_NOTES: u16 = 8;
const MIN_BYTES_FOR_NOTES: usize = 3;

const TITLE_IS_QUERY: u16 = 60;
const TITLE_STARTS_WITH_QUERY: u16 = 30;

const STANDINGS: u16 = 3;

/// One item's folded text.
pub(super) struct Text<'a> {
    /// A line each: the title, then what names the account, then other details.
    pub fields: &'a str,
    pub notes: &'a str,
    pub title_end: usize,
    pub account_end: usize,
    /// Orders equal matches: favourites first, the archive last. Below `STANDINGS`.
    pub standing: u8,
}

impl Text<'_> {
    fn weight_at(&self, at: usize) -> u16 {
        match at {
            _ if at < self.title_end => IN_TITLE,
            _ if at < self.account_end => IN_ACCOUNT,
            _ => IN_DETAILS,
        }
    }
}

/// How well a text matched.
#[derive(Clone, Copy)]
pub(super) struct Score {
    pub points: u16,
    /// Every word was found as typed at the start of a word, so the user made no typo.
    pub convincing: bool,
}

pub(super) struct Query {
    phrase: String,
    words: Vec<Word>,
}

impl Query {
    /// `everything` holds each text that will be scored.
    pub(super) fn new(typed: &str, everything: &str) -> Self {
        let typed: String = typed.chars().take(MAX_CHARACTERS).collect();
        let mut folded = String::new();
        push_folded(&mut folded, &typed);
        let words: Vec<&str> = folded
            .split_whitespace()
            .take(MAX_WORDS)
            .map(|word| if is_address(word) { site(word) } else { word })
            .filter(|word| !word.is_empty())
            .collect();
        let prepared = words.iter().map(|word| Word::new(word, everything)).collect();
        Self { phrase: words.join(" "), words: prepared }
    }

    pub(super) fn may_match_as_typed(&self) -> bool {
        self.words.iter().all(|word| word.occurs)
    }

    pub(super) fn allows_typos(&self) -> bool {
        self.words.iter().any(|word| word.typos.is_some())
    }

    /// `None` unless every word is found.
    pub(super) fn score(&self, text: &Text, with_typos: bool) -> Option<Score> {
        let mut total = Score { points: 0, convincing: true };
        for word in &self.words {
            let mut score = word.as_typed(text);
            if with_typos && !score.convincing {
                score.points = score.points.max(word.mistyped(text));
            }
            if score.points == 0 {
                return None;
            }
            total.points += score.points;
            total.convincing &= score.convincing;
        }
        total.points += match text.fields[..text.title_end].strip_prefix(&self.phrase) {
            _ if self.words.is_empty() => return Some(total),
            Some("") => TITLE_IS_QUERY,
            Some(_) => TITLE_STARTS_WITH_QUERY,
            None => 0,
        };
        total.points = total.points * STANDINGS + u16::from(text.standing);
        Some(total)
    }
}

fn is_address(word: &str) -> bool {
    word.contains("://") || word.starts_with("www.")
}

struct Word {
    finder: Finder<'static>,
    /// Anywhere, as typed. One long scan tells that far sooner than a short one for each item.
    occurs: bool,
    typos: Option<Typos>,
}

impl Word {
    fn new(word: &str, everything: &str) -> Self {
        let finder = Finder::new(word).into_owned();
        Self {
            occurs: finder.find(everything.as_bytes()).is_some(),
            finder,
            typos: Typos::new(word),
        }
    }

    fn as_typed(&self, text: &Text) -> Score {
        let bytes = text.fields.as_bytes();
        let mut best = Score { points: 0, convincing: false };
        if !self.occurs {
            return best;
        }
        for at in occurrences(&self.finder, bytes) {
            let starts = is_word_edge(bytes, at);
            let quality = match (starts, is_word_edge(bytes, at + self.finder.needle().len())) {
                (true, true) => WHOLE_WORD,
                (true, false) => START_OF_WORD,
                (false, _) => INSIDE_WORD,
            };
            let weight = text.weight_at(at);
            best.points = best.points.max(quality * weight);
            best.convincing |= starts;
            if best.convincing && best.points >= WHOLE_WORD * weight {
                break;
            }
        }
        if best.points == 0
            && self.finder.needle().len() >= MIN_BYTES_FOR_NOTES
            && let Some(at) = self.finder.find(text.notes.as_bytes())
        {
            best = Score {
                points: FOUND_IN_NOTES,
                convincing: is_word_edge(text.notes.as_bytes(), at),
            };
        }
        best
    }

    fn mistyped(&self, text: &Text) -> u16 {
        let Some(typos) = &self.typos else { return 0 };
        let (bytes, mut best) = (text.fields.as_bytes(), 0);
        typos.possible_starts(text.fields, |at| {
            if is_word_edge(bytes, at)
                && (bytes[at].is_ascii_alphanumeric() || !bytes[at].is_ascii())
                && let Some(count) = typos.at_start_of(&text.fields[at..])
            {
                best = best.max(BY_TYPOS[count] * text.weight_at(at));
            }
            // Weights only fall, and a word with no typo would have been found as typed.
            best < BY_TYPOS[1] * text.weight_at(at)
        });
        best
    }
}
