//! A row under its headings.

use crate::import::Role;
use crate::import::draft::Draft;
use crate::input::table::Row;
use crate::input::text::{keyword, unix_lines};

pub(super) struct Headings {
    pub labels: Vec<String>,
    pub keywords: Vec<String>,
    pub roles: Vec<Role>,
}

impl Headings {
    pub fn new(labels: Vec<String>) -> Self {
        let keywords: Vec<_> = labels.iter().map(|label| keyword(label)).collect();
        Self { roles: Role::of_headings(&keywords), labels, keywords }
    }

    pub fn has(&self, keyword: &str) -> bool {
        self.keywords.iter().any(|own| own == keyword)
    }

    pub fn has_all(&self, keywords: &[&str]) -> bool {
        keywords.iter().all(|keyword| self.has(keyword))
    }
}

/// A format takes the cells that it treats specially; the rest go by their column's role.
pub(super) struct Record<'a> {
    pub headings: &'a Headings,
    row: &'a Row<'a>,
    taken: Vec<bool>,
}

impl<'a> Record<'a> {
    pub fn new(headings: &'a Headings, row: &'a Row<'a>) -> Self {
        Self { headings, row, taken: vec![false; row.cells.len()] }
    }

    pub fn get(&self, keyword: &str) -> &'a str {
        self.column(keyword).map_or("", |column| self.row.cell(column))
    }

    pub fn take(&mut self, keyword: &str) -> &'a str {
        self.column(keyword).map_or("", |column| self.take_at(column))
    }

    pub fn take_at(&mut self, column: usize) -> &'a str {
        if let Some(taken) = self.taken.get_mut(column) {
            *taken = true;
        }
        self.row.cell(column)
    }

    /// The cells to the right of the last heading.
    pub fn take_overflow(&mut self) -> Vec<&'a str> {
        let named = self.headings.keywords.iter().rposition(|word| !word.is_empty());
        (named.map_or(0, |last| last + 1)..self.taken.len()).map(|at| self.take_at(at)).collect()
    }

    pub fn filled(&self) -> usize {
        self.row.filled()
    }

    pub fn finish(self, draft: &mut Draft) {
        for (column, cell) in self.row.cells.iter().enumerate() {
            if self.taken[column] || cell.is_empty() {
                continue;
            }
            match self.headings.labels.get(column).zip(self.headings.roles.get(column)) {
                Some((_, Role::Notes)) => draft.notes(&unix_lines(cell)),
                Some((label, role)) => draft.put(*role, label, cell),
                None if cell.trim().is_empty() => {}
                None => {
                    draft.hidden(&column_name(column), cell);
                    draft.warn(format!(
                        "line {} has more cells than there are headings, so a value may have been \
                         split at a separator. The extra cell is kept as a hidden field",
                        self.row.line
                    ));
                }
            }
        }
    }

    fn column(&self, keyword: &str) -> Option<usize> {
        self.headings.keywords.iter().position(|own| own == keyword)
    }
}

pub(super) fn column_name(column: usize) -> String {
    format!("Column {}", column + 1)
}
