//! Tables: each product's CSV, and any other by its headings.

mod bitwarden;
mod browsers;
mod dashlane;
mod enpass;
mod generic;
mod keepassxc;
mod keeper;
mod lastpass;
mod nordpass;
mod onepassword;
mod proton;
mod record;
mod roboform;
mod shape;
mod sparekey;

pub use generic::{Column, Table};

use self::record::{Headings, Record, column_name};
use self::shape::Shape;
use super::draft::Draft;
use super::{Batch, Format, Options, Role};
use crate::error::{Error, Result};
use crate::input::check_count;
use crate::input::table::{Row, Rows};
use crate::input::text::line_at;

/// A product's table with headings.
struct Layout {
    format: Format,
    matches: fn(&Headings) -> bool,
    /// `None` for a row that is no item, such as a folder's.
    read: fn(&mut Record) -> Option<Draft>,
}

/// A product's table without headings.
struct BareLayout {
    format: Format,
    matches: fn(&[Row]) -> bool,
    /// What its first columns hold. Empty if each value has its own label.
    roles: &'static [Role],
    read: fn(&Row) -> Option<Draft>,
}

const LAYOUTS: [Layout; 12] = [
    sparekey::LAYOUT,
    bitwarden::LAYOUT,
    lastpass::LAYOUT,
    nordpass::LAYOUT,
    roboform::LAYOUT,
    proton::LAYOUT,
    dashlane::LAYOUT,
    keepassxc::LAYOUT,
    onepassword::LAYOUT,
    browsers::FIREFOX,
    browsers::SAFARI,
    browsers::CHROME,
];

const BARE_LAYOUTS: [BareLayout; 3] = [enpass::LAYOUT, keeper::LAYOUT, dashlane::OLD_LAYOUT];

pub(super) fn read(text: &str, options: &Options, batch: &mut Batch) -> Result<Format> {
    let shape = Shape::of(text);
    if shape.usual_width() < 2 && shape.header.is_none() && !enpass::is_pairs(&shape.sample) {
        Rows::new(text, shape.dialect).next().transpose()?;
        return Err(Error::Unrecognised);
    }
    let wanted = options.columns.as_ref().map(|_| Format::Csv).or(options.format);
    let is_chosen = |format, matches| wanted.map_or(matches, |wanted| wanted == format);

    let header = generic::header(&shape, options.has_header);
    let mut headings = Headings::new(labels(&shape, header));

    let is_bare = header.is_none() || shape.header.is_none() && wanted.is_some();
    let rows = &shape.sample[shape.first_row().unwrap_or(0)..];
    let mut bare_layouts = BARE_LAYOUTS.iter().filter(|_| is_bare);
    if let Some(layout) = bare_layouts.find(|l| is_chosen(l.format, (l.matches)(rows))) {
        return read_bare(text, &shape, layout, options, batch).map(|()| layout.format);
    }
    let has_roles = options.columns.is_some();
    let layout = LAYOUTS.iter().find(|layout| {
        let matches = (layout.matches)(&headings);
        // Our own table has no name of its own, and must not override the user's columns.
        if layout.format == Format::Csv {
            matches && !has_roles
        } else {
            is_chosen(layout.format, matches)
        }
    });
    if layout.is_none() {
        generic::choose_roles(&shape, header, &mut headings, options, batch);
    }
    batch.table =
        Some(generic::describe(&shape, header, &headings, layout.is_some() || has_roles, options));
    read_rows(text, &shape, header, batch, |row| {
        let mut record = Record::new(&headings, row);
        let mut draft = layout.map_or_else(|| Some(Draft::default()), |l| (l.read)(&mut record))?;
        record.finish(&mut draft);
        Some(draft)
    })?;
    Ok(layout.map_or(Format::Csv, |layout| layout.format))
}

fn read_bare(
    text: &str,
    shape: &Shape,
    layout: &BareLayout,
    options: &Options,
    batch: &mut Batch,
) -> Result<()> {
    if !layout.roles.is_empty() {
        let mut headings = Headings::new(labels(shape, None));
        headings.roles.iter_mut().zip(layout.roles).for_each(|(role, own)| *role = *own);
        batch.table = Some(generic::describe(shape, None, &headings, true, options));
        batch.warn(format!(
            "The table has no headings, and was read as {} by its shape. If it is from another \
             program, change the columns.",
            layout.format.label()
        ));
    }
    read_rows(text, shape, None, batch, layout.read)
}

fn labels(shape: &Shape, header: Option<usize>) -> Vec<String> {
    match header {
        Some(index) => {
            shape.sample[index].cells.iter().map(|cell| cell.trim().to_owned()).collect()
        }
        None => {
            let width = shape.sample.iter().map(|row| row.cells.len()).max().unwrap_or(0);
            (0..width).map(column_name).collect()
        }
    }
}

fn read_rows(
    text: &str,
    shape: &Shape,
    header: Option<usize>,
    batch: &mut Batch,
    read: impl Fn(&Row) -> Option<Draft>,
) -> Result<()> {
    let header_row = header.map(|index| &shape.sample[index]);
    let start = header.or_else(|| shape.first_row());
    // Lines are quicker to count than rows, and never fewer.
    if check_count(line_at(text.as_bytes())).is_err() {
        let above = header.map_or(start.unwrap_or(0), |index| index + 1);
        check_count(Rows::new(text, shape.dialect).skip(above).count())?;
    }
    for (index, row) in Rows::new(text, shape.dialect).enumerate() {
        let row = row?;
        let names_separator = index == 0 && row.cell(0).starts_with("sep=") && row.filled() == 1;
        // Headings come again in the middle when two exports were joined into one file.
        if names_separator || header_row.is_some_and(|header| header.cells == row.cells) {
            continue;
        }
        let is_title = header.is_some() || !row.cell(0).is_empty();
        if is_title && start.is_some_and(|start| index < start) {
            batch.warn(format!("Line {} stands above the table and was left out.", row.line));
        } else if let Some(mut draft) = read(&row) {
            if row.stray_quote {
                draft.warn(format!(
                    "line {} has a stray quote (\"), kept as it is. Check this item",
                    row.line
                ));
            }
            batch.add(draft)?;
        }
    }
    Ok(())
}

/// A draft of a row that has nothing special about it.
fn plain(_: &mut Record) -> Option<Draft> {
    Some(Draft::default())
}

type Test = fn(&str) -> bool;

/// Whether most of a column's filled cells pass a test.
fn is_column_of(rows: &[Row], column: usize, test: Test) -> bool {
    let filled = || rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
    filled().filter(|cell| test(cell)).count() * 2 > filled().count()
}
