//! Any other table: its columns are guessed, shown, and open to correction.

use serde::Serialize;
use ts_rs::TS;

use super::record::{Headings, column_name};
use super::shape::{Shape, is_email, is_url};
use super::{Test, enpass, is_column_of};
use crate::import::{Batch, Options, Role};
use crate::input::table::Row;

const EXAMPLE_LENGTH: usize = 60;

/// How a table's columns were understood.
#[derive(Clone, Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ImportTable")]
pub struct Table {
    pub has_header: bool,
    /// False while it is not known which column holds the passwords, and the user has to say.
    pub is_clear: bool,
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug, Serialize, TS)]
#[ts(rename = "ImportColumn")]
pub struct Column {
    pub heading: String,
    pub role: Role,
    /// A value from the column; `None` where it might be a secret.
    pub example: Option<String>,
}

/// Which of the first rows holds the headings, known to us or not.
pub(super) fn header(shape: &Shape, chosen: Option<bool>) -> Option<usize> {
    let first = shape.first_row()?;
    let (top, below) = (&shape.sample[first], &shape.sample[first + 1..]);
    let labels_addresses = || {
        let tests: [Test; 2] = [is_url, is_email];
        !top.cells.iter().any(|cell| is_url(cell) || is_email(cell))
            && top.filled() >= shape.usual_width()
            && (0..top.cells.len())
                .any(|at| tests.iter().any(|test| is_column_of(below, at, *test)))
    };
    match chosen {
        Some(false) => None,
        Some(true) => shape.header.or(Some(first)),
        None if enpass::is_pairs(&shape.sample) => None,
        None => shape.header.or_else(|| labels_addresses().then_some(first)),
    }
}

pub(super) fn choose_roles(
    shape: &Shape,
    header: Option<usize>,
    headings: &mut Headings,
    options: &Options,
    batch: &mut Batch,
) {
    for (column, label) in headings.labels.iter_mut().enumerate() {
        if label.is_empty() {
            *label = column_name(column);
        }
    }
    let Some(chosen) = &options.columns else {
        return guess_by_content(data(shape, header), &mut headings.roles);
    };
    for ((role, chosen), label) in headings.roles.iter_mut().zip(chosen).zip(&headings.labels) {
        *role = *chosen;
        if *role == Role::Skip {
            batch.warn(format!("The column “{label}” was left out, as you chose."));
        }
    }
}

/// Addresses can be told by their look. A password cannot, so it is never guessed.
fn guess_by_content(rows: &[Row], roles: &mut [Role]) {
    let guesses: [(Role, Test); 3] = [
        (Role::Otp, |cell| cell.starts_with("otpauth://")),
        (Role::Url, |cell| cell.contains("://") || cell.starts_with("www.")),
        (Role::Email, is_email),
    ];
    for (role, test) in guesses {
        let fits = |&at: &usize| roles[at] == Role::Field && is_column_of(rows, at, test);
        if let Some(column) = (0..roles.len()).find(fits).filter(|_| !roles.contains(&role)) {
            roles[column] = role;
        }
    }
}

pub(super) fn describe(
    shape: &Shape,
    header: Option<usize>,
    headings: &Headings,
    is_settled: bool,
    options: &Options,
) -> Table {
    let rows = data(shape, header);
    let has = |role| headings.roles.contains(&role);
    // Beside the codes, a column that nothing explains may well hold the passwords.
    let has_secret = has(Role::Password) || has(Role::Otp) && !has(Role::Field);
    let column = |(at, (heading, &role)): (usize, (&String, &Role))| {
        let value = rows.iter().map(|row| row.cell(at)).find(|cell| !cell.is_empty()).unwrap_or("");
        let is_public = match role {
            Role::Password | Role::Otp | Role::Hidden | Role::Notes => false,
            Role::Field | Role::Skip => {
                is_url(value) && !value.starts_with("otpauth") || is_email(value)
            }
            _ => true,
        };
        let example = (is_public || value.is_empty() || options.reveals_examples)
            .then(|| value.chars().take(EXAMPLE_LENGTH).collect());
        Column { heading: heading.clone(), role, example }
    };
    Table {
        has_header: header.is_some(),
        is_clear: is_settled || has_secret,
        columns: headings.labels.iter().zip(&headings.roles).enumerate().map(column).collect(),
    }
}

fn data<'s, 'a>(shape: &'s Shape<'a>, header: Option<usize>) -> &'s [Row<'a>] {
    &shape.sample[header.map_or(0, |index| index + 1)..]
}
