//! The browsers' tables. Chrome's also stands for Edge, Brave, Opera and Vivaldi.

use super::{Layout, Record, plain};
use crate::import::Format;
use crate::import::draft::Draft;

pub(super) const CHROME: Layout = Layout {
    format: Format::ChromeCsv,
    matches: |headings| {
        let own = ["name", "url", "username", "password", "note", ""];
        headings.has_all(&own[..4]) && headings.keywords.iter().all(|word| own.contains(&&**word))
    },
    read: plain,
};

pub(super) const SAFARI: Layout = Layout {
    format: Format::SafariCsv,
    matches: |headings| headings.has_all(&["title", "url", "username", "password", "otpauth"]),
    read: plain,
};

pub(super) const FIREFOX: Layout = Layout {
    format: Format::FirefoxCsv,
    matches: |headings| headings.has_all(&["password", "httprealm"]),
    read: firefox,
};

fn firefox(record: &mut Record) -> Option<Draft> {
    let mut draft = Draft::default();
    record.take("guid");
    record.take("timelastused");
    draft.leave_out("Firefox's internal ids and last-used dates");
    let (page, form) = (record.get("url"), record.take("formactionorigin"));
    if form != page {
        draft.text("Form address", form);
    }
    draft.text("HTTP realm", record.take("httprealm"));
    Some(draft)
}
