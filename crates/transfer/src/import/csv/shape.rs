//! Works out how a table was saved: its separator, its escapes and where its headings are.

use super::enpass;
use crate::import::Role;
use crate::input::table::{Dialect, Row, Rows};
use crate::input::text::keyword;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
const SAMPLE_ROWS: usize = 30;

pub(super) struct Shape<'a> {
    pub dialect: Dialect,
    /// The first rows.
    pub sample: Vec<Row<'a>>,
    /// Which of them holds headings that we know.
    pub header: Option<usize>,
}

impl<'a> Shape<'a> {
    pub fn of(text: &'a str) -> Self {
        let mut best = Self::with(text, SEPARATORS[0]);
        for separator in &SEPARATORS[1..] {
            let other = Self::with(text, *separator);
            if other.merit() > best.merit() {
                best = other;
            }
        }
        best
    }

    /// The first of the sample that is more than a title.
    pub fn first_row(&self) -> Option<usize> {
        self.sample.iter().position(|row| row.filled() > 1)
    }

    /// The number of cells that most rows have.
    pub fn usual_width(&self) -> usize {
        let widths = || self.sample.iter().map(|row| row.cells.len());
        widths().max_by_key(|&width| (widths().filter(|&w| w == width).count(), width)).unwrap_or(0)
    }

    fn with(text: &'a str, separator: char) -> Self {
        let mut shape =
            Self::sampled(text, Dialect { separator, padded: false, backslashes: false });
        if shape.is_padded() {
            shape = Self::sampled(text, Dialect { padded: true, ..shape.dialect });
        }
        let reads_cleanly =
            |dialect| Rows::new(text, dialect).all(|row| row.is_ok_and(|row| !row.stray_quote));
        let escaped = Dialect { backslashes: true, ..shape.dialect };
        if text.contains("\\\"") && !reads_cleanly(shape.dialect) && reads_cleanly(escaped) {
            shape = Self::sampled(text, escaped);
        }
        shape
    }

    fn sampled(text: &'a str, dialect: Dialect) -> Self {
        let sample: Vec<_> =
            Rows::new(text, dialect).map_while(Result::ok).take(SAMPLE_ROWS).collect();
        let header = if enpass::is_pairs(&sample) { None } else { find_header(&sample) };
        Self { dialect, sample, header }
    }

    /// Only if the headings, or else the whole first row, have that space everywhere:
    /// otherwise a space belongs to its value.
    fn is_padded(&self) -> bool {
        self.sample.get(self.header.unwrap_or(0)).is_some_and(|row| {
            let spaced = row.cells.iter().filter(|cell| cell.starts_with(' ')).count();
            // A quoted separator splits a cell for as long as the padding hides its quote.
            let is_quoted = row.cell(1).starts_with(" \"");
            spaced > 0 && (spaced + 1 == row.cells.len() || is_quoted)
        })
    }

    fn merit(&self) -> (usize, usize) {
        let width = self.usual_width();
        let regular = self.sample.iter().filter(|row| row.cells.len() == width && !row.stray_quote);
        let headings = self.header.map_or(0, |index| known_headings(&self.sample[index]));
        (headings, regular.count() * width.saturating_sub(1))
    }
}

/// The row with the most known headings, if only titles and the like stand above it.
fn find_header(sample: &[Row]) -> Option<usize> {
    let (index, row) =
        sample.iter().enumerate().rev().max_by_key(|(_, row)| known_headings(row))?;
    let is_preamble =
        |above: &Row| above.filled() <= 2 || !above.cells.iter().any(|c| is_address(c));
    let is_header = known_headings(row) >= 2 && sample[..index].iter().all(is_preamble);
    is_header.then_some(index)
}

fn known_headings(row: &Row) -> usize {
    if row.cells.iter().any(|cell| is_address(cell)) {
        return 0;
    }
    let is_known = |word: &str| {
        Role::named(word).is_some() || ["type", "number", "ccnumber", "issuedate"].contains(&word)
    };
    row.cells.iter().filter(|cell| is_known(&keyword(cell))).count()
}

fn is_address(cell: &str) -> bool {
    cell.contains("://") || is_email(cell)
}

pub(super) fn is_email(cell: &str) -> bool {
    cell.split_once('@').is_some_and(|(user, host)| !user.is_empty() && is_host(host))
}

pub(super) fn is_url(cell: &str) -> bool {
    cell.contains("://") || is_host(cell.trim().split(['/', ':']).next().unwrap_or_default())
}

fn is_host(text: &str) -> bool {
    let is_label =
        |label: &str| !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-');
    let ends_in_letters =
        |(_, last): (&str, &str)| last.len() > 1 && last.chars().all(char::is_alphabetic);
    text.split('.').all(is_label) && text.rsplit_once('.').is_some_and(ends_in_letters)
}

/// Splits a comma-separated list of addresses, but not an address that has commas in it.
pub(super) fn split_urls(list: &str) -> Vec<&str> {
    let mut urls = Vec::new();
    let mut start = 0;
    for (at, _) in list.match_indices(',') {
        let next = list[at + 1..].split(',').next().unwrap_or_default().trim_start();
        let has_scheme =
            next.split_once("://").is_some_and(|(s, _)| s.chars().all(char::is_alphanumeric));
        if has_scheme || is_url(next) && !list[start..at].contains('?') {
            urls.push(list[start..at].trim());
            start = at + 1;
        }
    }
    urls.push(list[start..].trim());
    urls
}
