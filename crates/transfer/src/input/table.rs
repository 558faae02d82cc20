//! Splits CSV text into rows.
//!
//! The `csv` crate reads on past a quote that is never closed, which would fold the rest of the
//! file into one cell without a word. This reader reports it, and borrows its cells.

use std::borrow::Cow;

use super::text::line_at;
use crate::error::{Error, Result};

/// As many as a spreadsheet has.
const MAX_COLUMNS: usize = 16_384;

#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    /// An ASCII character.
    pub separator: char,
    /// One space follows every separator, and is no part of the value.
    pub padded: bool,
    /// Quotes and backslashes are escaped by a backslash, as KeePass 1 does.
    pub backslashes: bool,
}

pub(crate) struct Row<'a> {
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
    /// A quote was neither doubled nor at the end of its cell, and was kept as it is.
    pub stray_quote: bool,
}

impl Row<'_> {
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| cell)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.trim().is_empty()).count()
    }
}

/// The rows that hold anything. After an error there are no more.
pub(crate) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    dialect: Dialect,
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            match self.row() {
                Ok(row) if row.cells.iter().all(|cell| cell.trim().is_empty()) => {}
                Ok(row) => return Some(Ok(row)),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { rest: text, line: 1, dialect }
    }

    fn row(&mut self) -> Result<Row<'a>> {
        let mut row = Row { line: self.line, cells: Vec::new(), stray_quote: false };
        loop {
            if row.cells.len() == MAX_COLUMNS {
                return Err(Error::TooManyColumns { line: row.line });
            }
            let cell = match self.rest.strip_prefix('"') {
                Some(inside) => self.quoted(inside, &mut row.stray_quote)?,
                None => self.bare().into(),
            };
            row.cells.push(cell);
            let Some(rest) = self.rest.strip_prefix(self.dialect.separator) else { break };
            self.rest = rest.strip_prefix(' ').filter(|_| self.dialect.padded).unwrap_or(rest);
        }
        let ends = ["\r\n", "\n", "\r"];
        self.rest = ends.iter().find_map(|end| self.rest.strip_prefix(end)).unwrap_or(self.rest);
        self.line += 1;
        Ok(row)
    }

    fn bare(&mut self) -> &'a str {
        let separator = self.dialect.separator as u8;
        let is_end = |byte| byte == separator || byte == b'\r' || byte == b'\n';
        let end = self.rest.bytes().position(is_end).unwrap_or(self.rest.len());
        let (cell, rest) = self.rest.split_at(end);
        self.rest = rest;
        cell
    }

    fn quoted(&mut self, inside: &'a str, stray_quote: &mut bool) -> Result<Cow<'a, str>> {
        let unclosed = Error::UnclosedQuote { line: self.line };
        let escape = if self.dialect.backslashes { b'\\' } else { b'"' };
        let bytes = inside.as_bytes();
        let mut unescaped = String::new();
        let (mut start, mut at) = (0, 0);
        loop {
            match (bytes.get(at), bytes.get(at + 1)) {
                (None, _) => return Err(unclosed),
                (Some(&byte), Some(&next))
                    if byte == escape && (next == b'"' || next == escape) =>
                {
                    unescaped.push_str(&inside[start..at]);
                    start = at + 1;
                    at += 2;
                }
                (Some(b'"'), _) => break,
                _ => at += 1,
            }
        }
        let line_breaks = line_at(&bytes[..at]) - 1;
        let Some(rest) = self.cell_end(&inside[at + 1..]) else {
            *stray_quote = true;
            return if line_breaks > 0 { Err(unclosed) } else { Ok(self.unescaped(inside).into()) };
        };
        self.line += line_breaks;
        self.rest = rest;
        let tail = &inside[start..at];
        Ok(if start == 0 { tail.into() } else { (unescaped + tail).into() })
    }

    /// A cell from a program that does not double its quotes. Either the quotes around it are
    /// the program's, or the value itself begins with one.
    fn unescaped(&mut self, inside: &'a str) -> &'a str {
        let line = inside.split(['\r', '\n']).next().unwrap_or_default();
        let mut quotes = line.match_indices('"').map(|(at, _)| at);
        let closing = quotes.find_map(|at| Some((at, self.cell_end(&inside[at + 1..])?)));
        match closing {
            Some((at, rest)) if !line[..at].contains(self.dialect.separator) => {
                self.rest = rest;
                &inside[..at]
            }
            _ => self.bare(),
        }
    }

    /// What follows a closing quote, if the cell really ends there.
    fn cell_end(&self, after_quote: &'a str) -> Option<&'a str> {
        let rest = after_quote.trim_start_matches(' ');
        (rest.is_empty() || rest.starts_with([self.dialect.separator, '\r', '\n'])).then_some(rest)
    }
}
