//! Keeper's CSV has no headings: folder, title, login, password, address, notes, shared folder,
//! then pairs of label and value.

use super::shape::is_url;
use super::{BareLayout, is_column_of};
use crate::import::draft::Draft;
use crate::import::{Format, Role, keeper};
use crate::input::table::Row;
use crate::input::text::unix_lines;

pub(super) const LAYOUT: BareLayout = BareLayout {
    format: Format::KeeperCsv,
    matches: |rows| {
        let wide = rows.iter().filter(|row| row.cells.len() >= 7 && !row.cell(1).is_empty());
        wide.count() * 2 > rows.len()
            && (is_column_of(rows, 4, is_url) || rows.iter().all(|row| row.cell(4).is_empty()))
            && !is_column_of(rows, 3, is_url)
    },
    roles: &[Role::Folder, Role::Title, Role::Username, Role::Password, Role::Url, Role::Notes],
    read,
};

fn read(row: &Row) -> Option<Draft> {
    let mut draft = Draft::default();
    // A shared folder's name may carry its permissions, as in `Team#edit#reshare`.
    let shared = row.cell(6).trim_end_matches("#reshare").trim_end_matches("#edit");
    draft.folder(&keeper::folder_path(shared, row.cell(0)));
    draft.title(row.cell(1));
    draft.username(row.cell(2));
    draft.password(row.cell(3));
    draft.url(row.cell(4));
    draft.notes(&unix_lines(row.cell(5)));
    for pair in row.cells.get(7..).unwrap_or_default().chunks(2) {
        match pair {
            [label, value] => {
                keeper::read_field(label, &serde_json::Value::from(&**value), &mut draft)
            }
            lone => draft.put(Role::Field, "", &lone[0]),
        }
    }
    Some(draft)
}
